import random

import pytest

from tfs.automata.sorting import Sorted
from tfs.compiler.tfsc import pack, unpack


@pytest.mark.parametrize("size", [0, 1, 24, 25, 3000])
def test_the_order_is_that_of_code_points(size):
    chance = random.Random(size)
    strings = ["".join(chance.choices("\0abö€𝔸", k=chance.randint(0, 6))) for _ in range(size)]
    found = Sorted(pack(strings))
    assert [strings[index] for index in found.order] == sorted(strings)
    text, ranks = found.distinct()
    distinct = unpack(text)
    assert distinct == sorted(set(strings))
    assert [distinct[rank] for rank in ranks] == strings
