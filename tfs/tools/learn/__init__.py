"""`tfs learn`: a lexicon from paradigm tables.

A *class* has an *affix*, a prefix and a suffix, for each cell. A suffix may hold *archiphonemes*,
which earlier letters spell. An entry has a stem and a class, and may have a *change* of its stem,
which shows in a *zone*: some cells, or the places before some letters. A *reading* is one way to
cut a lexeme's forms into these parts.

Turkish *kitap*, *kitabı* and *kitaplar* are read as the stem kitap with the suffixes 0, I and lAr,
and the change of p to b in the zone before vowels. That is cheap once other nouns have paid for
the class and the zone, and it gives *kitaba* for a cell that was not shown.

`tables` reads the rows. `search` finds the `model.Analysis` that is shortest in the `code`, from
`readings`, `harmony` and `analogy`. `blocks` factors its classes into positions and a hierarchy,
and `writing` and `sound_rules` spell the result as TDL.
"""
