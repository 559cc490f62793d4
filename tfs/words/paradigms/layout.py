"""A sign's form laid out as a row of morphs, from the templates and splices on its lists.

`FORM / #stem %+ #ending /` with the ending `/s t/` gives three morphs: the entry's stem, the
boundary, and *st*. A template on a list that is made of several morphs becomes a span over them.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cache
from typing import NamedTuple

from tfs.errors import Location, Message, TfsError
from tfs.logic.formula import Origin, Path
from tfs.logic.store import Node, find
from tfs.rules import regular as r
from tfs.rules.constraints import Pending, PendingSplice
from tfs.rules.regular import ALL_SYMBOLS, Regular, SymbolPair, Symbols
from tfs.rules.templates import named_pairs
from tfs.words import graph
from tfs.words.graph import Anything, Content, Letters, Span, Stem, Stems, Template, Unfilled
from tfs.words.paradigms.case import Case
from tfs.words.paradigms.reach import below, descend
from tfs.words.theory import MorphologyTheory

_Splice = tuple[Origin | None, list[Node]]
_UNASKED = graph.Daughter(-1, -1, False)  # a daughter whose call has not been made yet


class Morph(NamedTuple):
    content: Content
    part: str
    within: tuple[Span, ...]
    location: Location | None
    owner: str = ""
    wholes: tuple[str, ...] = ()
    copy: int = 0
    closes: tuple[Span, ...] = ()  # they end here even if a later copy has them again


class Layout(NamedTuple):
    morphs: list[Morph]
    # For each morph, its list, if nothing else in the form depends on what that list becomes.
    free: list[Node | None]
    rules: tuple[Template, ...]
    pairs: frozenset[SymbolPair]  # feasible in all the morphs
    stems: Stems
    doubt: Message | None
    daughters: list[Path]  # those that are spliced in
    copying: Message | None  # the doubt that a part is used twice, which is not in `doubt`


class _Read(NamedTuple):
    """A template on a list, sorted by what it does there."""

    whole: Template
    slot: int | None  # if it stands for one of the entry's strings
    letters: tuple[str, ...] | None  # if it is one lexical string
    describes: bool  # whether it says what the list is, and is not just a rule about any list


class Layouts:
    def __init__(self, theory: MorphologyTheory) -> None:
        self.theory = theory
        self.read = cache(_read)
        self.divided = cache(_divided)
        self.listed = cache(listed_pairs)
        self.name = cache(lambda path: ".".join(map(theory.grammar.features.name, path)))

    def of(self, case: Case, daughters: Mapping[Path, Node], slots: int) -> Layout:
        return _Flattening(self, case, daughters, slots).layout()


class _Flattening:
    def __init__(
        self, layouts: Layouts, case: Case, daughters: Mapping[Path, Node], slots: int
    ) -> None:
        self._layouts, self._case, self._slots = layouts, case, slots
        self._words = words = layouts.theory.words
        self._hierarchy = case.store.hierarchy
        self._form, missing = descend(case.store, case.root, words.form_path)
        if missing:
            raise TfsError("this class has no form; make it a subtype of word or lexeme")
        self._forms = {descend(case.store, n, words.form_path)[0]: p for p, n in daughters.items()}
        self._theirs = {node: path for path, top in daughters.items() for node in below([top])}
        self._templates: defaultdict[Node, list[_Read]] = defaultdict(list)
        self._splices: defaultdict[Node, list[_Splice]] = defaultdict(list)
        self._gather()
        self._paths = self._name_lists()
        self._morphs: list[Morph] = []
        self._nodes: list[Node] = []  # of each morph
        self._wholes: list[str] = []  # the spliced lists that are being laid out
        self._used: set[Node] = set()
        self._doubt: Message | None = None
        self._copying: Message | None = None
        self._numbers: dict[Node, int] = {}  # of the lists whose strings the entry determines
        self._read: list[int] = []
        self._stems = self._determine()

    def _gather(self) -> None:
        store, paths = self._case.store, self._layouts.theory.splice_types
        waiting: defaultdict[Node, list[Pending]] = defaultdict(list)
        for node, formula, _, _ in store.deferred:
            if (node := find(node)) in self._theirs:
                continue
            if isinstance(formula, Pending):
                waiting[node].append(formula)
            elif isinstance(formula, PendingSplice):
                parts = [descend(store, node, paths.part(i)) for i in range(formula.splice.count)]
                whole = descend(store, node, (paths.whole,))[0]
                self._splices[whole].append((formula.origin, [part for part, _ in parts]))
        for node, templates in waiting.items():
            shared = self._layouts.theory.sharing_pairs(tuple(dict.fromkeys(templates)))
            for read in map(self._layouts.read, shared):
                if read not in self._templates[node]:
                    self._templates[node].append(read)

    def _name_lists(self) -> dict[Node, str]:
        root, names = find(self._case.root), {self._form: self._layouts.name(self._words.form_path)}
        queue: list[tuple[Node, Path]] = [(root, ())]
        for node, path in queue:
            for feature, child in (node.arcs or {}).items():
                if feature >= 0 and (child := find(child)) not in names:
                    names[child] = self._layouts.name((*path, feature))
                    if child.arcs and child not in self._theirs:
                        queue.append((child, (*path, feature)))
        return names

    def _determine(self) -> Stems:
        """Number the lists that hold a known string, and then the parts that they are split in."""
        numbers, constants = self._numbers, list[str]()
        splits: list[tuple[int, tuple[int, ...]]] = []
        for node, templates in self._templates.items():
            for slot in (template.slot for template in templates if template.slot is not None):
                if numbers.setdefault(node, slot) != slot:
                    splits.append((slot, (numbers[node],)))
        for node in self._splices:
            letters = self._letters(node)
            if node not in numbers and letters is not None and set(map(len, letters)) <= {1}:
                numbers[node] = self._slots + len(constants)
                constants.append("".join(letters))
        fresh = self._slots + len(constants)
        queue = list(numbers)
        for whole in queue:
            for _, parts in self._splices.get(whole, ()):
                for part in parts:
                    if part not in numbers:
                        numbers[part], fresh = fresh, fresh + 1
                        queue.append(part)
                splits.append((numbers[whole], tuple(numbers[part] for part in parts)))
        conditions = [
            (number, template)
            for node, number in numbers.items()
            for template in self._conditions(node)
        ]
        return Stems((), tuple(conditions), tuple(splits), tuple(constants))

    def _conditions(self, node: Node) -> Iterator[Template]:
        for template in self._templates.get(node, ()):
            if template.slot is None and not template.whole.two_sided:
                yield template.whole
        if self._is_listed(node):
            pairs, end = self._pairs_of(node)
            lexical = tuple((above, ALL_SYMBOLS) for above, _ in pairs)
            yield self._layouts.listed(lexical, self._is(end, self._words.null))

    def _letters(self, node: Node) -> tuple[str, ...] | None:
        spelled = (template.letters for template in self._templates.get(node, ()))
        return next((letters for letters in spelled if letters is not None), None)

    def layout(self) -> Layout:
        rules: dict[Template, None] = {}
        spans: list[Span] = []
        pairs: set[SymbolPair] = set()
        for template in self._templates.get(self._form, ()):
            if template.whole.two_sided:
                centred, rest = self._layouts.divided(template.whole)
                rules.update(dict.fromkeys(centred))
                spans += [Span(each, self._paths[self._form]) for each in rest]
                pairs |= template.whole.licensed
        self._add(self._form, "", tuple(spans), ())
        shared = self._cover_the_rest()
        free = [
            None if node in shared or self._nodes.count(node) > 1 else node for node in self._nodes
        ]
        daughters = dict.fromkeys(self._forms[node] for node in self._nodes if node in self._forms)
        stems = self._stems._replace(read=tuple(self._read))
        ordered = tuple(sorted(rules, key=lambda rule: (rule.name, rule.key)))
        morphs = self._with_copies() if self._copying else self._morphs
        return Layout(
            morphs, free, ordered, frozenset(pairs), stems, self._doubt, [*daughters], self._copying
        )

    def _with_copies(self) -> list[Morph]:
        nodes = self._nodes
        return [
            morph._replace(copy=nodes.index(node) + 1) if nodes.count(node) > 1 else morph
            for morph, node in zip(self._morphs, nodes, strict=True)
        ]

    def _add(
        self, node: Node, part: str, within: tuple[Span, ...], above: tuple[_Splice, ...]
    ) -> None:
        """Lay out one list. `above` has the splices that it stands in, the innermost last."""
        self._lay_out(node, part, within, above)
        last = self._morphs[-1]
        if own := last.within[len(within) :]:
            self._morphs[-1] = last._replace(closes=own)

    def _lay_out(
        self, node: Node, part: str, within: tuple[Span, ...], above: tuple[_Splice, ...]
    ) -> None:
        origin = above[-1][0] if above else None
        if node in self._used:
            self._copying = self._copying or _doubt("uses one part of the word twice", origin)
        self._used.add(node)
        if node in self._theirs:
            self._add_daughter(node, within, origin)
            return
        part = self._paths.get(node, part)
        templates, splices = self._templates.get(node, []), self._splices.get(node, [])
        known, is_listed = node in self._numbers, self._is_listed(node)
        spelled = next((t for t in templates if t.letters is not None), None)
        carrier = None if known or splices or is_listed else spelled
        within += tuple(
            Span(template.whole, part)
            for template in templates
            if template is not carrier
            and (node is not self._form if template.whole.two_sided else not known)
        )
        if is_listed and (known or splices):
            pairs, end = self._pairs_of(node)
            within += (Span(self._layouts.listed(pairs, self._is(end, self._words.null)), part),)
        if splices:
            if splices[0] in above:
                raise TfsError(f"{part} is a part of itself", origin and origin.location)
            for other in () if known else splices[1:]:
                within += self._second_splice(other, part)
            self._wholes.append(part)
            for inner in splices[0][1]:
                self._add(inner, part, within, (*above, splices[0]))
            self._wholes.pop()
        elif known:
            self._emit(node, Morph(Stem(len(self._read)), part, within, None))
            self._read.append(self._numbers[node])
        elif is_listed:
            self._add_listed(node, part, within, above)
        elif carrier is not None and carrier.letters is not None:
            source = carrier.whole.location, carrier.whole.name
            self._emit(node, Morph(Letters(carrier.letters), part, within, *source))
        else:
            described = next((t.whole for t in templates if t.describes), None)
            is_open = not described and node.type == self._words.pair_list
            content = Unfilled(self._names(node)) if is_open else Anything()
            source = (described.location, described.name) if described else (None, "")
            self._emit(node, Morph(content, part, within, *source))

    def _names(self, node: Node) -> tuple[str, ...]:
        path = self._words.form_path[:-1]
        lists = descend(self._case.store, self._case.root, path)[0].arcs or {}
        features = (feature for feature in lists if feature >= 0 and find(lists[feature]) is node)
        return tuple(sorted(self._layouts.name((*path, feature)) for feature in features))

    def _emit(self, node: Node, morph: Morph) -> None:
        self._morphs.append(morph._replace(wholes=tuple(self._wholes)))
        self._nodes.append(node)

    def _add_daughter(self, node: Node, within: tuple[Span, ...], origin: Origin | None) -> None:
        path = self._forms.get(node)
        if path is None or node in self._splices:
            raise self._takes_apart(node, origin)
        content = self._case.calls.get(path, _UNASKED)
        if node in self._nodes and content.has_lemma:
            content = graph.Daughter(content.call, content.answer, False)
        location = origin and origin.location
        self._emit(node, Morph(content, self._layouts.name(path), within, location))

    def _takes_apart(self, node: Node, origin: Origin | None) -> TfsError:
        daughter = self._layouts.name(self._theirs[node])
        return TfsError(
            f"{origin.owner if origin else 'this formation'} takes only a part of the form of "
            f"{daughter}; splice in {daughter}.MORPH.FORM, and give the daughter a cell that has "
            "the form that you need, with declared-bound if it is no word",
            origin and origin.location,
        )

    def _add_listed(
        self, node: Node, part: str, within: tuple[Span, ...], above: tuple[_Splice, ...]
    ) -> None:
        """A list that is written pair by pair, as `< s, t >`."""
        pairs, end = self._pairs_of(node, stop=True)
        if pairs:
            listed = Span(self._layouts.listed(pairs, True), part)
            self._emit(node, Morph(Anything(), part, (*within, listed), None))
            self._add(end, part, within, above)
        else:
            self._emit(node, Morph(Letters(()), part, within, None))

    def _is_listed(self, node: Node) -> bool:
        words = self._words
        return node.type != words.pair_list and (
            self._is(node, words.cons) or self._is(node, words.null)
        )

    def _is(self, node: Node, type: int | None) -> bool:
        return type is not None and self._hierarchy.subsumes(type, node.type)

    def _pairs_of(
        self, node: Node, *, stop: bool = False
    ) -> tuple[tuple[tuple[Symbols, Symbols], ...], Node]:
        """The sides of a list's pairs, and its end. `stop`: end at a tail that has templates."""
        words, store, pairs = self._words, self._case.store, []
        _, first, rest = words.need_lists()
        while self._is(node, words.cons):
            sides = (descend(store, node, (first, s or 0)) for s in (words.lexical, words.surface))
            above, beneath = (ALL_SYMBOLS if missing else self._symbols(n) for n, missing in sides)
            pairs.append((above, beneath))
            node = descend(store, node, (rest,))[0]
            if stop and (node in self._templates or node in self._splices or node in self._theirs):
                break
        return tuple(pairs), node

    def _symbols(self, node: Node) -> Symbols:
        text = self._hierarchy.text
        if (symbol := text(node.type)) is not None:
            return r.just(symbol)
        excluded = (text(type) for type in node.excluded if type >= 0)
        return Symbols(frozenset(name for name in excluded if name is not None), negated=True)

    def _second_splice(self, splice: _Splice, part: str) -> tuple[Span, ...]:
        """A list that two splices describe is laid out by the first, and must fit the other."""
        origin, parts = splice
        if any(p in self._numbers or p in self._theirs or self._is_spliced_twice(p) for p in parts):
            self._distrust("cuts one part of the word in two ways", origin)
            return ()
        templates = [[t.whole for t in self._templates.get(p, ())] for p in parts]
        languages = ([template.language for template in each] for each in templates)
        language = r.Concatenation(tuple(r.Intersection((r.EVERYTHING, *ls)) for ls in languages))
        licensed = frozenset[SymbolPair]().union(*(t.licensed for each in templates for t in each))
        self._used.update(parts)
        two_sided = not r.is_lexical(language)
        return (Span(_template(language, licensed, two_sided, origin), part),)

    def _is_spliced_twice(self, node: Node) -> bool:
        uses = sum(parts.count(node) for each in self._splices.values() for _, parts in each)
        return uses > 1 or node in self._splices or self._is_listed(node)

    def _cover_the_rest(self) -> set[Node]:
        """Apply the templates of lists that the form has only in pieces, as it has a split stem.

        Returns the lists that something besides their own morph depends on.
        """
        shared = {self._form, *self._numbers, *self._forms}
        for whole, splices in self._splices.items():
            if whole in self._used:
                continue
            origin, leaves = splices[0][0], self._leaves(whole, ())
            shared.update(leaves)
            if whole in self._theirs and not self._used.isdisjoint(leaves):
                raise self._takes_apart(whole, origin)
            templates = [
                template.whole
                for template in self._templates.get(whole, ())
                if template.whole.two_sided or whole not in self._numbers
            ]
            places = [at for at, node in enumerate(self._nodes) if node in leaves]
            if not places:
                templates = [template for template in templates if not template.two_sided]
                if templates and not self._numbers.keys().isdisjoint(leaves):
                    self._distrust("constrains a list that is no part of the form", origin)
            elif templates and [self._nodes[at] for at in places] != leaves:
                self._distrust("puts the pieces of a list out of their order", origin)
                self._admit(places, templates, whole)
            elif templates:
                spans = tuple(Span(template, self._paths.get(whole, "")) for template in templates)
                self._widen(places, spans)
                self._split_known(places, templates, origin)
        return shared

    def _split_known(
        self, places: list[int], templates: list[Template], origin: Origin | None
    ) -> None:
        """The pieces of a list that is only described, as by `/ {sul} | {bas} /`, are not open."""
        if any(not template.two_sided for template in templates):
            for at in places:
                if isinstance(self._morphs[at].content, Unfilled):
                    self._morphs[at] = self._morphs[at]._replace(content=Anything())

    def _admit(self, places: list[int], templates: list[Template], whole: Node) -> None:
        """Allow all that the templates could, and leave it to the unifier to apply them."""
        licensed = frozenset[SymbolPair]().union(*(template.licensed for template in templates))
        self._widen(places, (Span(_template(r.EVERYTHING, licensed, True, None), ""),))
        self._split_known(places, templates, None)

    def _widen(self, places: list[int], spans: tuple[Span, ...]) -> None:
        for at in places:
            self._morphs[at] = self._morphs[at]._replace(within=self._morphs[at].within + spans)

    def _leaves(self, node: Node, above: tuple[Node, ...]) -> list[Node]:
        if node not in self._splices or node in above:
            return [node]
        parts = self._splices[node][0][1]
        return [leaf for part in parts for leaf in self._leaves(part, (*above, node))]

    def _distrust(self, reason: str, origin: Origin | None) -> None:
        self._doubt = self._doubt or _doubt(reason, origin)


def _doubt(reason: str, origin: Origin | None) -> Message:
    text = f"{origin.owner if origin else 'this class'} {reason}, which no finite automaton can do"
    return Message(text, origin and origin.location)


def _template(
    language: Regular, licensed: frozenset[SymbolPair], two_sided: bool, origin: Origin | None
) -> Template:
    name, location = (origin.owner, origin.location) if origin else ("", None)
    return Template(r.digest(language), name, language, licensed, two_sided, location)


def _read(pending: Pending) -> _Read:
    reading, language = pending.reading, pending.language
    if isinstance(language, r.Slot):
        stand_in = Template(f"slot {language.index}", "", language, frozenset(), False, None)
        return _Read(stand_in, language.index, None, True)
    template = _template(language, reading.licensed, reading.two_sided, pending.origin)
    letters = None if reading.two_sided else r.lexical_string(language)
    return _Read(template, None, letters, not reading.two_sided or r.is_spelled_out(language))


def _divided(template: Template) -> tuple[tuple[Template, ...], tuple[Template, ...]]:
    """A template's rules that have a centre, and the rest of it. Either may be missing."""
    rules, rest = r.centred(template.language)
    if rules is None or rest is None:
        return ((template,), ()) if rest is None else ((), (template,))
    one, other = (
        Template(r.digest(part), template.name, part, template.licensed, True, template.location)
        for part in (rules, rest)
    )
    return (one,), (other,)


def listed_pairs(sides: tuple[tuple[Symbols, Symbols], ...], ends: bool) -> Template:
    """The lists that begin with these pairs, and have no more if the list `ends` there."""
    pairs = r.Concatenation(tuple(r.Pair(*each) for each in sides))
    language = pairs if ends else r.Concatenation((pairs, r.EVERYTHING))
    return _template(language, named_pairs(pairs), True, None)
