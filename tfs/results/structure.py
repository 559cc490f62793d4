"""Feature structures as values."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from tfs.display import Displayed
from tfs.errors import TfsError, suggestion
from tfs.limits import limit
from tfs.logic.formula import All, Formula
from tfs.logic.solution import Description

if TYPE_CHECKING:
    from tfs.compiler.engines import Engines
    from tfs.logic.failure import Failure
    from tfs.logic.structure import FeatureStructure
    from tfs.render.figures import Matrix


class Structure(Displayed):
    """A feature structure, or a disjunction of several.

    `a & b` unifies it with another structure or with a term. The result is a Structure or, if they
    clash, a Failure, which is false. `structure["AGR.PERSON"]` is the value at a path.
    """

    def __init__(
        self,
        engines: Engines,
        alternatives: Sequence[Description],
        formula: Callable[[], Formula] | None = None,
        path: tuple[str, ...] = (),
    ) -> None:
        self._engines = engines
        self._alternatives = alternatives
        self._path = path
        self._as_written = formula  # keeps the sources that an explanation names

    @property
    def type(self) -> str:
        """The type at the root; of alternatives, each of theirs, joined by `|`."""
        describe = self._engines.grammar.hierarchy.describe
        return " | ".join(dict.fromkeys(map(describe, self._types)))

    @property
    def string(self) -> str | None:
        """The text, if this is a string."""
        texts = {*map(self._engines.grammar.hierarchy.text, self._types)}
        return texts.pop() if len(texts) == 1 else None

    @property
    def features(self) -> list[str]:
        """The features at the root that all alternatives have."""
        first, *others = (dict(structure.arcs(node)) for structure, node in self._roots)
        name = self._engines.grammar.features.name
        return [name(feature) for feature in first if all(feature in arcs for arcs in others)]

    def __getitem__(self, path: str) -> Structure:
        """The value at a path such as "AGR.NUMBER"."""
        value = self
        for name in path.upper().split("."):
            if name not in value.features:
                hint = suggestion(name, value.features)
                raise KeyError(f"{value.type} has no feature {name}{hint}")
            value = Structure(self._engines, self._alternatives, path=(*value._path, name))
        return value

    def __and__(self, other: Structure | Failure | str) -> Structure | Failure:
        if isinstance(other, str):
            other = structure_of(self._engines, other)
        if not isinstance(other, Structure):
            return other
        self._require_same_lexicon(other)

        def both() -> Formula:
            return All((self._formula, other._formula))

        if self._core and other._core:
            core = self._engines.grammar.unify(self._core, other._core)
            if core and not self._engines.residues.within(core):
                return Structure(self._engines, [Description(core)], both)
        return _solved(self._engines, both())

    def __rand__(self, other: Failure | str) -> Structure | Failure:
        return self & other

    def subsumes(self, other: Structure) -> bool:
        """Whether all that satisfies `other` satisfies this."""
        from tfs.logic.negation import negate
        from tfs.logic.solver import Search

        self._require_same_lexicon(other)
        grammar = self._engines.grammar
        if self._core and other._core:
            return grammar.subsumes(self._core, other._core)
        theory = self._engines.theory
        outside = All((other._formula, negate(self._formula, grammar)))
        return not Search(theory, outside, theory.release).is_consistent()

    def tdl(self, depth: int | None = None) -> str:
        """A term that reads back to the same structure."""
        from tfs.render.tdl_text import tdl_text

        return tdl_text(self._engines.grammar, self._alternatives, path=self._path, depth=depth)

    def avm(self, depth: int | None = None) -> str:
        """The attribute-value matrix in text, `depth` features deep."""
        from tfs.render.avm_text import avm_text

        return avm_text(self._engines.grammar, self._alternatives, path=self._path, depth=depth)

    def latex(self, depth: int | None = None) -> str:
        """The attribute-value matrix for the package langsci-avm."""
        return self._matrix(depth).latex()

    def svg(self, depth: int | None = None) -> str:
        """Its attribute-value matrix as SVG, cut off below `depth` features if that is given."""
        return self._matrix(depth).svg()

    def _matrix(self, depth: int | None = None) -> Matrix:
        from tfs.render.figures import Matrix

        return Matrix.of(self._engines.grammar, self._alternatives, self.type, self._path, depth)

    def __repr__(self) -> str:
        return self.avm()

    def to_rows(self) -> list[dict[str, str]]:
        """A row for each alternative, with a column for each path to a value without features."""
        from tfs.render.flat_rows import row_of

        grammar = self._engines.grammar
        return [row_of(grammar, each, self._path) for each in self._alternatives]

    def to_json(self) -> dict[str, object]:
        """Each alternative is a list of nodes, in which a feature's value is an index."""
        from tfs.tools.outline import description_json

        grammar = self._engines.grammar
        return {
            "alternatives": [
                {"root": root, "nodes": description_json(grammar, alternative)}
                for alternative, (_, root) in zip(self._alternatives, self._roots, strict=True)
            ]
        }

    @cached_property
    def _roots(self) -> list[tuple[FeatureStructure, int]]:
        path = [self._engines.grammar.features.ids[name] for name in self._path]
        return [(each.structure, each.structure.follow(path) or 0) for each in self._alternatives]

    @property
    def _types(self) -> list[int]:
        return [structure.type_at(node) for structure, node in self._roots]

    @cached_property
    def _core(self) -> FeatureStructure | None:
        """The whole of it, if the solver has nothing to add."""
        first, *others = self._alternatives
        if others or self._path or first.defined or first.excluded or first.distinct:
            return None
        return None if self._engines.residues.within(first.structure) else first.structure

    @cached_property
    def _formula(self) -> Formula:
        from tfs.syntax.tdl import parse_term

        if self._as_written:
            return self._as_written()
        return self._engines.theory.formula(*parse_term(self.tdl(), "<structure>"))

    def _require_same_lexicon(self, other: Structure) -> None:
        if other._engines is not self._engines:
            raise TfsError("these structures come from different lexicons; load the lexicon once")


def structure_of(engines: Engines, text: str) -> Structure | Failure:
    from tfs.tools.consistency import Question

    question = Question(engines, text)
    if question.by_kernel and question.by_kernel.descriptions:
        return Structure(engines, question.by_kernel.descriptions, lambda: question.formula)
    return _solved(engines, question.formula)


def _solved(engines: Engines, formula: Formula) -> Structure | Failure:
    from tfs.logic.explanation import explain
    from tfs.tools.consistency import solve, solve_formed

    most = limit("results")
    solutions = solve_formed(engines, formula, most) or solve(engines.theory, formula, most)
    if solutions.failure is not None:
        return solutions.failure
    if not (found := solutions.descriptions):
        return explain(engines.theory, formula, engines.theory.release)
    return Structure(engines, found, lambda: formula)
