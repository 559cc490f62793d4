"""To which class does a word belong? The lexicon, run backwards from a few of its forms.

A **class** is what some entries share, and its **slots** are the strings in which they differ. Each
cell of a class is one or more **paths** of the word graph. Run backwards, a path gives the
**readings** of a form: the strings that an entry would need to have it. Given *sank* V;PST, the
path `stem +` of the strong verbs, which has the rule `i:a`, reads the stems *sink* and *sank*. The
readings of all the forms are joined, each **candidate** is run forwards to confirm it, and the one
with the shortest description wins.

    classes.py, terms.py     the classes that a new entry can have
    tables.py, formed.py     their cells by tags: listed ones, and those of formed words
    paths.py                 a path run forwards, on the product's morphs
    readings.py, screens.py  a path run backwards, and a quick test that spares most of those runs
    matching.py              the readings of several forms, joined
    analogy.py, lemmas.py    the length of a description, judged by the existing entries
    search.py, idle.py       the best candidate, its rivals, and the nearest miss
    precedents.py            in a long list, the result of an earlier search that does for this one
    given.py, fitting.py     from the rows of a file to a report
"""
