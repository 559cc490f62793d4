"""What a compiled lexicon answers for a grammar of lexical rules, beyond plain lookup."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING

from tfs.automata.ambiguity import Link, unambiguous
from tfs.automata.lookup import Strings
from tfs.compiler import tfsc
from tfs.compiler.chains.analysis import ChainTable
from tfs.errors import Location
from tfs.forms import Form, Forms
from tfs.words.delphin.affixes import fold
from tfs.words.delphin.names import no_depth, rules_named

if TYPE_CHECKING:
    from tfs.compiler.chains.generation import Generator
    from tfs.compiler.gloss import Gloss
    from tfs.compiler.product import Product
    from tfs.compiler.table.flattening import Output


class Chains:
    """`product` reads the stored graph, which analysis does without."""

    def __init__(
        self, image: tfsc.Image, product: Callable[[], Product], location: Location | None
    ) -> None:
        self._image = image
        self._product = product
        self._location = location
        self._table = ChainTable(image)
        self._lemmas, self._tags = Strings(image.lemmas), tfsc.unpack(image.tags)

    def analyze(self, word: str, key: str) -> Forms:
        rows, more = self._table.chains(key, word)
        lemma, tag = self._lemmas.get, self._tags.__getitem__
        return Forms((Form(lemma(n), word, tuple(map(tag, rules))) for n, rules in rows), more)

    def glosses(self, rows: Iterable[Form]) -> list[Gloss]:
        return [gloss for row in rows if (gloss := self.generator.gloss(row))]

    def paradigms(
        self, lemma: str | None, tags: str | Iterable[str] | None, depth: int | None
    ) -> Iterator[Forms]:
        no_depth(depth, self._location)
        wanted, generator = rules_named(tags, self._tags), self.generator
        told: set[str | None] = set()
        return (generator.forms(entry, wanted, told) for entry in generator.entries(lemma))

    def transducer(
        self, has_flags: bool, depth: int | None
    ) -> tuple[list[list[Link]], list[Output]]:
        """The table ignores case, and a transducer should write each form as it is spelled."""
        from tfs.compiler.chains.flattening import flattened_chains
        from tfs.compiler.table.building import build_table

        no_depth(depth, self._location)
        image, product, _ = self._image, self._product(), self.generator
        if any(symbol != fold(symbol) for symbol in product.symbols):
            image = build_table(product, is_caseless=False)
        links, outputs = flattened_chains(image, has_flags)
        # Only sound rules give one analysis several paths, as when they insert at a junction.
        return unambiguous(links.__getitem__) if product.formed_rules else links, outputs

    @cached_property
    def generator(self) -> Generator:
        from tfs.compiler.chains.generation import Generator

        try:
            return Generator(self._product())
        except (ValueError, LookupError) as error:
            reason = "the section graph is not one of lexical rules"
            raise tfsc.damaged(reason, self._location) from error
