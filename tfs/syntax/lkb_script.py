"""The LKB's `script`, read as a list of files to load and of settings. No Lisp is run.

    (lkb-load-lisp (this-directory) "globals.lsp")
    (read-tdl-lex-file-aux (lkb-pathname (parent-directory) "lexicon.tdl"))

The first form has the settings in `globals.lsp` read, under the names that ACE has for them. The
second is what `:include "../lexicon".` is among instances of status `lex-entry`. A form that is not
understood is *passed over* and named: in a notice, or in a warning if words may depend on it.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from pathlib import Path

from tfs.errors import Message, TfsError
from tfs.syntax.lisp import Compound, Form, Symbol, read_forms
from tfs.syntax.lkb_values import UnknownError, Value, Values, paths
from tfs.syntax.settings import Load, Setting
from tfs.syntax.source import Source

_STATUSES = {  # what each form loads: types, or instances of a status or of none
    "read-tdl-type-files-aux": ":type",
    "read-tdl-type-file-aux": ":type",
    "read-tdl-leaf-type-file-aux": ":type",
    "read-tdl-leaf-type-files-aux": ":type",
    "read-cached-leaf-types-if-available": ":type",
    "read-tdl-lex-file-aux": "lex-entry",
    "read-tdl-lex-files-aux": "lex-entry",
    "read-cached-lex-if-available": "lex-entry",
    "read-cached-sublex-if-available": "lex-entry",
    "read-tdl-grammar-file-aux": "rule",
    "read-tdl-lex-rule-file-aux": "lex-rule",
    "read-morph-file-aux": "lex-rule",
    "read-token-mapping-file-aux": "token-mapping-rule",
    "read-lexical-filtering-file-aux": "lexical-filtering-rule",
    "read-post-generation-mapping-file-aux": "post-generation-mapping-rule",
    "read-tdl-psort-file-aux": None,
    "read-tdl-start-file-aux": None,
    "read-tdl-parse-node-file-aux": None,
}
_SETTINGS = {
    "*toptype*": "top-type",
    "*orth-path*": "orth-path",
    "*list-type*": "list-type",
    "*empty-list-type*": "null-type",
    "*non-empty-list-type*": "cons-type",
    "*diff-list-type*": "diff-list-type",
    "*list-head*": "list-head",
    "*list-tail*": "list-tail",
    "*diff-list-list*": "diff-list-list",
    "*diff-list-last*": "diff-list-last",
    "*deleted-daughter-features*": "deleted-daughters",
    "*lex-rule-suffix*": "irregular-form-rule-suffix",
    "*maximal-lex-rule-applications*": "maximal-lex-rule-applications",
}
_ASSIGNMENTS = ("setf", "setq", "defparameter", "def-lkb-parameter", "defvar", "defconstant")
_PATH_NOTATION = re.compile(
    r"read-(type|leaf-type|lex|grammar|lex-rule|psort|parse-node)-files?-aux"
)
_LOADS = r"read-tdl-[\w-]+|read-cached-[\w-]+|read-morph-file-aux|load-irregular-spellings"
_SIGN = re.compile(rf"(?im)^[^;\n\"]*\(\s*(\w+::?)?({_LOADS}|lkb-load-lisp|read-type-files?-aux)")
_MATTERS = re.compile(rf"(?i){_LOADS}|load-lexdb")
_WORTH_READING = re.compile(
    rf"(?i){_LOADS}|lkb-load-lisp|\*features\*|{'|'.join(map(re.escape, _SETTINGS))}"
)


Step = Load | Setting | Message


def is_script(source: Source) -> bool:
    return bool(_SIGN.search(source.text))


class Script:
    """A script and the Lisp files that it loads, which share their variables."""

    def __init__(self, source: Source, exists: Callable[[Path], bool]) -> None:
        self._top = source
        self._values = Values(exists)
        self._passed: dict[str, list[int]] = {}  # the script's own forms, by name, with their lines
        self._lisp_files: list[str] = []
        self._irregulars: list[str] = []
        self._has_types = False

    def steps(self) -> Iterator[Step]:
        top = self._top
        try:
            yield from self._file(top)
        except TfsError as error:
            yield Message(error.message.text, error.message.location or top.locate(0))
            return
        yield Setting("irregular-forms", self._irregulars, 0)
        if not self._has_types:
            text = "this script loads no types; name their files in read-tdl-type-files-aux"
            yield Message(text, top.locate(0))
        passed = [
            f"{name} (line{'s' * (len(lines) > 1)} {', '.join(map(str, lines))})"
            for name, lines in self._passed.items()
        ]
        if self._lisp_files:
            passed.append(f"all but the settings and load forms of {', '.join(self._lisp_files)}")
        if passed:
            text = f"no Lisp is run, so these are passed over: {'; '.join(passed)}"
            yield Message(text, top.locate(0), "notice")

    def lisp_steps(self, source: Source) -> Iterator[Step]:
        """Those of a file that the script loads. Most hold only functions, and are not parsed."""
        self._lisp_files.append(Path(source.name).name)
        try:
            yield from self._file(source) if _WORTH_READING.search(source.text) else ()
        except TfsError as error:
            text = f"{error.message.text}. The rest of this file is passed over"
            yield Message(text, error.message.location or source.locate(0), "warning")

    def _file(self, source: Source) -> Iterator[Step]:
        for form in read_forms(source):
            yield from self._body([form], source)

    def _body(self, forms: list[Form], source: Source) -> Iterator[Step]:
        values = self._values
        for form in values.present(forms):
            values.charge(1)
            self._note_left_out(source)
            if isinstance(form, Compound):
                try:
                    yield from self._form(form, source)
                except UnknownError:
                    self._pass_over(form, source)
                    yield from _warning(form, source)
        self._note_left_out(source)

    def _note_left_out(self, source: Source) -> None:
        for form in self._values.left_out:
            self._pass_over(form, source)
        self._values.left_out.clear()

    def _pass_over(self, form: Compound, source: Source) -> None:
        if source is self._top:
            lines = self._passed.setdefault(_title(form, source), [])
            lines += {source.locate(form.at).line}.difference(lines)

    def _form(self, form: Compound, source: Source) -> Iterator[Step]:
        head, values, folder = form.head, self._values, Path(source.name).parent
        rest = [*values.present(form.items[1:])]

        self._note_left_out(source)

        def value(form: Form) -> Value:
            found = values.of(form, folder)
            self._note_left_out(source)
            return found

        match head, rest:
            case (("progn" | "time"), _):
                yield from self._body(rest, source)
            case (("eval-when" | "with-package" | "without-package-locks"), [_, *body]):
                yield from self._body(body, source)
            case "if", [test, *branches]:
                yield from self._body(branches[:1] if value(test) else branches[1:], source)
            case (("when" | "unless"), [test, *body]):
                yield from self._body(body if bool(value(test)) == (head == "when") else [], source)
            case "cond", _:
                clauses = (each.items for each in rest if isinstance(each, Compound) and each.items)
                yield from self._body(next((c[1:] for c in clauses if value(c[0])), []), source)
            case (("let" | "let*"), [Compound(bindings), *body]):
                pairs = [each.items for each in bindings if isinstance(each, Compound)]
                yield from self._bound(pairs, body, source)
            case ("dolist", [Compound([Symbol(name), items]), *body]) | (
                "loop",
                [Symbol("for"), Symbol(name), Symbol("in"), items, Symbol("do"), *body],
            ):
                for item in value(items):
                    values.variables[name] = [item]
                    yield from self._body(body, source)
            case _, [Symbol(), _, *_] if head in _ASSIGNMENTS:
                yield from self._assign(rest if head.startswith("set") else rest[:2], form, source)
            case (("push" | "pushnew"), [item, Symbol(name) as variable]):
                values.variables[name] = [*value(item), *value(variable)]
            case (("lkb-load-lisp" | "load-lkb-preferences"), [base, file, *others]):
                optional = head != "lkb-load-lisp" or bool(others and value(others[0]))
                for base_path, leaf in zip(paths(value(base), folder), value(file), strict=False):
                    yield Load(base_path / str(leaf).lstrip("/"), ":lisp", form.at, optional)
            case "load", [file, *_]:
                yield from (Load(p, ":lisp", form.at, True) for p in paths(value(file), folder))
            case "load-irregular-spellings", [files]:
                self._irregulars += map(str, paths(value(files), folder))
            case _, [first, *others] if head in _STATUSES:
                kind = _STATUSES[head]
                if head == "read-cached-sublex-if-available" and others:
                    # The LKB takes the sub-lexicon of this name for its generic entries.
                    kind = "generic-lex-entry" if value(first) == ["gle"] else kind
                    first = others[0]
                self._has_types |= kind == ":type"
                yield from (Load(path, kind, form.at) for path in paths(value(first), folder))
            case _ if _PATH_NOTATION.fullmatch(head):
                self._has_types = True
                text = f"{head} loads a file in the LKB's old path notation; only TDL is read"
                yield Message(text, source.locate(form.at))
            case _:
                raise UnknownError

    def _bound(self, pairs: list[list[Form]], body: list[Form], source: Source) -> Iterator[Step]:
        variables = self._values.variables
        names = [pair[0].name for pair in pairs if len(pair) == 2 and isinstance(pair[0], Symbol)]
        if len(names) < len(pairs):
            raise UnknownError
        before = {name: variables[name] for name in names if name in variables}
        for name, pair in zip(names, pairs, strict=True):
            self._set(name, pair[1], source)
        yield from self._body(body, source)
        for name in names:
            variables.pop(name, None)
        variables.update(before)

    def _assign(self, pairs: list[Form], form: Compound, source: Source) -> Iterator[Step]:
        for target, written in zip(pairs[::2], pairs[1::2], strict=False):
            name = target.name if isinstance(target, Symbol) else ""
            value = self._set(name, written, source)
            self._note_left_out(source)
            if name in _SETTINGS and value is not None:
                yield Setting(_SETTINGS[name], [*map(str, value)], form.at)
            elif name in _SETTINGS:
                text = f"the value of {name} is passed over, since no Lisp is run; write it out"
                yield Message(text, source.locate(written.at), "warning")
            elif name == "*string-type*" and value != ["string"]:
                text = "*string-type* is passed over: the type of all strings is always string"
                yield Message(text, source.locate(written.at), "warning")
            elif name not in ("*features*", "*grammar-directory*"):
                self._pass_over(form, source)

    def _set(self, name: str, form: Form, source: Source) -> Value | None:
        try:
            value = self._values.of(form, Path(source.name).parent)
        except UnknownError:
            if name != "*features*":
                self._values.variables.pop(name, None)
            return None
        self._values.variables[name] = value
        return value


def _title(form: Compound, source: Source) -> str:
    """A form's name as it is written, with the variable that it sets or the test that it has."""
    words: list[Form] = form.items[:1]
    if form.head in ("#+", "#-") or form.head in _ASSIGNMENTS:
        words = form.items[:2]
    ends = [word.end for word in words if isinstance(word, Symbol | Compound)]
    written = source.text[words[0].at : max(ends)] if ends else "()"
    return " ".join(written.split())


def _warning(form: Compound, source: Source) -> Iterator[Message]:
    """If a form that is passed over would load a part of the grammar, or change a setting."""
    nodes = [form] if form.head not in ("defun", "defmacro", "defmethod") else []
    for node in nodes:
        sets = node.head in _ASSIGNMENTS and any(
            isinstance(each, Symbol) and each.name in _SETTINGS for each in node.items[1:2]
        )
        if sets or _MATTERS.match(node.head):
            text = (
                f"this {_title(node, source)} is passed over, since it depends on Lisp being run, "
                "so a part of the grammar may be missing; write it as a plain form"
            )
            yield Message(text, source.locate(node.at), "warning")
            return
        nodes += [each for each in node.items if isinstance(each, Compound)]
