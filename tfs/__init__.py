"""Typed feature structures with automata as types. Start from `tfs.load`."""

from tfs.display import render_with as _render_with

__version__ = "0.1.0"

# Each name is imported when it is first used, so that looking up one word starts quickly.
TYPE_CHECKING = False
if TYPE_CHECKING:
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
    from tfs.lexicon import Lexicon, load
    from tfs.limits import set_limits
    from tfs.logic.failure import Failure
    from tfs.results.answer import Answer
    from tfs.results.automaton import Automaton
    from tfs.results.comparison import Comparison
    from tfs.results.experiments import Ablation, Diff, Interactions, Placement
    from tfs.results.explanation import Explanation
    from tfs.results.report import Report
    from tfs.results.structure import Structure
    from tfs.tools.application import Surfaces
    from tfs.tools.check.findings import Findings
    from tfs.tools.fit.report import Fit
    from tfs.tools.gold import Score
    from tfs.tools.guess.ranking import Guess
    from tfs.tools.init import init
    from tfs.tools.learn.learning import learn
    from tfs.tools.learn.mending.search import Mends
    from tfs.tools.learn.principal_parts import PrincipalParts
    from tfs.tools.learn.report import Learned
    from tfs.tools.matching_entries import Matches
    from tfs.tools.text.coverage import Coverage
    from tfs.tools.text.tokens import Token
    from tfs.words.signs import Sign

__all__ = [
    "Ablation",
    "Answer",
    "Automaton",
    "Comparison",
    "CompiledLexicon",
    "Coverage",
    "CrossCheck",
    "Diff",
    "Explanation",
    "Failure",
    "Findings",
    "Fit",
    "Form",
    "Forms",
    "Gloss",
    "Guess",
    "Interactions",
    "Learned",
    "Lexicon",
    "LexiconError",
    "LimitError",
    "Location",
    "Matches",
    "Mends",
    "Message",
    "NoEntryError",
    "NotFiniteStateError",
    "Placement",
    "PrincipalParts",
    "Report",
    "Score",
    "Sign",
    "Structure",
    "Surfaces",
    "TfsError",
    "Token",
    "init",
    "learn",
    "load",
    "set_limits",
]

_HOMES = {
    "results.answer": ["Answer"],
    "tools.check.findings": ["Findings"],
    "results.comparison": ["Comparison"],
    "results.automaton": ["Automaton"],
    "results.experiments": ["Ablation", "Diff", "Interactions", "Placement"],
    "results.explanation": ["Explanation"],
    "lexicon": ["Lexicon", "load"],
    "results.report": ["Report"],
    "tools.init": ["init"],
    "tools.learn.learning": ["learn"],
    "tools.learn.mending.search": ["Mends"],
    "tools.learn.principal_parts": ["PrincipalParts"],
    "tools.learn.report": ["Learned"],
    "results.structure": ["Structure"],
    "compiler.compiled": ["CompiledLexicon"],
    "compiler.crosscheck": ["CrossCheck"],
    "compiler.gloss": ["Gloss"],
    "words.signs": ["Sign"],
    "forms": ["Form", "Forms"],
    "limits": ["set_limits"],
    "logic.failure": ["Failure"],
    "tools.application": ["Surfaces"],
    "tools.matching_entries": ["Matches"],
    "tools.fit.report": ["Fit"],
    "tools.text.coverage": ["Coverage"],
    "tools.text.tokens": ["Token"],
    "tools.guess.ranking": ["Guess"],
    "tools.gold": ["Score"],
}


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module 'tfs' has no attribute {name!r}")
    from importlib import import_module

    home = next((home for home, names in _HOMES.items() if name in names), "errors")
    return getattr(import_module(f"tfs.{home}"), name)


def _notebook_html(result: object) -> str:
    from tfs.results.notebook import html

    return html(result)


_render_with(_notebook_html)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
