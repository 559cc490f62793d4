"""A compiled grammar of lexical rules, whose analyses are **chains**: an entry, then rules.

`words.delphin.front_end` makes each rule a formation, so the table and the file are those of any
lexicon. What differs is what is asked of them. English *retried* is the chain `try_v1 re past`:
the table reads `re` and pushes it, reads the stem `tr`, pops `re`, and reads `ied`.

    answers.py     what a compiled lexicon asks of the others
    shortest.py    the paths of a graph with cycles, shortest first
    analysis.py    the words that the kernel defers, since their chains are many or long
    generation.py  the chains of an entry, and glosses, from the stored graph
    flattening.py  the table as a transducer, with the stack in states or in flag diacritics
"""
