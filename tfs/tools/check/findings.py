"""The entry to `check`: the faults of each kind of source, gathered as `Findings`."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING

from tfs.display import Displayed
from tfs.errors import Message, TfsError
from tfs.phrases import counted
from tfs.progress import Progress
from tfs.syntax.collector import collector_paused
from tfs.words.casing import small_letters_of

if TYPE_CHECKING:
    from tfs.compiler.engines import Engines
    from tfs.compiler.lexc_analyzer import Analyzer
    from tfs.logic.grammar import Grammar
    from tfs.rules.twolc import TwolcFile
    from tfs.words.delphin.inflector import LexicalRules


@dataclass(frozen=True, slots=True)
class Findings(Displayed):
    """What `check` found: errors, warnings and notices. It is true if there is no error.

    `glb_types` counts the greatest lower bounds that were added to the hierarchy, and `types` the
    rest.
    """

    types: int
    glb_types: int
    instances: int
    entries: int
    errors: list[Message]
    warnings: list[Message]
    rules: int | None = None  # of a twolc file, which has no types
    notices: list[Message] = field(default_factory=list)  # say what could not be checked in full
    classes: int | None = None  # of a lexc lexicon, which has no types either

    def __setstate__(self, state: list[object]) -> None:
        """Findings that an earlier release pickled lack the last fields."""
        values = dict(zip((each.name for each in fields(self)), state, strict=False))
        for name, value in {"notices": [], "classes": None, **values}.items():
            object.__setattr__(self, name, value)

    def __bool__(self) -> bool:
        return not self.errors

    @property
    def messages(self) -> list[Message]:
        """The errors, the warnings and the notices."""
        return [*self.errors, *self.warnings, *self.notices]

    @property
    def summary(self) -> str:
        """The last line of `tfs check`: the size of the lexicon, and the number of faults."""
        sizes = [counted(self.types, "type"), counted(self.glb_types, "added bound")]
        sizes.append(counted(self.instances, "instance"))
        sizes += [counted(self.entries, "entry", "entries")] if self.entries else []
        sizes = sizes if self.rules is None else [counted(self.rules, "rule")]
        if self.classes is not None:
            entries = counted(self.entries, "entry", "entries")
            sizes = [counted(self.classes, "class", "classes"), entries, *sizes]
        faults = counted(len(self.errors), "error"), counted(len(self.warnings), "warning")
        return f"{', '.join(sizes)}: {', '.join(faults)}"

    def __str__(self) -> str:
        return "\n".join((*map(str, self.messages), self.summary))

    def to_json(self) -> dict[str, object]:
        """What `tfs check --json` prints."""
        return {
            **{key: getattr(self, key) for key in ("types", "glb_types", "instances", "entries")},
            **({} if self.rules is None else {"rules": self.rules}),
            **({} if self.classes is None else {"classes": self.classes}),
            "errors": [message.to_json() for message in self.errors],
            "warnings": [message.to_json() for message in self.warnings],
            **({"notices": [each.to_json() for each in self.notices]} if self.notices else {}),
        }

    def to_rows(self) -> list[dict[str, object]]:
        """One row for each finding, as a data frame takes them."""
        return [{"severity": each.severity, **each.to_json()} for each in self.messages]


def check_rule_file(file: TwolcFile) -> Findings:
    from tfs.tools.check.rule_file import audit_rule_file

    messages = [*file.messages, *_by_line(audit_rule_file(file))]
    return Findings(0, 0, 0, 0, *_by_severity(messages), rules=len(file.rules))


def check_lexc(analyzer: Analyzer, progress: Progress | None) -> Findings:
    """The rules are checked on these entries only. Checking their own file finds the rest."""
    from tfs.tools.check.lexc import audit_lexc

    tree, messages = analyzer.tree, [*analyzer.document.messages, *analyzer.tree.messages]
    try:
        with collector_paused():
            messages += analyzer.errors or audit_lexc(analyzer, progress)
        rules = sum(len(file.rules) for file in analyzer.rule_files)
    except TfsError as error:
        messages, rules = [*messages, error.message], 0
    messages = _by_line(messages)
    notices = [message for message in messages if message.severity == "notice"]
    entries = sum(len(each.entries) for each in tree.classes.values())
    return Findings(0, 0, 0, entries, *_by_severity(messages), rules, notices, len(tree.classes))


def check_lexical_rules(
    engines: Engines, rules: Callable[[], LexicalRules], progress: Progress | None
) -> Findings:
    """The faults of a DELPH-IN grammar: those of its types, and then those of its rules."""
    from tfs.tools.check.portability import circular_rules, redundant_parents, shadowed_patterns
    from tfs.tools.check.types import check_types

    grammar = engines.grammar
    messages = check_types(engines.theory, progress) + redundant_parents(grammar)
    messages += rules().messages()
    if not _by_severity(messages)[0]:
        application = rules().application
        messages += circular_rules(grammar, application)
        messages += shadowed_patterns(grammar, application.rules)
    return _findings(grammar, messages, 0)


def check_lexicon(engines: Engines, progress: Progress | None) -> Findings:
    """The faults of the types and, if there are word classes, of the classes and the entries."""
    from tfs.tools.check.portability import redundant_parents
    from tfs.tools.check.types import check_types

    messages, entries = check_types(engines.theory, progress), 0
    try:
        small_letters_of(engines.grammar)
    except TfsError as error:
        messages = [*messages, error.message]
    messages += redundant_parents(engines.grammar)
    if engines.theory.words.lexeme is not None or engines.grammar.tables:
        messages += _by_line(_audit(engines, messages, progress))
        entries = sum(len(group.lemmas) for group in engines.entries.groups)
    return _findings(engines.grammar, messages, entries)


def _findings(grammar: Grammar, messages: list[Message], entries: int) -> Findings:
    hierarchy = grammar.hierarchy
    return Findings(
        hierarchy.declared_count + len(grammar.defined),
        hierarchy.size - hierarchy.declared_count,
        len(grammar.instances),
        entries,
        *_by_severity(messages),
        notices=[message for message in messages if message.severity == "notice"],
    )


def _audit(engines: Engines, told: list[Message], progress: Progress | None) -> list[Message]:
    errors, _ = _by_severity(told)
    lines = {error.location[:2] for error in errors if error.location}
    unread = [m for m in engines.entries.messages if not m.location or m.location[:2] not in lines]
    # A DELPH-IN grammar may have a type called lexeme, but has no standard `pair-list`.
    words = engines.theory.words
    if None in (words.lexeme, words.pair_list) or any(engines.theory.references.paradoxes()):
        return unread
    from tfs.tools.check.lexicon import audit

    with collector_paused():
        found = audit(engines, [*errors, *unread], progress)
    known = set(map(str, told))
    return [*unread, *(message for message in found if str(message) not in known)]


def _by_line(messages: Iterable[Message]) -> list[Message]:
    distinct = {str(message): message for message in messages}.values()
    return sorted(distinct, key=lambda message: (message.location or (), message.text))


def _by_severity(messages: list[Message]) -> tuple[list[Message], list[Message]]:
    errors = [message for message in messages if message.severity == "error"]
    return errors, [message for message in messages if message.severity not in ("error", "notice")]
