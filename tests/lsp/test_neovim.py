"""The language server, as Neovim uses it."""

import pytest

import tfs
from tests.lsp.editor import Editor

TOP = ':include "std/morphology".\n:include "parts/types".\n:include "parts/words.tsv".\n'
TYPES = """\
number := *top*.  sg := number.  pl := number.  case := *top*.
agr := *top* & [ NUMBER number ].
V == / a | e | i /.
elision == allomorphy & [ MORPH.FORM / e:0 <=> V %+ _ / ].
; 𝔞 noun is no sg
noun := word & elision &
\"\"\"A count noun.\"\"\"
  [ AGR agr & [ NUMBER $1(sg | pl) ], MORPH.ENDING $1(/0/ | /{es}/) ].
#| 𝔞𝔟 |# fox := noun & [ LEMMA "fox", MORPH.STEM /{fox}/ ].
:begin :instance :status tag.
SG := [ AGR.NUMBER sg ].  PL := [ AGR.NUMBER pl ].
:end :instance."""
LEXC = """\
Multichar_Symbols +N +Pl
LEXICON Root
cat Noun ; ! a Noun ;
LEXICON Noun
+N:0 # ;
+N+Pl:s # "Noun" ;"""
TWOLC = 'Alphabet a e t a:e ;\nSets\nStop = t ;\nRules\n"Stop raising"\na:e <=> Stop _ ;'
FILES = {
    "top.tdl": TOP,
    "parts/types.tdl": TYPES,
    "parts/words.tsv": "type\tLEMMA\tMORPH.STEM\nnoun\tnoun\tnoun\nnoun\tidea\tidea",
    "cats.lexc": LEXC,
    "rules.twol": TWOLC,
}
T = "parts/types.tdl"


@pytest.fixture(scope="module")
def neovim(peer, tmp_path_factory):
    folder = tmp_path_factory.mktemp("with space é")
    (folder / "parts").mkdir()
    for name, text in FILES.items():
        (folder / name).write_text(text + "\n", encoding="utf-8")
    with Editor(peer("nvim"), folder) as editor:
        editor.open(T)
        yield editor
        assert "Traceback" not in editor.log()


@pytest.fixture
def editor(neovim):
    yield neovim
    for name, text in FILES.items():
        if name != "top.tdl" and neovim.text(name) != text:
            neovim.type(name, text)


def lines(places):
    return [(each["uri"].rpartition("/")[2], each["range"]["start"]["line"]) for each in places]


def test_a_slip_is_marked_and_mended(editor):
    editor.type(T, TYPES.replace("fox := noun", "fox := nuon"))
    (fault,) = [d for d in editor.diagnostics(T, "nuon") if d["severity"] == 1]
    assert TYPES.split("\n")[fault["lnum"]].encode()[fault["col"] : fault["end_col"]] == b"noun"
    (fix,) = editor.ask(T, "codeAction", "nu‸on", context={"diagnostics": []})
    editor.call("apply", fix["edit"])
    assert editor.text(T) == TYPES
    assert not editor.diagnostics(T, lacking="nuon")


def test_a_clash_has_its_other_lines(editor):
    editor.type(T, TYPES + "\none := agr & [ NUMBER sg ].\nboth := one &\n [ NUMBER pl ].")
    (fault,) = editor.diagnostics(T, "both")
    related = fault["user_data"]["lsp"]["relatedInformation"]
    assert "one := agr & [ NUMBER sg ]." in [each["message"] for each in related]


@pytest.mark.parametrize("text", ["a := [", '"""', "\x01\x02 / [[", "a := " + "[ F " * 5000, ""])
def test_a_broken_file_does_not_end_the_server(editor, text):
    editor.type(T, text + "\nmark := ghost.")
    editor.ask(T, "documentSymbol", "‸mark")
    editor.ask(T, "completion", "gh‸ost")
    editor.type(T, TYPES + "\nmark := spectre.")
    editor.diagnostics(T, "spectre")


def test_definitions_and_references(editor):
    def references(marked):
        return lines(editor.ask(T, "references", marked, context={"includeDeclaration": False}))

    assert lines(editor.ask(T, "definition", "fox := ‸noun")) == [("types.tdl", 5)]
    assert lines(editor.ask(T, "definition", "AGR.NUM‸BER")) == [("types.tdl", 1)]
    assert lines(editor.ask(T, "definition", "<=> ‸V")) == [("types.tdl", 2)]
    assert lines(editor.ask(T, "definition", ":= ‸word"))[0][0] == "morphology.tdl"
    assert lines(editor.ask("top.tdl", "definition", "parts/ty‸pes")) == [("types.tdl", 0)]
    assert references("‸noun :=") == [("types.tdl", 8), ("words.tsv", 1), ("words.tsv", 2)]
    assert references("‸sg :=") == [("types.tdl", 7), ("types.tdl", 10)]
    assert references("‸SG :=") == []


def test_renaming_keeps_the_forms(editor, tmp_path):
    for marked, new in (
        ("‸noun :=", "nomen"),
        ("‸sg :=", "one"),
        ("‸V ==", "Vowel"),
        ("[ ‸AGR", "A"),
    ):
        editor.call("apply", editor.ask(T, "rename", marked, newName=new))
    (tmp_path / "parts").mkdir()
    for name in FILES:
        (tmp_path / name).write_text(editor.text(name), encoding="utf-8")
    assert "𝔞𝔟 |# fox := nomen &" in editor.text(T) and "𝔞 noun is no sg" in editor.text(T)
    assert (
        tfs.load(tmp_path / "top.tdl").generate() == tfs.load(editor.folder / "top.tdl").generate()
    )


@pytest.mark.parametrize(
    ("marked", "new", "reason"),
    [
        ("‸sg :=", "pl", "in use already"),
        ("‸sg :=", "a b", "cannot be the name"),
        (":= ‸word", "wort", "shipped lexicon"),
        ("‸V ==", "v", "would not read"),
    ],
)
def test_a_harmful_renaming_is_refused(editor, marked, new, reason):
    assert reason in editor.ask(T, "rename", marked, newName=new)


def test_symbols(editor):
    names = [each["name"] for each in editor.ask(T, "documentSymbol", "‸agr")]
    assert names[:2] == ["number", "sg"] and names[-3:] == ["fox", "SG", "PL"]
    found = editor.ask(T, "workspace/symbol", "‸agr", query="ELIS")
    assert [each["name"] for each in found] == ["elision"]


def test_completion_fits_the_path(editor):
    def offered(typed):
        editor.type(T, f"{TYPES}\nx := {typed}")
        return [each["label"] for each in editor.ask(T, "completion", f"\nx := {typed}‸")]

    assert offered("noun & [ AGR.") == (features := offered('noun & [ LEMMA "[", AGR [ NU'))
    assert features[0] == "NUMBER" and "STEM" not in features
    assert offered("noun & [ ")[:3] == ["AGR", "LEMMA", "MORPH"]
    values = offered("noun & [ AGR.NUMBER ")
    assert values[:3] == ["number", "pl", "sg"] and "case" not in values
    assert "noun" in offered("no") and not offered("noun ; no")


def test_hover(editor):
    hover = editor.hover
    assert "A count noun." in hover(T, "fox := ‸noun") and "MORPH" in hover(T, "‸noun :=")
    assert "ideas (without it: ideaes)" in hover(T, "‸elision ==")
    editor.type(T, TYPES.replace("{fox}", "{vix}"))
    assert "vixes" in hover(T, "‸fox :=") and "vixes" in hover(T, '"f‸ox"')
    editor.type(T, TYPES + "\nx := [")
    assert "vixes" in hover(T, "‸fox :=")


def test_lexc(editor):
    file = "cats.lexc"
    assert lines(editor.ask(file, "definition", "cat ‸Noun")) == [(file, 3)]
    assert "cats" in editor.hover(file, "‸cat")
    assert "+N+Pl:s" in editor.hover(file, "cat ‸Noun")
    assert [each["label"] for each in editor.ask(file, "completion", "cat N‸")] == ["Root", "Noun"]
    editor.call("apply", editor.ask(file, "rename", "cat ‸Noun", newName="N"))
    assert editor.text(file) == LEXC.replace("cat Noun", "cat N").replace("ON Noun", "ON N")
    editor.type(file, LEXC.replace("0 # ;", "0 # "))
    faults = editor.diagnostics(file, "does not end")
    assert {each["lnum"] for each in faults if each["severity"] == 1} <= {4, 5}


def test_twolc(editor):
    file = "rules.twol"
    assert lines(editor.ask(file, "definition", "<=> ‸Stop")) == [(file, 2)]
    assert "example: a:e" in editor.hover(file, "rai‸sing")
    editor.call("apply", editor.ask(file, "rename", "‸Stop =", newName="T"))
    assert editor.text(file) == TWOLC.replace("Stop =", "T =").replace("Stop _", "T _")
    editor.type(file, TWOLC.replace("Stop _", "Stp _"))
    editor.diagnostics(file, "did you mean Stop")
    (fix,) = editor.ask(file, "codeAction", "‸Stp", context={"diagnostics": []})
    editor.call("apply", fix["edit"])
    assert editor.text(file) == TWOLC
