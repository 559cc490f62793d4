"""A twolc file, which has rules but no entries. Where no rule is named, all of them are meant."""

from __future__ import annotations

from functools import cached_property
from pathlib import PurePath
from typing import TYPE_CHECKING

from tfs.sources.base import LexiconSource, Tags

if TYPE_CHECKING:
    from tfs.compiler.engines import Engines
    from tfs.progress import Progress
    from tfs.syntax.document import Conflicts
    from tfs.tools.application import TwoLevelApplication
    from tfs.tools.automaton_views import AutomatonView
    from tfs.tools.check.findings import Findings
    from tfs.tools.explain.subjects import Account


class RuleFile(LexiconSource):
    overview = "automaton"

    def __init__(self, name: str, conflicts: Conflicts) -> None:
        from tfs.compiler.twolc import read_twolc
        from tfs.syntax.decoding import read_source

        super().__init__(name)
        self.rules = read_twolc(read_source(name), conflicts)
        self._conflicts = conflicts

    @property
    def engines(self) -> Engines:
        if self._engines is None:
            from tfs.compiler.engines import Engines

            self._engines = Engines.load(self.name, self._conflicts)
        return self._engines

    @property
    def files(self) -> list[str]:
        return [self.name]

    def automaton(self, term: str | None) -> tuple[str, AutomatonView]:
        from tfs.compiler.imports import type_name

        every_rule = f"{type_name(PurePath(self.name).stem)}-rules"
        return super().automaton(every_rule if term is None else term)

    def application(self, type: str | None) -> TwoLevelApplication:
        return self._every_rule if type is None else super().application(type)

    @cached_property
    def _every_rule(self) -> TwoLevelApplication:
        from tfs.tools.application import TwoLevelApplication

        return TwoLevelApplication.of_file(self.rules)

    def check(self, progress: Progress | None) -> Findings:
        from tfs.tools.check.findings import check_rule_file

        return check_rule_file(self.rules)

    def require_entries(self) -> None:
        self.engines.require_sound()
        raise self._no_entries()

    def explain(self, subject: str, tags: Tags, form: str | None, type: str | None) -> Account:
        """The file's warnings are left to `check`."""
        from tfs.tools.explain.subjects import Account, explain_by_file, surface_of

        if type is not None:
            return super().explain(subject, tags, form, type)._replace(notes=[])
        surface = surface_of(tags, form)
        derivations = explain_by_file(self._every_rule, self.name, subject, surface)
        return Account("string", subject, surface, derivations, [])

    def export(self, format: str, depth: int | None = None) -> str:
        from tfs.automata import att

        return att.write(*self.automaton(None)[1].labelled(), format)

    def export_symbols(self, depth: int | None = None) -> str:
        from tfs.automata import att

        return att.symbol_table(self.automaton(None)[1].labelled()[1])
