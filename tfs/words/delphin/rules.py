"""A grammar's lexical rules, read with their patterns and listed forms, and their faults."""

from __future__ import annotations

import re
from dataclasses import dataclass
from pathlib import Path
from typing import cast

from tfs.errors import Location, Message, TfsError, suggestion
from tfs.logic.faults import Faults
from tfs.logic.grammar import Grammar
from tfs.logic.structure import FeatureStructure
from tfs.syntax.irregulars import Irregular, read_irregulars
from tfs.syntax.terms import Definition
from tfs.words.delphin import statuses
from tfs.words.delphin.affixes import Affixation, Choice, Letters, Pattern, fold, read_side
from tfs.words.delphin.orthography import configured_path, word_nodes

# The LKB adds an ending such as _irule or _infl_rule to the names in irregs.tab.
_RULE_ENDING = re.compile(r"[-_](infl[-_])?[a-z]?(rule|lr)$")


@dataclass(slots=True, eq=False)
class Rule:
    name: str
    core: FeatureStructure
    daughter: tuple[int, ...]
    deleted: frozenset[int]  # the features that the mother loses
    affixation: Affixation | None  # None if it changes no spelling

    @property
    def key(self) -> str:
        return self.name.lower()


def _configured_choice(grammar: Grammar) -> Choice:
    choice = " ".join(grammar.settings.get("affix-patterns", ["longest"])).lower()
    if choice not in ("longest", "ace", "all"):
        text = f"affix-patterns cannot be {choice!r}; the choices are longest, ace and all"
        raise TfsError(text, Location(str(grammar.top)))
    return cast("Choice", choice)


class RuleReader:
    def __init__(self, grammar: Grammar, *, all_patterns: bool) -> None:
        self._grammar = grammar
        self._choice: Choice = "all" if all_patterns else _configured_choice(grammar)
        self._faults = Faults()
        self._sets = {
            each.name: Letters(each.name, "".join(dict.fromkeys(fold(each.letters))))
            for each in grammar.letter_sets
        }
        self._arguments = configured_path(grammar, "rule-args-path")
        marked = statuses.marked_rules(grammar) or filter(
            self._is_unary, statuses.unmarked(grammar)
        )
        keys = {*marked, *statuses.affixing_rules(grammar)}
        self.keys = [key for key in grammar.statuses if key in keys]
        self.rules = {
            key: rule for key in self.keys if (rule := self._rule(grammar.instances[key]))
        }
        self.unlisted: list[Message] = []  # of missing tables, which every command tells of
        self.messages = [*self._list_irregulars(), *self._faults.messages()]

    def _is_unary(self, key: str) -> bool:
        core = self._grammar.instance_core(key)
        return core is not None and self._daughter(core) is not None

    def _daughter(self, core: FeatureStructure) -> tuple[int, ...] | None:
        """The path to a rule's only daughter."""
        grammar = self._grammar
        ids, first = grammar.features.ids, grammar.lists.first
        arguments = self._arguments or (ids.get("ARGS", -1),)
        if first is not None and core.follow((*arguments, first)) is not None:
            unary = len(word_nodes(grammar, core, core.follow(arguments))) == 1
            return (*arguments, first) if unary else None
        paths = [(ids[name],) for name in ("DTR", "DAUGHTER") if name in ids]
        return next((path for path in paths if core.follow(path) is not None), None)

    def _rule(self, definition: Definition) -> Rule | None:
        grammar, name, affix = self._grammar, definition.name, definition.affix
        affixation = None
        if affix:
            affixation = Affixation(
                [self._pattern(definition, *pair) for pair in affix.patterns],
                prefix=affix.kind == "prefix",
                choice=self._choice,
            )
        core = grammar.instance_core(definition.key)
        if core is None:  # expanding the grammar reports it
            return None
        daughter = self._daughter(core)
        if daughter is None:
            self._faults.warn(
                "lexical rules do not have exactly one daughter, so they never apply",
                name,
                f"the lexical rule {name} does not have exactly one daughter, so it never applies; "
                "give it one, as in [ ARGS < sign > ]",
                definition.location,
            )
            return None
        if "deleted-daughters" in grammar.settings:
            names = grammar.settings["deleted-daughters"]
            deleted = {grammar.features.ids.get(each.upper(), -1) for each in names}
        else:
            node = core.follow(daughter)
            deleted = {daughter[0], *(feature for feature, to in core.arcs(0) if to == node)}
        return Rule(name, core, daughter, frozenset(deleted), affixation)

    def _pattern(self, rule: Definition, left: str, right: str) -> Pattern:
        stem, form = (read_side(self._escaped(rule, side), self._sets) for side in (left, right))
        for part in dict.fromkeys(stem + form):
            if isinstance(part, str):
                continue
            if not part.letters:
                kind = "letter-set" if part.name[0] == "!" else "wild-card"
                self._faults.error(
                    f"{rule.name} uses {part.name}, which is not defined; define it with "
                    f"%({kind} ({part.name} ...)), or write \\{part.name} for these two characters",
                    rule.location,
                )
            elif part.name[0] == "!" and part not in stem:
                self._faults.warn(
                    "patterns have a letter set on the right only, where it is any of its letters",
                    f"({left} {right}) in {rule.name}",
                    f"the pattern ({left} {right}) of {rule.name} has {part.name} on the right "
                    "only, so it adds any of its letters; put it on the left too",
                    rule.location,
                )
        return stem, form

    def _escaped(self, rule: Definition, side: str) -> str:
        """A grammar with no wild card may spell with `?`, as some do the glottal stop."""
        if any(name[0] == "?" for name in self._sets):
            return side
        escaped = re.sub(r"(\\.|!.)|\?(?=[^\\])", lambda match: match[1] or "\\?", side)
        if escaped != side:
            self._faults.warn(
                "patterns have a ? that stands for itself, since no wild card is defined",
                f"{side} in {rule.name}",
                f"the ? in {side} of {rule.name} stands for itself, since no wild card is defined; "
                "write \\? for it, or define one with %(wild-card (?x ...))",
                rule.location,
            )
        return escaped

    def _list_irregulars(self) -> list[Message]:
        messages = []
        by_rule: dict[str, list[Irregular]] = {}
        for file in self._irregular_files():
            if not file.exists():  # ACE says so and goes on, and some grammars rely on that
                text = "there is no such file, so its irregular forms are left out"
                self.unlisted.append(Message(text, Location(str(file)), "warning"))
                messages.append(self.unlisted[-1])
                continue
            try:
                irregulars, unread = read_irregulars(file)
            except TfsError as error:
                messages.append(error.message)
                continue
            for message in unread:
                kind = "lines are left out, since they are not a form, a rule and a stem"
                self._faults.warn(kind, "left out", message.text, message.location or Location(""))
            for irregular in irregulars:
                by_rule.setdefault(irregular.rule, []).append(irregular)
        for name, irregulars in by_rule.items():
            key = self._rule_named(name)
            if key is None:
                self._warn_of_unknown(name, irregulars)
            elif rule := self.rules.get(key):
                rule.affixation = rule.affixation or Affixation(
                    (), prefix=False, choice=self._choice
                )
                for irregular in irregulars:
                    rule.affixation.list_form(irregular.stem, irregular.form)
        return messages

    def _irregular_files(self) -> list[Path]:
        """Those that a setting names, or else the one beside the top file or the rules."""
        grammar = self._grammar
        if "irregular-forms" in grammar.settings:
            return [*map(Path, grammar.settings["irregular-forms"])]
        if not self.keys:
            return []
        top = grammar.top.parent / " ".join(grammar.settings.get("grammar-top", [grammar.top.name]))
        beside = [top, *(Path(grammar.instances[key].source.name) for key in self.keys)]
        for folder in dict.fromkeys(file.parent for file in beside):
            if (folder / "irregs.tab").is_file():
                return [folder / "irregs.tab"]
            if files := sorted(folder.glob("*irregs*.tab")):
                break
        if len(files) <= 1:
            return files
        text = (
            f"none of {', '.join(file.name for file in files)} is read; name one irregs.tab, or "
            "list them as irregular-forms in a config.tdl"
        )
        self._faults.warn("tables are not read", text, text, Location(str(files[0])))
        return []

    def _rule_named(self, name: str) -> str | None:
        settings = self._grammar.settings  # ACE's name for it, and PET's
        ending = "".join(
            settings.get("irregular-form-rule-suffix") or settings.get("lex-rule-suffix", ())
        ).lower()
        for key in (name + ending, name, _RULE_ENDING.sub("", name)):
            if key in self.keys:
                return key
        longer = [key for key in self.keys if _RULE_ENDING.sub("", key) == name]
        return longer[0] if len(longer) == 1 else None

    def _warn_of_unknown(self, name: str, irregulars: list[Irregular]) -> None:
        hint = suggestion(name, self.keys)
        forms = f"{len(irregulars):,} forms" if len(irregulars) > 1 else irregulars[0].form
        self._faults.warn(
            "rules have irregular forms listed but do not exist, so those forms are left out",
            f"{name} ({forms}){hint}",
            f"there is no lexical rule {name}, so its listing of {forms} is left out{hint}",
            irregulars[0].location,
        )
