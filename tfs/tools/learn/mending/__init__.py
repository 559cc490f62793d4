"""`tfs learn LEXICON GOLD`: the changes to a lexicon that mend the most wrong forms.

A *patch* is TDL text: definitions to add at the end of the lexicon, or a new text for one entry.
It is judged by reading that very text into a copy of the lexicon and scoring the copy.

If a lexicon gives *foxs* and *buss*, and has a rule of epenthesis that no noun inherits, the rule
is first tried on just the wrong entries. It mends both, so `noun :+ epenthesis.` is then tried on
all the gold data, beside a new rule made from the two words, and a listed form for each.

`patches` writes and applies patches, `new_rules` generalizes from wrong forms, and `search` ranks.
"""
