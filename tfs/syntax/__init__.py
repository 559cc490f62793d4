"""Readers: text to syntax trees that remember where each part was written.

A *source* is the decoded text of one file, and turns an offset into a line and a column. A *term*
is the tree of a TDL description. A *template* is a regular expression between slashes inside a
term, and has a tree of its own, an *expression*. A *definition* gives a term a name, and a
*document* is all the definitions and tables of a lexicon, with its includes followed.

Nothing here knows what a name means. The reader finds that `sg` is the value of `NUMBER`, and
leaves it to `tfs.logic` to ask whether there is such a type:

>>> from tfs.syntax.tdl import parse_term
>>> term, source = parse_term("agr & [ NUMBER sg ]")
>>> parent, matrix = term.terms
>>> path, value, _ = matrix.rows[0]
>>> parent.key, path, value.key, source.locate(value.at).column
('agr', ('NUMBER',), 'sg', 16)
"""
