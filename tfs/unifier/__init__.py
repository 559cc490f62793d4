"""The unifier: the engine that answers from the TDL by type expansion and unification alone.

The solver expands a class with its stems left open, and each solution is a *cell*. A cell's
*script* is its form as a row of morphs. The *speller* (`tfs.rules.spelling`) unifies the pairs of
those morphs into the form's list, where the solver holds them to the state types of every rule.

Nothing here reads the word graph or a compiled automaton, so the cross-check compares two engines
that have only the parsed source in common.

>>> from tfs.compiler.engines import Engines
>>> print(*Engines.load("krieger").inflector.analyze("betest")[0][::2])
beten ('V', 'IND', 'SG', '2', 'PRS')
"""
