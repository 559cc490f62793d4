"""Which kind of source a file is."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from tfs.errors import Location, TfsError
from tfs.sources.base import LexiconSource
from tfs.sources.compiled_file import CompiledFile
from tfs.sources.delphin_grammar import DelphinGrammar
from tfs.sources.twolc_file import RuleFile

if TYPE_CHECKING:
    from tfs.syntax.document import Conflicts, Document


def selected(source: LexiconSource, where: str) -> LexiconSource:
    """The source with only the words that unify with a term."""
    if isinstance(source, DelphinGrammar):
        return source.selected(where)
    from tfs.sources.selection import Selection

    return Selection(source, where)


def open_source(
    name: str, conflicts: Conflicts | None = None, patterns: str | None = None
) -> LexiconSource:
    """Read a file, or a shipped lexicon. The suffix tells the kind, or else the content does."""
    suffix = name.rpartition(".")[2].lower()
    if conflicts not in (None, "resolve", "keep"):
        raise TfsError(f"conflicts cannot be {conflicts!r}; the choices are resolve and keep")
    if suffix in ("twolc", "twol"):
        return RuleFile(name, conflicts or "resolve")
    if conflicts:
        raise TfsError(
            "conflicts are chosen here only for a twolc file; a lexicon chooses where it includes "
            f'one, as in :include "rules.twol" :conflicts {conflicts}.',
            Location(name),
        )
    if suffix == "tfsc":
        return CompiledFile.open(name)
    if looks_like_lexc(name):  # which is then spared the loading of types
        from tfs.syntax.includes import load_document

        if (document := load_document(name)).lexc_files:
            return _lexc_files(name, document)
    from tfs.compiler.engines import Engines
    from tfs.words.delphin.statuses import has_lexical_entries

    engines = Engines.load(name)
    if engines.grammar.of_lexc:
        return _lexc_files(name, engines.grammar.of_lexc)
    kind = DelphinGrammar if has_lexical_entries(engines.grammar) else LexiconSource
    if patterns:
        engines.grammar.settings = {**engines.grammar.settings, "affix-patterns": [patterns]}
    return kind(name, engines)


def looks_like_lexc(name: str) -> bool:
    """A glance, for the sake of speed: whether this is a lexc file, or a short one naming one."""
    if name.lower().endswith(".lexc"):
        return True
    with suppress(OSError, ValueError):
        path = Path(name)
        return path.is_file() and path.stat().st_size < 4096 and b".lexc" in path.read_bytes()
    return False


def _lexc_files(name: str, document: Document) -> LexiconSource:
    from tfs.sources.lexc_files import LexcFiles

    return LexcFiles(name, document)
