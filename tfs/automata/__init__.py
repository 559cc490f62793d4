"""Finite automata and multi-tape relations. Nothing here knows of feature structures."""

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
