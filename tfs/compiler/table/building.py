"""Compile a word graph: its lookup table, and the sections of the file that hold both."""

from __future__ import annotations

from array import array
from itertools import accumulate, pairwise
from unicodedata import category, normalize

from tfs.automata.lookup_builder import TableBuilder
from tfs.automata.sorting import Sorted
from tfs.compiler import tfsc
from tfs.compiler.listing import CellOrder
from tfs.compiler.product import Product
from tfs.compiler.storage import store
from tfs.compiler.table.machine import Machine
from tfs.compiler.table.steps import Steps
from tfs.compiler.tfsc import Image, pack
from tfs.errors import TfsError
from tfs.limits import exceeded, limit
from tfs.words.graph import WordClass

_SLICE = 200_000  # moves between two chances for Ctrl-C
_WORK_PER_STATE = 50


def build_image(product: Product) -> Image:
    image = build_table(product, is_caseless=product.graph.chains is not None)
    store(product, image)
    return image


def build_table(product: Product, *, is_caseless: bool) -> Image:
    """The sections that lookup needs."""
    classes = product.graph.classes
    for word_class in classes:
        _require_text(word_class)
    image = Image()
    image.lemmas, image.entries = Sorted(b"".join(pack(c.lemmas) for c in classes)).distinct()
    edges = accumulate((len(word_class.lemmas) for word_class in classes), initial=0)
    steps = Steps(product, [image.entries[start:end] for start, end in pairwise(edges)])
    letters = "".join(product.symbols)
    decomposed = any(map(may_join, letters))
    cells = CellOrder(product).complete()
    machine = Machine(steps, cells, decomposed, is_caseless)
    image.table = _table(steps, machine)
    image.events = machine.events
    image.tags = pack(product.graph.tags)
    image.cells = pack([] if steps.has_events else [";".join(tags) for tags in cells])
    is_doubtful = any(each.start.doubt for each in product.every_inflection())
    image.flags = array("i", [tfsc.DECOMPOSED * decomposed | tfsc.DOUBTFUL * is_doubtful])
    if bounds := product.graph.chains:
        image.flags[0] |= tfsc.CHAINS
        image.flags.extend((bounds.rules, bounds.affixes, *sorted(bounds.affixing)))
    alphabet = normalize("NFD", letters) if decomposed else letters
    image.alphabet = array("i", sorted(set(map(ord, alphabet))))
    return image


def _table(steps: Steps, machine: Machine) -> array[int]:
    builder = TableBuilder(machine.expand)
    for trie in steps.tries:
        keys, trie.keys = b"".join(trie.keys), []
        machine.roots[trie] = builder.add(keys, trie.endings, trie.lemmas, Sorted(keys).order)
    # The limit is on growth: the states that merely spell the stems are the user's own data.
    most = limit("states") + builder.nodes
    while True:
        unfinished = builder.advance(_SLICE)
        if builder.states > most or builder.work > _WORK_PER_STATE * most:
            raise exceeded("states", "the lexicon's forms need more than {} states")
        if not unfinished:
            return builder.finish()


def _require_text(word_class: WordClass) -> None:
    try:
        for column in (*word_class.strings, *word_class.slots):
            "".join(column).encode()
    except UnicodeEncodeError as error:
        raise TfsError(
            f"an entry of {word_class.name} holds U+{ord(error.object[error.start]):X}, "
            "which is not a character; take it out",
            word_class.location,
        ) from error


def may_join(letter: str) -> bool:
    """Whether NFC may merge it with the letter before: marks, and Hangul's vowels and finals."""
    return category(letter).startswith("M") or "\u1160" <= letter <= "\u11ff"
