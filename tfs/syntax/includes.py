"""Follows the `:include` lines of a top file, and reads all the files into one document."""

from __future__ import annotations

import os
from collections.abc import Iterator
from dataclasses import dataclass, field
from hashlib import sha256
from pathlib import Path
from typing import TYPE_CHECKING
from unicodedata import normalize

from tfs.errors import Location, Message, TfsError, suggestion
from tfs.shipped import shipped_folder
from tfs.syntax.collector import collector_paused
from tfs.syntax.decoding import decode, read_bytes, unsaved
from tfs.syntax.document import Conflicts, Document, LetterSet
from tfs.syntax.editions import first_editions, in_its_edition
from tfs.syntax.quick_checks import drop_quick_checks
from tfs.syntax.scripts import is_lexc
from tfs.syntax.segments import read_segments, shared_columns
from tfs.syntax.settings import Load, Setting, is_configuration, read_settings
from tfs.syntax.source import Source
from tfs.syntax.tables import TABLE_SUFFIXES, is_table, read_table
from tfs.syntax.tdl import Begin, End, Include, Statement, statements
from tfs.syntax.terms import Definition

if TYPE_CHECKING:
    from tfs.syntax.lkb_script import Script

_RULE_FILES = (".twolc", ".twol")
_LEXC_FILES = (".lexc",)
_OUTSIDE = Begin(":type", None, 0)
_SETTINGS = Begin(":config", None, 0)
_LISP = Begin(":lisp", None, 0)


def load_document(lexicon: str | os.PathLike[str]) -> Document:
    """Read a path or a shipped name. Only a top file that cannot be read raises an error."""
    name = os.fspath(lexicon)
    digests: dict[Path, str] = {}
    # A name with a dot is a path: a missing german.tdl must not become the shipped lexicon.
    top = _find(name, [Path()] if "." in name else [Path(), shipped_folder()], digests)
    if top is None:
        raise _no_lexicon(name)

    def load(*shipped: Path) -> Document:
        return _Loader(Document(top, digests=dict(digests)), [*shipped, shipped_folder()]).load()

    with collector_paused():
        return in_its_edition(load(), load)


def _no_lexicon(name: str) -> TfsError:
    shipped = sorted(path.stem for path in shipped_folder().glob("*.tdl"))
    if os.path.isdir(name):  # noqa: PTH112
        usual = [Path(name, top) for top in ("ace/config.tdl", "lkb/script", "script")]
        hint = next((f", such as {top}" for top in usual if top.is_file()), "")
        return TfsError(
            f"this is a folder; name the grammar's top file in it{hint}", Location(name)
        )
    listed = f"; the shipped lexicons are {', '.join(shipped)}" if shipped else ""
    hint = suggestion(name, [*shipped, *_neighbours(Path(), name)]) or listed
    return TfsError(f"there is no file or shipped lexicon {name!r}{hint}")


def _find(name: str, folders: list[Path], digests: dict[Path, str]) -> Path | None:
    """The first file of that name, noting the places where a new file would take its place."""
    suffix = Path(name).suffix.lower()
    known = suffix in (".tdl", *TABLE_SUFFIXES, *_RULE_FILES, *_LEXC_FILES)
    spellings = [name] if known else [name, f"{name}.tdl"] if suffix else [f"{name}.tdl", name]
    if "\\" in name:  # written on Windows
        spellings += [spelling.replace("\\", "/") for spelling in spellings]
    if (decomposed := normalize("NFD", name)) != name:  # as a Mac may have named the file
        spellings += [spelling.replace(name, decomposed) for spelling in spellings]
    for folder in folders:
        for spelling in spellings:
            path = folder / spelling
            # Unlike Path's methods, these take an impossible name for a missing file.
            is_file = os.path.exists(path) and not os.path.isdir(path)  # noqa: PTH110, PTH112
            if is_file or unsaved(path):
                return _shortened(path)
            digests.setdefault(path.absolute(), "")
    return None


def included_file(name: str, includer: str) -> Path | None:
    """The file that an `:include` names, for an editor to open."""
    found = (_find(name, [folder], {}) for folder in (Path(includer).parent, shipped_folder()))
    return next((path for path in found if path and path != Path(includer)), None)


def _shortened(path: Path) -> Path:
    """`ace/../top.tdl` as `top.tdl`, unless a link makes that another file."""
    short = Path(os.path.normpath(path))
    return short if short.parent.resolve() == path.parent.resolve() else path


def _neighbours(folder: Path, name: str) -> list[str]:
    """The names that could have been meant by one that is not in `folder`."""
    parent = Path(name).parent
    try:
        files = [path.name for path in (folder / parent).iterdir()]
    except (OSError, ValueError):
        return []
    return [
        (parent / (file if Path(name).suffix else file.removesuffix(".tdl"))).as_posix()
        for file in files
        if file.lower().endswith((".tdl", *TABLE_SUFFIXES, *_RULE_FILES, *_LEXC_FILES))
    ]


def _keep_names_apart(document: Document) -> None:
    """In the LKB a root or a tree's label may have an entry's name, and does not replace it."""
    marked = {each.key for each in document.definitions if each.status}
    kept = []
    for each in document.definitions:
        if each.instance and not each.status and each.key in marked:
            text = f"{each.name} is passed over here, since an entry or a rule has that name"
            document.messages.append(Message(text, each.location, "notice"))
        else:
            kept.append(each)
    document.definitions[:] = kept


@dataclass(slots=True)
class _OpenFile:
    path: Path
    source: Source
    statements: Iterator[Statement | Setting | Load | Message]
    inherited: Begin
    environments: list[Begin] = field(default_factory=list)

    @property
    def environment(self) -> Begin:
        return self.environments[-1] if self.environments else self.inherited


class _Loader:
    def __init__(self, document: Document, shipped: list[Path]) -> None:
        self.document = document
        self.shipped = shipped  # the folders in which to look for a shipped lexicon
        self.open_files: dict[Path, _OpenFile] = {}  # by real path, the innermost last
        self.seen: set[Path] = set()
        self.script: Script | None = None

    def load(self) -> Document:
        top = self.document.top
        self.enter(top, self.read(top), _OUTSIDE)
        while self.open_files:
            self.continue_reading(next(reversed(self.open_files.values())))
        drop_quick_checks(self.document)
        if self.script:
            _keep_names_apart(self.document)
        if len(self.document.segment_tables) > 1:
            self.document.messages += shared_columns(self.document.definitions)
        return self.document

    def read(self, path: Path) -> Source:
        data = read_bytes(path)
        self.document.digests[path.absolute()] = sha256(data).hexdigest()
        return Source(str(path), decode(data, str(path)))

    def enter(self, path: Path, source: Source, environment: Begin) -> None:
        real = path.resolve()
        self.seen.add(real)
        if environment.kind == ":lisp" and self.script:
            self.open_files[real] = _OpenFile(path, source, self.script.lisp_steps(source), _LISP)
        elif path.suffix.lower() in _LEXC_FILES or is_lexc(source):
            self.document.lexc_files.append(source)
        elif script := self.script_in(path, source):
            self.script = script
            self.open_files[real] = _OpenFile(path, source, script.steps(), _LISP)
        elif path.suffix.lower() in (*TABLE_SUFFIXES, ".txt") and (
            segments := read_segments(source)
        ):
            self.document.segment_tables.append(segments)
            self.open_files[real] = _OpenFile(path, segments, statements(segments), _OUTSIDE)
        elif is_table(source):
            table, messages = read_table(source)
            self.document.tables += [table] if table else []
            self.document.messages += messages
        elif path.suffix.lower() in _RULE_FILES:
            self.document.rule_files.append(source)
        elif environment is _SETTINGS or is_configuration(source):
            self.open_files[real] = _OpenFile(path, source, read_settings(source), _SETTINGS)
        else:
            self.open_files[real] = _OpenFile(path, source, statements(source), environment)

    def continue_reading(self, file: _OpenFile) -> None:
        """Read up to what may open another file, or else to the end."""
        document = self.document
        for statement in file.statements:
            if isinstance(statement, Definition):
                kind, statement.status, _ = file.environment
                statement.instance = kind == ":instance"
                document.definitions.append(statement)
            elif isinstance(statement, Include):
                self.include(statement, file, file.environment)
                return
            elif isinstance(statement, Load):
                self.load_for_script(statement, file)
                return
            elif isinstance(statement, Setting):
                self.configure(statement, file)
                return
            elif isinstance(statement, Message):
                document.messages.append(statement)
            elif isinstance(statement, Begin):
                file.environments.append(statement)
            elif isinstance(statement, End):
                self.end(statement, file)
            elif isinstance(statement, LetterSet):
                document.letter_sets.append(statement)
            else:
                document.messages.append(statement.error.message)
                document.unread.update([statement.key] if statement.key else [])
        for kind, _, at in file.environments:
            text = f"this :begin is never ended, so it ends with its file; add :end {kind}. there"
            document.messages.append(Message(text, file.source.locate(at), "warning"))
        self.open_files.popitem()

    def configure(self, setting: Setting, file: _OpenFile) -> None:
        key, values, at = setting
        if key == "irregular-forms":
            folder = Path() if file.environment is _LISP else file.path.parent
            values = [str(_shortened(folder / name)) for name in values]
        self.document.settings[key] = values
        if key == "grammar-top":
            self.include(Include(" ".join(values), at), file, _OUTSIDE)

    def script_in(self, path: Path, source: Source) -> Script | None:
        if path.suffix.lower() in (".tdl", *TABLE_SUFFIXES, *_RULE_FILES):
            return None
        from tfs.syntax.lkb_script import Script, is_script

        return Script(source, self.exists) if is_script(source) else None

    def exists(self, path: Path) -> bool:
        """For a script that asks. The answer is noted, so that the cache sees it change."""
        if not os.path.isfile(path):  # noqa: PTH113
            self.document.digests.setdefault(path.absolute(), "")
            return os.path.isdir(path)  # noqa: PTH112
        self.document.digests[path.absolute()] = sha256(read_bytes(path)).hexdigest()
        return True

    def load_for_script(self, load: Load, file: _OpenFile) -> None:
        """A script gives whole paths, and a file of Lisp that is missing does not stop it."""
        path, kind, at, optional = load
        if kind != ":lisp":
            environment = (
                Begin(":type", None, 0) if kind == ":type" else Begin(":instance", kind, 0)
            )
            self.include(Include(str(path), at), file, environment, [Path()])
            return
        try:
            if not self.exists(path):
                if not optional:
                    raise TfsError(f"there is no file {os.path.normpath(path)}")
            elif path.resolve() not in self.seen:
                path = _shortened(path)
                self.enter(path, self.read(path), _LISP)
        except TfsError as error:
            text = f"{error.message.text}; any settings in it are left out"
            place = error.message.location or file.source.locate(at)
            self.document.messages.append(Message(text, place, "warning"))

    def end(self, end: End, file: _OpenFile) -> None:
        if not file.environments:
            self.report(f"this :end has no :begin {end.kind}. before it in the file", file, end.at)
        elif (begin := file.environments.pop()).kind != end.kind:
            line = file.source.locate(begin.at).line
            self.report(f"expected :end {begin.kind}. for the :begin on line {line}", file, end.at)

    def include(
        self,
        include: Include,
        file: _OpenFile,
        environment: Begin,
        folders: list[Path] | None = None,
    ) -> None:
        name, at, _ = include
        where = "" if folders else " beside this one or among the shipped lexicons"
        folders = folders or [file.path.parent, *self.shipped]
        path = _find(name, folders, self.document.digests)
        if path and path.resolve() == file.path.resolve():
            # A user's german.tdl may well extend the shipped lexicon of that name.
            path = _find(name, folders[1:], self.document.digests) or path
        path = path or _find(name, [first_editions()], {})  # a part that has since been renamed
        if path is None:
            hint = suggestion(name, [n for folder in folders for n in _neighbours(folder, name)])
            text = f"there is no file {name!r}{where}"
            self.report(text + hint, file, at)
            self.document.missing.append(name)
        elif (real := path.resolve()) in self.open_files:
            chain = list(self.open_files)
            cycle = " includes ".join(link.name for link in [*chain[chain.index(real) :], real])
            self.report(f"the includes form a cycle: {cycle}; remove one of them", file, at)
        elif real not in self.seen:
            try:
                self.enter(path, self.read(path), environment)
            except TfsError as error:
                self.seen.add(real)
                self.document.missing.append(name)
                self.document.messages.append(error.message)
        if path:
            self.note_conflicts(include, path, file)

    def note_conflicts(self, include: Include, path: Path, file: _OpenFile) -> None:
        """A rule file is read once, so all that include it must agree on its conflicts."""
        word, at = include.conflicts, include.at
        if path.suffix.lower() not in _RULE_FILES:
            if word:
                self.report(":conflicts is for a twolc file; remove it here", file, at)
            return
        if word not in (None, "resolve", "keep"):
            self.report(f"expected resolve or keep after :conflicts, but found {word}", file, at)
            return
        wanted: Conflicts = "keep" if word == "keep" else "resolve"
        for source in self.document.rule_files:
            if Path(source.name).resolve() == path.resolve():
                first = self.document.conflicts.setdefault(source.name, wanted)
                if first != wanted:
                    text = f"this file is already included with :conflicts {first}; say so here too"
                    self.report(text, file, at)

    def report(self, text: str, file: _OpenFile, at: int) -> None:
        self.document.messages.append(Message(text, file.source.locate(at)))
