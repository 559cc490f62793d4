"""How a form comes about, and why another does not.

An **underlying form** is one path through the word graph with its stems filled in, as *bet+st*. An
**alignment** pairs its symbols with those of a surface string. To explain why *betst* is wrong:

    cells.py       finds the cells of *beten* that have the tags; nearest.py finds paths by a word
    search.py      aligns *bet+st* with *betst*, breaking as few rules as it can
    breaches.py    finds that the rule of epenthesis is broken at the boundary
    alignments.py  says so, and names the rule behind each change
    narrator.py    adds where each morph comes from, and the tree of a formed word

Ordered rules apply before all that, and cascade.py follows them. If a word has no form at all,
blame.py finds the rules that contradict each other. If a daughter does not fit its formation,
daughters.py says why. subjects.py is the way in, and chains.py is that for lexical rules.
"""
