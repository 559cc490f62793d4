"""Features, the types that introduce them, and those that list notation stands for."""

from __future__ import annotations

from collections.abc import Container, Mapping
from typing import NamedTuple

from tfs.logic.hierarchy import Hierarchy


class Features:
    """Features are numbers. An open one belongs to no declared type: any node may bear it."""

    def __init__(self, names: list[str], introducers: list[int], open_from: int) -> None:
        self.names = names
        self.introducers = introducers
        self.open_from = open_from  # the open features come last
        self.ids = {name: feature for feature, name in enumerate(names)}

    def find(self, name: str) -> int | None:
        """The feature with this name in upper case."""
        return self.ids.get(name)

    def name(self, feature: int) -> str:
        return self.names[feature]

    def introducer(self, feature: int) -> int:
        return self.introducers[feature]


_LIST_FEATURES = {  # the settings that may rename them, as an LKB script's globals do
    "list-head": "FIRST",
    "list-tail": "REST",
    "diff-list-list": "LIST",
    "diff-list-last": "LAST",
}


class Lists(NamedTuple):
    """The types and features of lists, each None if the grammar lacks it."""

    list: int | None
    cons: int | None
    null: int | None
    diff_list: int | None
    first: int | None
    rest: int | None
    list_feature: int | None
    last: int | None


def list_type_keys(settings: Mapping[str, list[str]], declared: Container[str]) -> dict[str, str]:
    """The grammar's names for `list`, `cons`, `null` and `diff-list`, where it has them."""
    keys = {}
    for role in ("list", "cons", "null", "diff-list"):
        chosen = [name.lower() for name in settings.get(f"{role}-type", [])]
        for key in (*chosen, f"*{role}*", role):
            if key in declared:
                keys[role] = key
                break
    return keys


def find_lists(
    settings: Mapping[str, list[str]], hierarchy: Hierarchy, features: Features
) -> Lists:
    keys = list_type_keys(settings, hierarchy.ids)
    types = [hierarchy.find(keys.get(role, "")) for role in ("list", "cons", "null", "diff-list")]
    first, rest, items, last = (
        features.find(".".join(settings.get(setting) or [usual]).upper())
        for setting, usual in _LIST_FEATURES.items()
    )
    if types[1] is None and first is not None and "list-head" in settings:
        types[1] = features.introducer(first)  # the LKB needs no name for the type of a cell
    return Lists(types[0], types[1], types[2], types[3], first, rest, items, last)
