"""Templates and hand-written states compiled to minimal acceptors, for the backend.

An **alphabet** gives each class of symbols or pairs a number, its **label**. `languages` compiles a
regular language over those labels, `arrows` takes a two-level rule apart into **clauses**, and
`alternation` determinizes states that lead to each other through `&`, `|` and `!`.
"""
