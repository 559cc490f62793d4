"""What might an unknown word be a form of? `fit` without a lemma or tags.

Every cell of every class is run backwards, which gives the **readings** of the word: a class, the
strings of an entry, and the cell. *Blorfed* is the past of *blorf* or of *blorfe*, or is itself a
stem. Each entry is weighed as `fit` weighs it, by the lexicon's own entries, and its lemma is made
as theirs are. A **guess** is a lemma with its likeliest entry, and lemmas are ranked by the sum of
the chances of all their readings.

    likeness.py  the classes that are worth trying
    listed.py    the readings in classes whose cells can be listed, on the paths of `fit`
    chart.py     those in larger classes and in formed words, by analysis with an open stem
    ranking.py   from readings to guesses
"""
