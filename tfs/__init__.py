"""Typed feature structures with automata as types. Start from `tfs.load`."""

__version__ = "0.1.0"

# Each name is imported when it is first used, so that looking up one word starts quickly.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from tfs.api.answer import Answer
    from tfs.api.checking import Findings
    from tfs.api.comparing import Comparison
    from tfs.api.drawing import Automaton
    from tfs.api.experimenting import Ablation, Diff, Placement
    from tfs.api.explaining import Explanation
    from tfs.api.lexicon import Lexicon, load
    from tfs.api.report import Report
    from tfs.api.starting import init
    from tfs.api.structure import Structure
    from tfs.compiler.compiled import CompiledLexicon
    from tfs.compiler.crosscheck import CrossCheck
    from tfs.compiler.gloss import Gloss
    from tfs.errors import (
        LexiconError,
        LimitError,
        Location,
        Message,
        NoEntryError,
        NotFiniteStateError,
        TfsError,
    )
    from tfs.forms import Form, Forms
    from tfs.limits import set_limits
    from tfs.logic.failure import Failure
    from tfs.tools.application import Surfaces
    from tfs.tools.entries import Matches
    from tfs.tools.fit.report import Fit
    from tfs.tools.gold import Score

__all__ = [
    "Ablation",
    "Answer",
    "Automaton",
    "Comparison",
    "CompiledLexicon",
    "CrossCheck",
    "Diff",
    "Explanation",
    "Failure",
    "Findings",
    "Fit",
    "Form",
    "Forms",
    "Gloss",
    "Lexicon",
    "LexiconError",
    "LimitError",
    "Location",
    "Matches",
    "Message",
    "NoEntryError",
    "NotFiniteStateError",
    "Placement",
    "Report",
    "Score",
    "Structure",
    "Surfaces",
    "TfsError",
    "init",
    "load",
    "set_limits",
]

_HOMES = {
    "api.answer": ["Answer"],
    "api.checking": ["Findings"],
    "api.comparing": ["Comparison"],
    "api.drawing": ["Automaton"],
    "api.experimenting": ["Ablation", "Diff", "Placement"],
    "api.explaining": ["Explanation"],
    "api.lexicon": ["Lexicon", "load"],
    "api.report": ["Report"],
    "api.starting": ["init"],
    "api.structure": ["Structure"],
    "compiler.compiled": ["CompiledLexicon"],
    "compiler.crosscheck": ["CrossCheck"],
    "compiler.gloss": ["Gloss"],
    "forms": ["Form", "Forms"],
    "limits": ["set_limits"],
    "logic.failure": ["Failure"],
    "tools.application": ["Surfaces"],
    "tools.entries": ["Matches"],
    "tools.fit.report": ["Fit"],
    "tools.gold": ["Score"],
}


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module 'tfs' has no attribute {name!r}")
    from importlib import import_module

    home = next((home for home, names in _HOMES.items() if name in names), "errors")
    return getattr(import_module(f"tfs.{home}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
