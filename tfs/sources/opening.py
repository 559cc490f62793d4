"""Which kind of source a file is."""

from __future__ import annotations

from tfs.sources.base import LexiconSource
from tfs.sources.compiled_file import CompiledFile
from tfs.sources.delphin_grammar import DelphinGrammar
from tfs.sources.twolc_file import RuleFile


def open_source(name: str) -> LexiconSource:
    """Read a file, or a shipped lexicon. The suffix tells the kind, or else the content does."""
    suffix = name.rpartition(".")[2].lower()
    if suffix == "tfsc":
        return CompiledFile.open(name)
    if suffix in ("twolc", "twol"):
        return RuleFile(name)
    from tfs.compiler.engines import Engines
    from tfs.words.delphin.statuses import has_lexical_entries

    engines = Engines.load(name)
    kind = DelphinGrammar if has_lexical_entries(engines.grammar) else LexiconSource
    return kind(name, engines)
