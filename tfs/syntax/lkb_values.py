"""Evaluates the little Lisp that an LKB script needs: names, paths, lists and simple tests.

Only what is listed here has a value, and none of it can touch anything outside the reader.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from pathlib import Path

from tfs.limits import exceeded, limit
from tfs.syntax.lisp import Compound, Form, Symbol
from tfs.syntax.terms import String

Value = list[str | Path]  # nil is the empty list, and a lone name or path is a list of one

_TRUE: Value = ["t"]
# What today's LKB is built with, as far as scripts ask before they load a file of the grammar.
_FEATURES = ("lkb", "mrs", "mt", "chart-mapping", "common-lisp")


class UnknownError(Exception):
    """Only running Lisp would tell a form's value."""


def paths(value: Value, folder: Path) -> list[Path]:
    """A bare name is taken to be beside the file that gives it."""
    return [each if isinstance(each, Path) else folder / each for each in value]


class Values:
    """Works out the value of a Lisp form, or raises UnknownError if only running it would tell."""

    def __init__(self, exists: Callable[[Path], bool]) -> None:
        self.variables: dict[str, Value] = {"nil": [], "t": _TRUE, "*features*": [*_FEATURES]}
        self.left_out: list[Compound] = []  # by a #+ or a #-
        self._exists = exists
        self._steps = 0

    def of(self, form: Form, folder: Path, depth: int = 0) -> Value:
        """`folder` is that of the file in which the form stands."""
        if isinstance(form, String):
            return [form.text]
        if isinstance(form, Symbol):
            return self._of_symbol(form)
        if depth > limit("nesting"):
            raise UnknownError
        items = [*self.present(form.items)]
        if not items:
            return []
        head, rest = items[0].name if isinstance(items[0], Symbol) else "", items[1:]
        if head == "quote":
            return self._quoted(rest)
        values = (self.of(each, folder, depth + 1) for each in rest)
        if head == "and":
            return _TRUE if all(values) else []
        if head == "or":
            return next(filter(None, values), [])
        if head == "if" and len(rest) > 1:
            chosen = rest[1:2] if next(values) else rest[2:3]
            return self.of(chosen[0], folder, depth + 1) if chosen else []
        value = self._call(head, [*values], folder)
        self.charge(sum(len(str(each)) for each in value))
        return value

    def charge(self, steps: int) -> None:
        self._steps += steps
        if self._steps > limit("steps"):
            raise exceeded("steps", "the loops of this script take more than {} steps")

    def present(self, forms: list[Form]) -> Iterator[Form]:
        """The forms less those that a `#+` or `#-` leaves out."""
        for form in forms:
            while isinstance(form, Compound) and form.head in ("#+", "#-"):
                if self._holds(form.items[1]) != (form.head == "#+"):
                    self.left_out.append(form)
                    break
                form = form.items[2]
            else:
                yield form

    def _holds(self, test: Form) -> bool:
        if not isinstance(test, Compound):
            return isinstance(test, Symbol) and test.name in self.variables.get("*features*", ())
        parts = map(self._holds, test.items[1:])
        if test.head == "not":
            return not any(parts)
        return all(parts) if test.head == "and" else test.head == "or" and any(parts)

    def _of_symbol(self, symbol: Symbol) -> Value:
        if symbol.name == "*lexdb-params*":  # with no database, a script falls back on its files
            return []
        if symbol.name in self.variables:
            return self.variables[symbol.name]
        if symbol.is_constant:
            return [symbol.name]
        raise UnknownError

    def _quoted(self, forms: list[Form]) -> Value:
        if len(forms) != 1:
            raise UnknownError
        value: Value = []
        for form in self.present(forms[0].items if isinstance(forms[0], Compound) else forms):
            if isinstance(form, Compound):
                raise UnknownError
            value.append(form.text if isinstance(form, String) else form.name)
        return [] if value == ["nil"] else value

    def _call(self, head: str, values: list[Value], folder: Path) -> Value:
        flat = [each for value in values for each in value]
        match head, flat:
            case (("list" | "append" | "cons" | "#p" | "pathname" | "vsym"), _):
                return flat
            case (("this-directory" | "parent-directory"), _):
                base = folder if head == "this-directory" else folder / ".."
                return [base.joinpath(*(str(each).lstrip("/") for each in flat))]
            case "lkb-pathname", [base, name]:
                return [paths([base], folder)[0] / str(name).lstrip("/")]
            case "merge-pathnames", [name, base]:
                return [paths([base], folder)[0] / name]
            case "concatenate", ["string", *parts] if all(isinstance(p, str) for p in parts):
                return ["".join(map(str, parts))]
            case "format", [str(text), *parts] if not values[0]:
                pieces = text.replace("~A", "~a").split("~a")
                if len(pieces) == len(parts) + 1 and "~" not in "".join(pieces):
                    return ["".join(f"{a}{b}" for a, b in zip(pieces, [*parts, ""], strict=True))]
            case (("not" | "null"), _):
                return [] if flat else _TRUE
            case (("member" | "find"), [item, *others]):
                return _TRUE if item in others else []
            case "remove", [item, *others]:
                return [each for each in others if each != item]
            case "boundp", [name] if name in self.variables or name == "*lexdb-params*":
                return _TRUE
            case "probe-file", [Path() as path]:
                return flat if self._exists(path) else []
            case "lkb-version-after-p", _:
                return _TRUE
        raise UnknownError
