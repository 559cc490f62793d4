"""Finite automata and multi-tape relations. Nothing here knows of feature structures.

An *acceptor* is a deterministic automaton over integer labels, held in flat arrays. A *relation*
is an acceptor whose labels stand for a symbol on one named *tape*, or for a *boundary*, at which
several tapes must be in step. Between boundaries the tapes advance independently, so a member of a
relation is a *trace*: a string of labels, up to the order of those on different tapes. `lookup`
has the tables in which compiled lexicons find words, and `att` the text format of other toolkits.

This acceptor has the German endings *-t* and *-st*, with 0 for *s* and 1 for *t*. State 0 has the
first two arcs, state 1 has the third, and state 2 is final:

>>> from tfs.automata import Acceptor
>>> endings = Acceptor([0, 2, 3, 3], [0, 1, 1], [1, 2, 2], bytes([0, 0, 1]))
>>> endings.accepts([0, 1]), endings.accepts([0])
(True, False)
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tfs.automata.acceptor import Acceptor
    from tfs.automata.relation import Relation, Tapes, Trace

__all__ = ["Acceptor", "Relation", "Tapes", "Trace"]


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from importlib import import_module

    home = "acceptor" if name == "Acceptor" else "relation"
    return getattr(import_module(f"{__name__}.{home}"), name)
