"""The word graph of a grammar with lexical rules.

Each rule is a formation with one daughter, whose answer is its state in the machine of `morphs`.
Entries in one state are a class, and one more formation takes the signs that are whole words.
A word obeys its sound rules throughout, so words with different rules are in different calls.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from tfs.errors import NotFiniteStateError
from tfs.rules import regular as r
from tfs.words import graph as g
from tfs.words.delphin.chain_solver import Stem
from tfs.words.delphin.closure import close
from tfs.words.delphin.inflector import LexicalRules
from tfs.words.delphin.lengths import Lengths
from tfs.words.delphin.machines import Machine, Sounds
from tfs.words.delphin.morphs import Affix, spell_out
from tfs.words.delphin.rules import Rule

_ENDLESS = 1 << 30  # rules; the file holds a bound in 32 bits


def word_graph(
    rules: LexicalRules, where: str | None, stems: Sequence[Stem], most: int | None
) -> g.WordGraph:
    """The words that unify with `where`, of some stems. `most` is as for `close`."""
    every = rules.application.rules
    machine = spell_out(rules, close(rules, stems, rules.condition(where), most))
    builder = _Builder(rules, stems)
    sets = {sounds for endings in machine.endings for sounds in endings}
    for sounds in sorted(sets, key=lambda each: [t.key for t in _templates(each)]):
        builder.add(machine.reduced({sounds}.__contains__) if len(sets) > 1 else machine, sounds)
    affixing = frozenset(n for n, rule in enumerate(every) if rule.affixation)
    longest, affixes = Lengths.of(rules.grammar)
    bounds = g.ChainBounds(min(longest, _ENDLESS), min(affixes, _ENDLESS), affixing)
    tags = tuple(rule.name for rule in every)
    return g.WordGraph(tuple(builder.classes), tuple(builder.calls), tags, bounds)


class _Builder:
    def __init__(self, rules: LexicalRules, stems: Iterable[Stem]) -> None:
        self._grammar = rules.grammar
        self._spellings: dict[str, list[str]] = {}
        for name, spelling in stems:
            self._spellings.setdefault(name, []).append(spelling)
        self.classes: list[g.WordClass] = []
        self.calls: list[dict[int, g.Paradigm]] = [{}]

    def add(self, machine: Machine[Affix], sounds: Sounds) -> None:
        call = len(self.calls)
        self.calls.append({})
        start = g.Start(0, _templates(sounds))
        pairs = sounds.pairs if sounds else frozenset()
        classes: dict[int, list[Stem]] = {}
        for stem, state in machine.starts:
            classes.setdefault(state, []).append(stem)
        for state, stems in classes.items():
            names, kept = zip(*stems, strict=True)
            # An entry may be asked for by its spelling, which the part that stays does not give.
            spellings = ["\n".join(self._spellings[name]) for name in names]
            arcs = ((g.Arc(g.Stem(0), 1, "STEM", pairs),), ())
            paradigm = g.Paradigm((start._replace(stems=g.Stems((0,))),), arcs, ((1, state),))
            word_class = g.WordClass(f"like {names[0]}", None, (names, spellings), (kept,))
            self._add(call, word_class, paradigm)
        uses: dict[Rule, list[tuple[int, Affix, int]]] = {}
        for source, row in enumerate(machine.arcs):
            for affix, target in row:
                uses.setdefault(affix.rule, []).append((source, affix, target))
        for rule, steps in uses.items():
            word_class = g.WordClass(rule.name, self._grammar.instances[rule.key].location)
            self._add(call, word_class, _formation(call, start, pairs, steps))
        finals = (state for state, endings in enumerate(machine.endings) if endings)
        words = tuple(g.Arc(g.Daughter(call, state, True), 1, "SIGN") for state in finals)
        self._add(g.WORD, g.WordClass("word", None), g.Paradigm((start,), (words, ()), ((1, 0),)))

    def _add(self, call: int, word_class: g.WordClass, paradigm: g.Paradigm) -> None:
        self.calls[call][len(self.classes)] = paradigm
        self.classes.append(word_class)


def _formation(
    call: int, start: g.Start, pairs: frozenset[r.SymbolPair], steps: list[tuple[int, Affix, int]]
) -> g.Paradigm:
    """Each path is a prefix if there is one, the daughter, and a suffix that has the tag."""
    states: dict[object, int] = {"": 0}
    arcs: list[dict[g.Arc, None]] = [{}]
    exits: dict[int, int] = {}

    def state(key: object) -> int:
        if states.setdefault(key, len(arcs)) == len(arcs):
            arcs.append({})
        return states[key]

    for source, (rule, before, after, is_generated), target in steps:
        opened, closing, end = state(before), state((after, is_generated, target)), state(target)
        if before:
            arcs[0][g.Arc(g.Letters(tuple(before)), opened, "PREFIX", pairs)] = None
        arcs[opened][g.Arc(g.Daughter(call, source, True), closing, "DAUGHTER")] = None
        part, own = "SUFFIX" if is_generated else g.ANALYZED, pairs if after else frozenset()
        suffix = g.Arc(g.Letters(tuple(after)), end, part, own, facts=g.Facts((rule.name,)))
        arcs[closing][suffix] = None
        exits[end] = target
    return g.Paradigm((start,), tuple(map(tuple, arcs)), tuple(exits.items()))


def _templates(sounds: Sounds) -> tuple[g.Template, ...]:
    templates = []
    for rule in sounds.rules if sounds else ():
        long = sorted(above for above, _ in rule.licensed if len(above) > 1)
        if long or r.centred(rule.language)[1] is not None:
            fault = f"has the lexical symbol {long[0]}" if long else "has no centre"
            remedy = "use one letter for it" if long else "write it as a rule, with /<= to forbid"
            raise NotFiniteStateError(
                f"{rule.name} {fault}, so it cannot be compiled with lexical rules; {remedy}",
                rule.location,
            )
        key = r.digest(rule.language)
        templates.append(
            g.Template(key, rule.name, rule.language, rule.licensed, True, rule.location)
        )
    return tuple(templates)
