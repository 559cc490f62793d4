"""A word as the initial state of its own rules: (18) of Krieger, Pirker and Nerbonne (1993).

    r == [ MORPH.FORM #1, INPUT #1 ] & / %+:e <=> [t|d] _ [s|t] /.

The tag #1 is a *link*: it says which of the word's lists the automata beside it read. The
definition is rewritten to say that directly, before anything else sees it:

    r == [ MORPH.FORM #1, MORPH.FORM #1 ] & [ MORPH.FORM / %+:e <=> [t|d] _ [s|t] / ].

Taken literally, INPUT would make every such word a `proto-config`. In a closed hierarchy, a class
could then not have the rule in some cells only, and a rule on the stem beside one on the form
would equate the two lists. A type also has the links of the types that it names.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from tfs.errors import Message, TfsError
from tfs.logic.declarations import TOP_KEY, Declarations
from tfs.logic.inheritance import top_level
from tfs.logic.references import subterms
from tfs.syntax import expressions as x
from tfs.syntax.source import Source
from tfs.syntax.terms import (
    Avm,
    Conjunction,
    Definition,
    DiffList,
    Disjunction,
    List,
    Name,
    Negation,
    String,
    Tag,
    Template,
    Term,
)

Link = tuple[str, ...]  # the path of the list that INPUT stands for
_CONFIG, _INPUT = "proto-config", "INPUT"
_OF_STATES = ("EDGE", "NEXT", "FRONT", "BACK")  # the features of std/automata, but for INPUT


@dataclass(slots=True)
class InitialState(Template):
    """A state that is written out on the word, standing where a template would.

    Its `expression` only lists the types that it names, for those who look for their uses.
    """

    state: Term


class _Summary(NamedTuple):
    """What a term says of its own node."""

    links: frozenset[Link] = frozenset()
    has_automaton: bool = False  # one that no link has claimed
    has_more: bool = False  # anything else, such as [ NUM pl ]
    is_declared: bool = False  # it has EDGE, NEXT or a := state, and so cannot stand on a list

    @property
    def is_automaton(self) -> bool:
        return self.has_automaton and not self.has_more


class InitialStates:
    """`declarations` are those given, each rewritten when it is first asked for.

    `errors` are those of the definitions that have been asked for.
    """

    def __init__(self, written: Declarations) -> None:
        self._written = written
        self._has_words = _CONFIG in written.types and "pair-list" in written.types
        self._summaries = {TOP_KEY: _Summary(), _CONFIG: _Summary(has_automaton=True)}
        self.errors: list[Message] = []
        self.declarations = written
        if self._has_words:
            self.declarations = Declarations(*(_Rewritten(s, self._entry) for s in written))

    def query(self, term: Term, source: Source) -> Term:
        """A term that stands in no definition, rewritten."""
        return self._term(term, frozenset(), source) if self._has_words else term

    def is_linked(self, term: Term) -> bool:
        """Whether a term describes a word that has a link, and so is not itself an automaton."""
        return self._has_words and bool(self._summary(term).links)

    def _entry(self, definitions: list[Definition]) -> list[Definition]:
        """A definition and its addenda, which share their links."""
        whole = Conjunction([each.term for each in definitions if each.term], 0)
        links = self._summary(whole).links if len(definitions) > 1 else frozenset()
        rewritten = []
        for each in definitions:
            try:
                term = each.term and self._term(each.term, links, each.source)
            except TfsError as error:
                self.errors.append(error.message)
                term = each.term
            rewritten.append(each if term is each.term else replace(each, term=term))
        return rewritten

    def _term(self, term: Term, links: frozenset[Link], source: Source) -> Term:
        """`links` are those of the conjunction that the term is an alternative in."""
        if not links and not isinstance(term, Conjunction | Avm):
            return self._within(term, links, source)
        parts = list(top_level(term, disjuncts=False))
        summaries = [_of_rows(p) if isinstance(p, Avm) else self._summary(p) for p in parts]
        if any(each.has_automaton for each in summaries):
            links = _stated_links(parts) or links or _joined(summaries).links
        else:
            links = frozenset()
        if not links:
            inner = [self._within(part, links, source) for part in parts]
            return term if _same(inner, parts) else _conjoined(inner, term.at)
        kept = self._implied_parent(parts)
        automata: list[Term] = []
        for part, summary in zip(parts, summaries, strict=True):
            if isinstance(part, Avm) and summary.has_automaton:
                of_word, of_state = _divided(part, _only(links, part.at, source))
                kept += [self._within(of_word, links, source)] if of_word.rows else []
                automata += [of_state] if of_state.rows else []
            elif summary.is_automaton:
                automata.append(part)
            elif summary.has_automaton and isinstance(part, Name):
                raise TfsError(
                    f"{part.key} has an automaton beside other constraints, but does not say "
                    "which list it reads; add allomorphy to its definition",
                    source.locate(part.at),
                )
            else:
                kept.append(self._within(part, links, source))
        if automata:
            at = automata[0].at
            value = self._on_list(automata, kept, source)
            kept.append(Avm([(_only(links, at, source), value, at)], at))
        return _conjoined(kept, term.at)

    def _implied_parent(self, parts: list[Term]) -> list[Term]:
        """Without `lexeme`, `allomorphy := [ MORPH.FORM #1, INPUT #1 ].` would introduce MORPH."""
        has_parent = any(isinstance(part, Name) and self._summary(part).has_more for part in parts)
        has_morph = any(link[0] == "MORPH" for link in _stated_links(parts))
        is_needed = has_morph and not has_parent and "lexeme" in self._written.types
        return [Name("lexeme", parts[0].at)] if is_needed else []

    def _within(self, term: Term, links: frozenset[Link], source: Source) -> Term:
        """One conjunct with its own parts rewritten. The same object, if none of them changes."""
        if isinstance(term, Name | String | Template | Tag):
            return term
        if isinstance(term, Disjunction):
            cases = [self._term(case, links, source) for case in term.terms]
            return term if _same(cases, term.terms) else replace(term, terms=cases)
        if isinstance(term, Negation):
            denied = self._term(term.term, links, source)
            return term if denied is term.term else replace(term, term=denied)
        if isinstance(term, List | DiffList):
            items = [self._term(item, frozenset(), source) for item in term.items]
            return term if _same(items, term.items) else replace(term, items=items)
        if isinstance(term, Avm):
            values = [self._term(value, frozenset(), source) for _, value, _ in term.rows]
            if not _same(values, [value for _, value, _ in term.rows]):
                rows = zip(term.rows, values, strict=True)
                return Avm([(path, value, at) for (path, _, at), value in rows], term.at)
        return term

    def _on_list(self, automata: list[Term], others: list[Term], source: Source) -> Term:
        """Templates and defined states may stand on a list as they are. The rest are wrapped."""
        at = automata[0].at
        parts = [p for p in automata if not isinstance(p, Name) or p.key != _CONFIG]
        if not parts:
            return Name("pair-list", at)
        state = _conjoined(parts, at)
        if not self._summary(state).is_declared:
            return state
        if shared := _variables(parts) & _variables(others):
            raise TfsError(
                f"{min(shared)} ties the word's automaton to its other features; "
                "write an alternative for each case, as in [ NUM pl ] & rule | [ NUM !pl ]",
                source.locate(at),
            )
        inner = [part for part, _ in subterms(state)]
        names = [x.Word(part.key, part.at) for part in inner if isinstance(part, Name)]
        end = max(part.end if isinstance(part, Template) else part.at for part in inner)
        return InitialState(x.Operation("&", [*names], at), at, end, state)

    def _summary(self, term: Term) -> _Summary:
        if isinstance(term, Name):
            return self._summaries.get(term.key) or self._of_name(term.key)
        if isinstance(term, Template):
            return _Summary(has_automaton=True)
        if isinstance(term, Negation):
            return self._summary(term.term)._replace(links=frozenset())
        if isinstance(term, Disjunction):
            return _joined([*map(self._summary, term.terms)])
        if not isinstance(term, Conjunction | Avm):
            return _Summary(has_more=True)
        parts = list(top_level(term, disjuncts=False))
        whole = _joined([_of_rows(p) if isinstance(p, Avm) else self._summary(p) for p in parts])
        links = _stated_links(parts) or whole.links
        if not links:
            return whole
        return _Summary(links, whole.has_automaton, has_more=True)  # a word, not just an automaton

    def _of_name(self, key: str) -> _Summary:
        """Parents go first, without recursion, since a hierarchy may be thousands deep."""
        known, stack = self._summaries, [(key, False)]
        while stack:
            name, is_ready = stack.pop()
            if not is_ready and name in known:
                continue
            space = next((space for space in self._written if name in space), {})
            whole = Conjunction([each.term for each in space.get(name, ()) if each.term], 0)
            if not is_ready:
                known[name] = _Summary()  # a type that leads back to itself adds nothing by that
                inner = (part for part, _ in subterms(whole, same_node=True))
                stack += [(name, True), *((p.key, False) for p in inner if isinstance(p, Name))]
                continue
            found, is_defined = self._summary(whole), space is self._written.defined
            if found.links or not found.has_automaton:
                known[name] = _Summary(found.links, has_more=True)
            else:
                known[name] = found._replace(is_declared=not is_defined)
        return known[key]


class _Rewritten(Mapping[str, list[Definition]]):
    def __init__(
        self,
        space: Mapping[str, list[Definition]],
        rewrite: Callable[[list[Definition]], list[Definition]],
    ) -> None:
        self._space = space
        self._rewrite = rewrite
        self._done: dict[str, list[Definition]] = {}

    def __getitem__(self, key: str) -> list[Definition]:
        if key not in self._done:
            self._done[key] = self._rewrite(self._space[key])
        return self._done[key]

    def __contains__(self, key: object) -> bool:
        return key in self._space

    def __iter__(self) -> Iterator[str]:
        return iter(self._space)

    def __len__(self) -> int:
        return len(self._space)


def _stated_links(parts: list[Term]) -> frozenset[Link]:
    """The paths into MORPH that share a tag with INPUT in these conjuncts."""
    rows = [row for part in parts if isinstance(part, Avm) for row in part.rows]
    if not any(path == (_INPUT,) for path, _, _ in rows):
        return frozenset()
    tags = [*_tags(rows, ())]
    lists = {tag: path for tag, path in reversed(tags) if "MORPH" in path[:-1]}
    return frozenset(lists[tag] for tag, path in tags if path == (_INPUT,) and tag in lists)


def _tags(rows: list[tuple[Link, Term, int]], above: Link) -> Iterator[tuple[str, Link]]:
    for path, value, _ in rows:
        for part in top_level(value, disjuncts=False):
            if isinstance(part, Tag):
                yield part.key, (*above, *path)
            elif isinstance(part, Avm):
                yield from _tags(part.rows, (*above, *path))


def _of_rows(avm: Avm) -> _Summary:
    """A state may have features of its own beside those of the library, as a splice needs."""
    if any(path[0] == _INPUT or path[0] in _OF_STATES for path, _, _ in avm.rows):
        return _Summary(has_automaton=True, is_declared=True)
    return _Summary(has_more=True)


def _divided(avm: Avm, link: Link) -> tuple[Avm, Avm]:
    """The rows that describe the word, with INPUT spelled as the link, and those of its state."""
    of_word = [
        ((*link, *path[1:]) if path[0] == _INPUT else path, value, at)
        for path, value, at in avm.rows
        if path[0] not in _OF_STATES
    ]
    return Avm(of_word, avm.at), Avm([row for row in avm.rows if row[0][0] in _OF_STATES], avm.at)


def _only(links: frozenset[Link], at: int, source: Source) -> Link:
    first, *others = sorted(links)
    if others:
        one, other = ".".join(first), ".".join(others[0])
        raise TfsError(
            f"INPUT could be {one} or {other} here; write the rule on one of them, "
            f"as in [ {one} / … / ]",
            source.locate(at),
        )
    return first


def _joined(parts: list[_Summary]) -> _Summary:
    if len(parts) <= 1:
        return parts[0] if parts else _Summary()
    links, *flags = zip(*parts, strict=True)
    return _Summary(frozenset().union(*links), *map(any, flags))


def _variables(parts: Iterable[Term]) -> set[str]:
    inner = [each for part in parts for each, _ in subterms(part)]
    tags = {f"#{each.key}" for each in inner if isinstance(each, Tag)}
    return tags | {f"${each.name}" for each in inner if isinstance(each, Disjunction) and each.name}


def _conjoined(parts: list[Term], at: int) -> Term:
    return parts[0] if len(parts) == 1 else Conjunction(parts, at)


def _same(new: list[Term], old: list[Term]) -> bool:
    return all(one is other for one, other in zip(new, old, strict=True))
