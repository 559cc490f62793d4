"""Ordered rules: replace rules in xfst's notation, with foma's meaning (Hulden 2009).

A word's ordered rules form a **cascade**. Each rewrites the output of the one before, and each
string on the way is a **level**. With `e -> i || _ .#.` and then `t -> s || _ i`, Finnish *vete*
has the levels *vete*, *veti* and *vesi*. The two-level rules read the last level.

Every symbol of every level belongs to a morph, which decides what rules **govern** it. A
replacement belongs where the symbol that it replaces did. An insertion belongs to the morph before
it if the rule governs that one, and otherwise to the morph after it.

    reading.py    a rule's syntax tree as a `regular.Replacement`
    segments.py   what a type of segments does on the right of the arrow
    order.py      the rank of each rule, from the order of definition and `before(rule)`
    marking.py    the unifier's reading of a rule, as a language of marked pairs
    spelling.py   the unifier's speller, with a list of pairs for each rule
    queries.py    a cascade as one family of types on a form, for queries

The backend reads a rule in `rules.compiled.replacements`, and runs it in `compiler.ordered`.
"""
