from hashlib import sha256

import pytest

from tfs.errors import TfsError
from tfs.syntax import includes
from tfs.syntax.includes import load_document
from tfs.syntax.irregulars import read_irregulars


@pytest.fixture
def load(tmp_path, monkeypatch):
    """load({name: text}) writes the files and reads the first."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(includes, "shipped_folder", lambda: tmp_path / "shipped")

    def write_and_load(files, top=None):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text, encoding="utf-8")
        return load_document(top or next(iter(files)))

    return write_and_load


def names(document):
    return [definition.name for definition in document.definitions]


def test_environments_nest_and_includes_inherit_them(load):
    top = """a := t. :begin :instance :status Lex-Entry. :include "sub/b".
        :begin :type. d := t. :end :type. e := t. :end :instance. f := t."""
    document = load(
        {"top.tdl": top, "sub/b.tdl": ':include "c.tdl". b := t.', "sub/c.tdl": "c := t."}
    )
    assert document.messages == []
    assert names(document) == list("acbdef")
    assert {d.name for d in document.definitions if d.instance} == set("bce")
    assert {d.name for d in document.definitions if d.status == "lex-entry"} == set("bce")


def test_shipped_files_are_read_once_and_places_sought_are_noted(load, tmp_path):
    files = {"top.tdl": ':include "std/a". :include "std/a.tdl".', "shipped/std/a.tdl": "a := t."}
    document = load(files)
    assert names(document) == ["a"]
    assert document.digests[tmp_path / "std/a.tdl"] == ""
    assert document.digests[tmp_path / "shipped/std/a.tdl"] == sha256(b"a := t.").hexdigest()


def test_a_file_may_extend_the_shipped_lexicon_of_its_name(load):
    files = {"german.tdl": ':include "german". b := a.', "shipped/german.tdl": "a := t."}
    assert names(load(files)) == ["a", "b"]


@pytest.mark.parametrize("name", ["germen", "german.tdl"])
def test_an_unknown_lexicon_gets_a_suggestion(load, name):
    with pytest.raises(TfsError, match="did you mean german"):
        load({"shipped/german.tdl": ""}, name)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (':include "other".', "top.tdl includes other.tdl includes top.tdl"),
        (':include "othre".', "did you mean other?"),
        (f':include "{"x" * 5000}".', "there is no file"),
        (':include "".', "there is no file"),
        (":begin :type.", "add :end :type."),
        (":end :type.", "has no :begin"),
        (":begin :type. :end :instance.", "expected :end :type."),
    ],
    ids=range(7),
)
def test_faults_are_messages(load, text, words):
    document = load({"top.tdl": f"{text} a := t.", "other.tdl": ':include "top".'})
    assert [words in message.text for message in document.messages] == [True]
    assert names(document) == ["a"]


def test_tables_rule_files_and_unread_definitions(load):
    top = ':include "e.csv". :include "r.twolc". Broken := [.'
    document = load({"top.tdl": top, "e.csv": "type,lemma\nv,go\n", "r.twolc": "Alphabet a ;"})
    assert document.tables[0].columns == [["go"]]
    assert document.rule_files[0].text == "Alphabet a ;"
    assert document.unread == {"broken"}


def test_an_ace_configuration(load):
    config = """;; settings
        grammar-top := "../top.tdl".
        version := ../Version.lsp.
        semantics-path := SYNSEM LOCAL CONT.  ; a path
        list-type := *list*.
        deleted-daughters :=
          ARGS HD-DTR.
        mrs-deleted-roles := ."""
    document = load({"ace/config.tdl": config, "top.tdl": "a := t."})
    assert (names(document), document.messages) == (["a"], [])
    assert document.settings == {
        "grammar-top": ["../top.tdl"],
        "version": ["../Version.lsp"],
        "semantics-path": ["SYNSEM", "LOCAL", "CONT"],
        "list-type": ["*list*"],
        "deleted-daughters": ["ARGS", "HD-DTR"],
        "mrs-deleted-roles": [],
    }


def test_irregulars_report_a_line_that_is_left_out(tmp_path):
    path = tmp_path / "irregs.tab"
    path.write_text('"\n; a comment\ngeese PLURAL goose\nmice PLURAL\n"\n')
    irregulars, messages = read_irregulars(path)
    assert irregulars == [("geese", "plural", "goose", (str(path), 3, 0))]
    assert [message.location.line for message in messages] == [4]
