"""The front end that makes the word graph of a TDL lexicon, a class at a time.

A **case** is a class that is partly solved, such as the German verb in the past tense. `solving`
divides a case by one choice or one realization rule. `unfolding` goes on until each case is a cell,
or, if there would be too many, hands over to `positions`, which chooses one morph at a time.
`layout` reads the row of morphs off a case, `facts` its tags, and `drawing` joins the rows in a
paradigm. A formation does not solve its daughters, but makes `calls` for them.

None of this is used by the unifier, which lists cells in its own way, so each checks the other.
"""
