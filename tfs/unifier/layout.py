"""Lays out a solved cell as a script: its morphs in order, and the templates on them.

The solver leaves a cell's templates and splices waiting on its lists. Here the form is taken apart
along its splices, down to the lists that have no parts. In *s-um-ulat* those are the two parts of
the stem and the infix, and the stem itself, though it is no stretch of the form, is a span that
reads the first and the last.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from tfs.errors import TfsError
from tfs.logic.store import Node
from tfs.rules import regular as r
from tfs.rules.constraints import Pending
from tfs.rules.regular import Regular
from tfs.rules.scripts import NO_SCOPE, Lexical, Morph, Script, Span, Stems
from tfs.rules.shapes import PairLists, circle_in


@dataclass(slots=True)
class _Draft:
    """A morph whose spans are still being found."""

    node: Node | None  # None for one item of a list that is written out
    spans: list[int] = field(default_factory=list)
    is_heard: bool = True
    holder: Node | None = None  # the list that such an item begins


class Layout:
    """`daughters` are the forms of a formation's daughters. Each stays one morph."""

    def __init__(self, lists: PairLists, form: Node, daughters: Sequence[Node] = ()) -> None:
        self._lists, self._form, self._daughters = lists, form, daughters
        self.lexical: dict[Node, Lexical] = {}  # the lists whose string follows from the entry
        self._equations: list[tuple[Lexical, tuple[Lexical, ...]]] = []
        self._spans: list[Span] = []
        self._drafts: list[_Draft] = []
        self._uses = Counter(p for each in lists.splices.values() for _, ps in each for p in ps)
        self._refuse_circles()
        self._read_strings()
        self._lay_out(form, [])
        for whole in lists.splices:
            if whole not in lists.within(form):
                self._add_split(whole)

    @property
    def nodes(self) -> list[tuple[Node | None, Node | None]]:
        """For each morph, its list; or else the list of which it is the first item."""
        return [(draft.node, draft.holder) for draft in self._drafts]

    def script(self) -> Script:
        nodes = [draft.node for draft in self._drafts]
        last = {span: at for at, draft in enumerate(self._drafts) for span in draft.spans}
        morphs = []
        for at, draft in enumerate(self._drafts):
            node, spans = draft.node, tuple(sorted(draft.spans, reverse=True))
            first = nodes.index(node) if node else at
            morph = Morph(
                self.lexical.get(node) if node else None,
                self._lists.feasible(node or draft.holder or self._form),
                spans,
                tuple(span for span in spans if last[span] == at),
                (NO_SCOPE,) * len(spans),
                first if first < at else None,
                first == at and node is not None and nodes.count(node) > 1,
                draft.is_heard,
                self._daughters.index(node) if node in self._daughters else None,
            )
            morphs.append(morph)
            self._check_ordered_rules(morph)
        conditions = (
            (name, template.language)
            for node, name in self.lexical.items()
            for template in self._lists.templates.get(node, ())
            if not template.reading.two_sided and _string_in(template) is None
        )
        stems = Stems(tuple(self._equations), tuple(conditions))
        return Script(tuple(morphs), tuple(self._spans), stems)

    def _check_ordered_rules(self, morph: Morph) -> None:
        languages = [(n, each) for n in morph.spans for each in self._spans[n].templates]
        for span, rule in languages:
            if not isinstance(rule, r.Replacement):
                continue
            templates = (each for some in self._lists.templates.values() for each in some)
            location = next(t.constraint.location for t in templates if t.language is rule)
            if morph.daughter is not None and span:
                raise TfsError(rule.over_a_daughter(), location)
            is_open = morph.lexical is None and morph.daughter is None
            if is_open and any(r.is_spelled_out(t) and not r.is_lexical(t) for _, t in languages):
                raise TfsError(rule.over_pairs(), location)

    def _refuse_circles(self) -> None:
        for whole, splices in self._lists.splices.items():
            for splice, parts in splices:
                if any(whole in self._lists.within(part) for part in parts):
                    raise circle_in(splice)

    def _read_strings(self) -> None:
        """Name the strings that are given, and those that can be cut or joined from them."""
        lists = self._lists
        for node in lists.nodes:
            given = [s for s in map(_string_in, lists.templates.get(node, ())) if s is not None]
            given += [()] * lists.is_empty(node)
            if given and not any(part in self._daughters for part in lists.within(node)):
                self.lexical[node] = given[0]
                self._equations += [(given[0], (other,)) for other in given[1:]]
        waiting = [(whole, parts) for whole, each in lists.splices.items() for _, parts in each]
        while ready := [splice for splice in waiting if self._is_determined(*splice)]:
            for whole, parts in ready:
                waiting.remove((whole, parts))
                self._equations.append((self._name(whole), tuple(map(self._name, parts))))

    def _is_determined(self, whole: Node, parts: list[Node]) -> bool:
        """A whole is joined from its parts only where another splice may then cut it anew."""
        if whole in self.lexical:
            return True
        lists = self._lists
        recut = (other for other, each in lists.splices.items() if len(each) > 1)
        return all(part in self.lexical for part in parts) and any(
            whole in lists.within(other) for other in recut
        )

    def _name(self, node: Node) -> Lexical:
        return self.lexical.setdefault(node, -1 - len(self.lexical))

    def _lay_out(self, node: Node, spans: list[int]) -> None:
        lists = self._lists
        splices = [parts for _, parts in lists.splices.get(node, ())]
        chosen = max(splices, key=self._weight) if splices and node not in self._daughters else None
        languages = self._templates(node)
        languages += [
            lists.concatenation(parts)
            for parts in splices
            if parts is not chosen and (node not in self.lexical or self._have_rules(parts))
        ]
        first, rest = lists.first_and_rest(node)
        is_atom = node in self.lexical or node in self._daughters
        if lists.is_empty(node) and node not in self.lexical:
            languages.append(r.literal(()))
        elif first is not None and (chosen or is_atom):
            languages.append(lists.as_written(node))
        if languages or node is self._form:
            spans = [*spans, self._span(languages)]
        if chosen:
            for part in chosen:
                self._lay_out(part, spans)
        elif first is not None and not is_atom:
            self._drafts.append(_Draft(None, [*spans, self._span([first])], holder=node))
            self._lay_out(rest or Node(), spans)
        else:
            self._drafts.append(_Draft(node, list(spans)))

    def _weight(self, parts: list[Node]) -> tuple[bool, bool, int]:
        """Of two splices on one list, the morphs are those of the one that says most."""
        inner = [node for part in parts for node in self._lists.within(part)]
        return (
            any(node in self._daughters for node in inner),
            any(self._uses[node] > 1 for node in inner),
            sum(isinstance(name := self.lexical.get(node), int) and name >= 0 for node in inner),
        )

    def _have_rules(self, parts: list[Node]) -> bool:
        return any(t.reading.two_sided for part in parts for t in self._lists.constraints(part))

    def _templates(self, node: Node) -> list[Regular]:
        """Those that must read the list's pairs. A daughter takes over the ones on its form."""
        templates = () if node in self._daughters else self._lists.templates.get(node, ())
        return [t.language for t in templates if t.reading.two_sided or node not in self.lexical]

    def _span(self, languages: list[Regular]) -> int:
        self._spans.append(Span(tuple(languages)))
        return len(self._spans) - 1

    def _add_split(self, whole: Node) -> None:
        """Let the templates on a list, such as a stem, read its parts where the form has them.

        A part that the form lacks, or has out of order, is put in as a morph that is not heard.
        """
        languages, drafts = self._templates(whole), self._drafts
        for _, parts in self._lists.splices[whole] if languages else ():
            atoms = [atom for part in parts for atom in self._atoms(part)]
            present = {draft.node for draft in drafts}
            absent = [atom for atom in atoms if atom not in present]
            if absent == atoms or not all(atom in self.lexical for atom in absent):
                continue
            span, at = self._span(languages), -1
            for atom in atoms:
                later = (i for i in range(at + 1, len(drafts)) if drafts[i].node is atom)
                at = next(later, ~(at + 1))
                if at < 0:
                    at = ~at
                    own = self._templates(atom)
                    drafts.insert(at, _Draft(atom, [self._span(own)] if own else [], False))
                drafts[at].spans.append(span)

    def _atoms(self, node: Node) -> list[Node]:
        splices = [parts for _, parts in self._lists.splices.get(node, ())]
        if not splices or node in self._daughters:
            return [node]
        return [atom for part in max(splices, key=self._weight) for atom in self._atoms(part)]


def _string_in(template: Pending) -> Lexical | None:
    language = template.language
    return language.index if isinstance(language, r.Slot) else r.lexical_string(language)
