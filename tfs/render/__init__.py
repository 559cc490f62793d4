"""Structures and reports as text and pictures. Nothing here decides anything about a lexicon.

An *attribute-value matrix* (AVM) is the usual picture of a feature structure. It is made in steps,
so that all formats agree. `structure_tree` turns the graph into a tree, with a *tag* wherever two
paths share a value. The text formats print that tree. For the others it becomes a *box*, which the
*typesetter* arranges from the pieces that HTML, LaTeX or SVG supplies. A *figure* (`figures`) is a
matrix, a hierarchy or a paradigm, with a method for each format. Graphs are drawn by Graphviz.

A paradigm's rows and columns are read off the tags of its forms:

>>> from tfs.forms import Form
>>> from tfs.render.figures import Paradigm
>>> forms = [Form("ox", "ox", ("N", "SG")), Form("ox", "oxen", ("N", "PL"))]
>>> print(Paradigm("ox", forms).text())
N
SG  ox
PL  oxen
"""
