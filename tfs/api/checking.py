"""The faults of a lexicon."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from tfs.api.words import Words
from tfs.display import Displayed
from tfs.errors import Message
from tfs.phrases import counted
from tfs.progress import Progress
from tfs.syntax.collector import collector_paused


@dataclass(frozen=True, slots=True)
class Findings(Displayed):
    """True if there is no error. `types` does not count the added bounds, `glb_types`."""

    types: int
    glb_types: int
    instances: int
    entries: int
    errors: list[Message]
    warnings: list[Message]
    rules: int | None = None  # of a twolc file, which has no types

    def __bool__(self) -> bool:
        return not self.errors

    @property
    def summary(self) -> str:

        sizes = [counted(self.types, "type"), counted(self.glb_types, "added bound")]
        sizes.append(counted(self.instances, "instance"))
        sizes += [counted(self.entries, "entry", "entries")] if self.entries else []
        sizes = sizes if self.rules is None else [counted(self.rules, "rule")]
        faults = counted(len(self.errors), "error"), counted(len(self.warnings), "warning")
        return f"{', '.join(sizes)}: {', '.join(faults)}"

    def __str__(self) -> str:
        return "\n".join((*map(str, (*self.errors, *self.warnings)), self.summary))

    def to_json(self) -> dict[str, object]:
        return {
            **{key: getattr(self, key) for key in ("types", "glb_types", "instances", "entries")},
            **({} if self.rules is None else {"rules": self.rules}),
            "errors": [message.to_json() for message in self.errors],
            "warnings": [message.to_json() for message in self.warnings],
        }

    def to_rows(self) -> list[dict[str, object]]:
        """One row for each finding, as a data frame takes them."""
        messages = (*self.errors, *self.warnings)
        return [{"severity": message.severity, **message.to_json()} for message in messages]


class Checking(Words):
    def check(self, *, progress: Progress | None = None) -> Findings:
        """Expand every type and instance, try the rules on every class and entry, and report
        what is wrong."""
        from tfs.tools.check.types import check_types

        if self._is_rule_file:
            from tfs.tools.check.rule_file import audit_rule_file

            file = self._rule_file
            messages = [*file.messages, *_by_line(audit_rule_file(file))]
            return Findings(0, 0, 0, 0, *_by_severity(messages), rules=len(file.rules))
        engines = self._engines
        grammar, entries = engines.grammar, 0
        messages = check_types(engines.theory, progress)
        if self._has_lexical_rules:
            messages += self._rule_inflectors[False].messages()
        elif engines.theory.words.lexeme is not None or grammar.tables:
            messages += _by_line(self._audit(messages, progress))
            entries = sum(len(group.lemmas) for group in engines.entries.groups)
        hierarchy = grammar.hierarchy
        return Findings(
            hierarchy.declared_count + len(grammar.defined),
            hierarchy.size - hierarchy.declared_count,
            len(grammar.instances),
            entries,
            *_by_severity(messages),
        )

    def _audit(self, told: list[Message], progress: Progress | None) -> list[Message]:
        engines = self._engines
        errors, _ = _by_severity(told)
        lines = {error.location[:2] for error in errors if error.location}
        unread = [
            m for m in engines.entries.messages if not m.location or m.location[:2] not in lines
        ]
        # A DELPH-IN grammar may have a type called lexeme, but has no standard `pair-list`.
        words = engines.theory.words
        if None in (words.lexeme, words.pair_list) or any(engines.theory.references.paradoxes()):
            return unread
        from tfs.tools.check.lexicon import audit

        with collector_paused():
            found = audit(engines.theory, engines.entries, [*errors, *unread], progress)
        known = set(map(str, told))
        return [*unread, *(message for message in found if str(message) not in known)]


def _by_line(messages: Iterable[Message]) -> list[Message]:
    distinct = {str(message): message for message in messages}.values()
    return sorted(distinct, key=lambda message: (message.location or (), message.text))


def _by_severity(messages: list[Message]) -> tuple[list[Message], list[Message]]:
    errors = [message for message in messages if message.severity == "error"]
    return errors, [message for message in messages if message.severity != "error"]
