"""`tfs learn --segments`: underlying forms, and ordered rules over a table of features.

A *test* is a feature's value or one symbol. A rule has a *change*, such as "become voiceless", and
*conditions*: tests of the segment that changes, which is its *focus*, and of its neighbours. Each
cell has one underlying affix, and each lexeme has a few *candidate* stems, cut from its forms.

Russian *vrak* and *vraga* give the candidates vrak and vrag, and either gets one form wrong. The
rule that devoices a final obstruent costs fewer bits than the wrong forms that it mends, once such
lexemes take the voiced stem. Voicing between vowels would mend them too, but breaks *poroka*.

`inventory` reads the segments, `rules` applies rules, and `stems` cuts candidates and counts bits.
`proposals` finds rules for the wrong forms, `search` keeps those that shorten the description, and
`writing` spells them as TDL.
"""
