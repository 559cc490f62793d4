"""Running text: its words, their analyses, and how much of it a lexicon covers.

A **word** is cut from plain text, or is a token of a CoNLL-U file, which gives its lemma too. Its
**spellings** are the ways in which a lexicon might list it: *Geht* at the start of a sentence is
also *geht*, and *HAUS* is *Haus* and *haus*. A **token** is a word with the analyses of all these.

    words.py     plain text and CoNLL-U, cut into words
    tokens.py    a word's spellings, looked up
    coverage.py  the counts, the commonest unknown words, and the score of the lemmas
"""
