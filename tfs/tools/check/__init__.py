"""The faults of a lexicon as a whole: of its classes, its rules, its entries and its formations.

Every finding about forms is a question to the product of the word graph with the sound rules.
There are two ways to ask:

- `outcomes` walks all the cells of one entry, and counts those with no form or several. Finnish
  *suku* has none under `k:0 <=> V _ V` and `k:v <=> u _ u`. `cells` says what a cell is.
- `search` seeks a shortest word, on any stem, that some rules admit and others do not. It finds
  *uku* for the same rules, whatever the entries. A rule is idle if no word depends on it.

`lexicon` runs the checks in order, and `findings` is what a user gets.
"""
