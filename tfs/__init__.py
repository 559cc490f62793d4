"""Typed feature structures with automata as types. Start from `tfs.load`."""

__version__ = "0.1.0"

# Each name is imported when it is first used, so that looking up one word starts quickly.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from tfs.api.answer import Answer
    from tfs.api.drawing import Automaton
    from tfs.api.lexicon import Lexicon, load
    from tfs.api.starting import init
    from tfs.api.structure import Structure
    from tfs.compiler.compiled import CompiledLexicon
    from tfs.errors import LexiconError, LimitError, NoEntryError, NotFiniteStateError, TfsError
    from tfs.forms import Form, Forms
    from tfs.limits import set_limits
    from tfs.logic.failure import Failure

__all__ = [
    "Answer",
    "Automaton",
    "CompiledLexicon",
    "Failure",
    "Form",
    "Forms",
    "Lexicon",
    "LexiconError",
    "LimitError",
    "NoEntryError",
    "NotFiniteStateError",
    "Structure",
    "TfsError",
    "init",
    "load",
    "set_limits",
]

_HOMES = {
    "Answer": "api.answer",
    "Automaton": "api.drawing",
    "CompiledLexicon": "compiler.compiled",
    "Failure": "logic.failure",
    "Form": "forms",
    "Forms": "forms",
    "Lexicon": "api.lexicon",
    "Structure": "api.structure",
    "init": "api.starting",
    "load": "api.lexicon",
    "set_limits": "limits",
}


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module 'tfs' has no attribute {name!r}")
    from importlib import import_module

    return getattr(import_module(f"tfs.{_HOMES.get(name, 'errors')}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
