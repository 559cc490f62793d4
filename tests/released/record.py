"""Write the records of this folder. Run it from the project's root, with the release's Python:

    RELEASE/bin/python -P tests/released/record.py

`-P` keeps the checkout's own `tfs` off the path. A record changes only with a new release, so if a
test here fails, it is the code that must change.
"""

import json
import pickle
import runpy
import shutil
import tempfile
import zipfile
from contextlib import chdir
from pathlib import Path
from types import SimpleNamespace

import tfs

HERE = Path(__file__).resolve().parent
digests = SimpleNamespace(**runpy.run_path(HERE / "digests.py"))
interface = SimpleNamespace(**runpy.run_path(HERE / "interface.py"))

LEXICONS = ("english", "german", "krieger", "latin", "starter/lexicon", "turkish")
ABRIDGED = ("german", "latin", "turkish")
ROWS = 4  # about so many of each table are kept in a compiled file


def write_json(name, sections):
    """One item a line, so that the file can be searched and its changes read."""

    def lines(items):
        return ",\n".join(json.dumps({key: items[key]}, ensure_ascii=False)[1:-1] for key in items)

    text = ",\n".join(f'"{key}": {{\n{lines(items)}\n}}' for key, items in sections.items())
    (HERE / f"{name}.json").write_text(f"{{\n{text}\n}}\n", encoding="utf-8")


def write_zip(name, files):
    with zipfile.ZipFile(HERE / f"{name}.zip", "w") as archive:
        for path, data in sorted(files.items()):
            archive.writestr(zipfile.ZipInfo(path), data, zipfile.ZIP_DEFLATED, 9)


def record_lexicons(shipped):
    paths = (path.relative_to(shipped) for path in shipped.rglob("*.t[ds][lv]"))
    write_zip(
        "lexicons", {p.as_posix(): (shipped / p).read_bytes() for p in paths if p.parts[0] != "std"}
    )
    forms = {}
    for name in LEXICONS:
        lexicon = tfs.load(shipped / f"{name}.tdl")
        paradigms = digests.by_lemma(lexicon.generate(engine="automaton"))
        forms[name] = {lemma: digests.paradigm(rows) for lemma, rows in paradigms.items()}
    write_json("forms", forms)


def record_stored(shipped, scratch):
    shutil.copytree(shipped, scratch, ignore=shutil.ignore_patterns("std"))
    for table in (table for name in ABRIDGED for table in (scratch / name).glob("*.tsv")):
        lines = table.read_text(encoding="utf-8").splitlines()
        head, *rows = (line for line in lines if line.strip() and line[0] not in ";#")
        table.write_text("\n".join([head, *rows[:: len(rows) // ROWS + 1], ""]), encoding="utf-8")
    sources = [*(scratch / f"{name}.tdl" for name in (*ABRIDGED, "krieger")), *HERE.glob("*.tdl")]
    files, answers = {}, {}
    for source in sorted(sources, key=lambda path: path.name):
        compiled = tfs.load(source).compile()
        files[f"{source.stem}.tfsc"] = compiled.to_bytes()
        if source.stem != "endless":
            relation = compiled.relation()
            answers[source.stem] = {
                lemma: {
                    "forms": digests.paradigm(rows),
                    "morphs": digests.morphs(compiled, rows),
                    "alignment": digests.alignment(relation, lemma),
                }
                for lemma, rows in digests.by_lemma(compiled.generate()).items()
            }
    write_json("stored", answers)
    write_zip("stored", files | {f"{k}.pickle": pickle.dumps(v) for k, v in results().items()})


def results():
    """Files go by relative names, which the pickles keep."""
    krieger = tfs.load("krieger")
    compiled = krieger.compile("krieger.tfsc")
    Path("gold.tsv").write_text("beten\tbetst\tV;IND;SG;2;PRS\n", encoding="utf-8")
    Path("faulty.tdl").write_text("a := b.\n", encoding="utf-8")
    return {
        "lexicon": tfs.load("krieger.tfsc"),
        "compiled": compiled,
        "relation": compiled.relation(),
        "forms": krieger.generate("beten"),
        "glosses": krieger.gloss("betest"),
        "surfaces": krieger.apply("bet+st", "verb"),
        "score": krieger.test("gold.tsv"),
        "findings": tfs.load("faulty.tdl").check(),
    }


if __name__ == "__main__":
    package = Path(tfs.__file__).parent
    assert not package.is_relative_to(HERE.parents[1]), "this is the checkout, not a release"
    record_lexicons(package / "lexicons")
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        sections = ("python_names", "base_classes", "commands", "routes", "limits")
        listing = {name: getattr(interface, name)() for name in sections}
        listing["result_fields"] = interface.result_fields(interface.results(Path(folder)))
        write_json("interface", listing)
        record_stored(package / "lexicons", Path(folder) / "lexicons")
