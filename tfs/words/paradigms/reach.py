"""What a formula can test or change in a sign, so that unrelated choices can be made apart."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from tfs.logic import formula as f
from tfs.logic.formula import Formula, Path
from tfs.logic.hierarchy import TOP
from tfs.logic.store import Node, Store, find
from tfs.logic.survey import Survey
from tfs.rules.constraints import Pending

# A node, or an open feature that a node does not have yet.
Site = Node | tuple[Node, int]

_DEEPEST = 12  # defined types within each other; a template's states could go on for ever


class Reach(NamedTuple):
    """A formula's smallest statements, each with its path, whether it is asserted or denied."""

    types: tuple[tuple[Path, int], ...]  # the top type tests whether a path exists
    tests: tuple[tuple[Path, Formula], ...]  # the same, as formulas
    templates: tuple[Path, ...]
    wholes: tuple[Path, ...]  # values that it may change in any way, as an equation does
    restructures: bool  # whether it brings splices, realization rules or declarations


@lru_cache(maxsize=8192)
def reach(formula: Formula) -> Reach:
    tests: dict[tuple[Path, int], None] = {}
    templates: dict[Path, None] = {}
    wholes: dict[Path, None] = {}
    restructures = False
    seen: set[tuple[Formula, Path]] = set()
    stack: list[tuple[Formula, Path, tuple[Formula, ...]]] = [(formula, (), ())]
    while stack:
        part, path, within = stack.pop()
        if isinstance(part, f.Is | f.IsNot):
            types = (part.type,) if isinstance(part, f.Is) else sorted(part.types)
            tests.update(dict.fromkeys((path, type) for type in types))
        elif isinstance(part, f.Has | f.Lacks) and part.feature >= 0:
            tests[(*path, part.feature), TOP] = None
            if isinstance(part, f.Has):
                stack.append((part.value, (*path, part.feature), within))
        elif isinstance(part, f.All | f.Either):
            stack += [(each, path, within) for each in part.parts]
        elif isinstance(part, f.Equation) and min((0, *part.left, *part.right)) >= 0:
            wholes.update(dict.fromkeys((path + part.left, path + part.right)))
        elif isinstance(part, Pending):
            templates[path] = None
        elif not isinstance(part, f.Defined):
            restructures = True
        elif part in within or (part.recursive and len(within) > _DEEPEST):
            wholes[path] = None
        elif (part, path) not in seen:
            seen.add((part, path))
            stack.append((part.body, path, (*within, part)))
    atoms = tuple((path, f.at_path(path, f.Is(type))) for path, type in tests)
    return Reach(tuple(tests), atoms, tuple(templates), tuple(wholes), restructures)


class View(NamedTuple):
    """A formula as it stands on one node."""

    verdicts: tuple[bool | None, ...]  # of its tests
    sites: tuple[Site, ...]  # where its undecided tests, templates and equations stand


def view(store: Store, node: Node, formula: Formula) -> View:
    survey, found, node = Survey(store), reach(formula), find(node)
    verdicts = tuple(survey.verdict(node, test) for _, test in found.tests)
    undecided = (path for (path, _), v in zip(found.tests, verdicts, strict=True) if v is None)
    paths = (*undecided, *found.templates, *found.wholes)
    return View(verdicts, tuple(_site(store, node, path) for path in paths))


def descend(store: Store, node: Node, path: Path) -> tuple[Node, Path]:
    """The last node that exists along a path, and the rest of the path."""
    for index, feature in enumerate(path):
        child = store.arcs(find(node)).get(feature)
        if child is None:
            return find(node), path[index:]
        node = child
    return find(node), ()


def _site(store: Store, node: Node, path: Path) -> Site:
    node, rest = descend(store, node, path)
    return (node, rest[0]) if rest and store.introducer(rest[0]) == TOP else node


def below(sites: Iterable[Site]) -> dict[Site, None]:
    """The sites and all under them, in a fixed order. A narrower type may change all of that."""
    found = dict.fromkeys(sites)
    queue = list(found)
    for site in queue:
        if isinstance(site, Node) and site.arcs:
            for _, child in sorted(site.arcs.items()):
                if (child := find(child)) not in found:
                    found[child] = None
                    queue.append(child)
    return found
