"""Finds out why a description is inconsistent.

The solver keeps no record of where a value came from, since that would slow every search. So when
someone asks, `replay` runs the failed attempts again in the `tracer`, a slow unifier that does.
`conflicts` turns the clash that it meets into a `Failure`, and `chains` words the reasons.

For `2sg & [ NUMBER pl ]`, the clash is at NUMBER: the query says `pl`, and `2sg` says `sg`.
"""

from tfs.logic.explanation.replay import explain, explain_definition

__all__ = ["explain", "explain_definition"]
