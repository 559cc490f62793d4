"""The faults of a lexicon."""

from __future__ import annotations

from dataclasses import dataclass

from tfs.api.base import Loaded, Progress
from tfs.errors import Message


@dataclass(frozen=True, slots=True)
class Findings:
    """True if there is no error. `types` does not count the added bounds, `glb_types`."""

    types: int
    glb_types: int
    instances: int
    entries: int
    errors: list[Message]
    warnings: list[Message]

    def __bool__(self) -> bool:
        return not self.errors

    @property
    def summary(self) -> str:
        def count(number: int, noun: str, plural: str = "") -> str:
            return f"{number:,} {noun if number == 1 else plural or noun + 's'}"

        sizes = [count(self.types, "type"), count(self.glb_types, "added bound")]
        sizes.append(count(self.instances, "instance"))
        sizes += [count(self.entries, "entry", "entries")] if self.entries else []
        faults = count(len(self.errors), "error"), count(len(self.warnings), "warning")
        return f"{', '.join(sizes)}: {', '.join(faults)}"

    def __str__(self) -> str:
        return "\n".join((*map(str, (*self.errors, *self.warnings)), self.summary))

    def to_json(self) -> dict[str, object]:
        return {
            **{key: getattr(self, key) for key in ("types", "glb_types", "instances", "entries")},
            "errors": [message.to_json() for message in self.errors],
            "warnings": [message.to_json() for message in self.warnings],
        }


class Checking(Loaded):
    def check(self, *, progress: Progress | None = None) -> Findings:
        """Expand every type and instance, and report what is wrong."""
        from tfs.queries.types_check import check_types

        engines = self._engines
        grammar, entries = engines.grammar, 0
        messages = check_types(engines.theory, progress)
        if self._has_lexical_rules:
            messages += self._rule_inflectors[False].messages()
        elif not any(message.severity == "error" for message in messages):
            messages += engines.entries.messages
            entries = sum(len(group.lemmas) for group in engines.entries.groups)
        hierarchy = grammar.hierarchy
        return Findings(
            hierarchy.declared_count + len(grammar.defined),
            hierarchy.size - hierarchy.declared_count,
            len(grammar.instances),
            entries,
            [message for message in messages if message.severity == "error"],
            [message for message in messages if message.severity != "error"],
        )
