"""What real grammars hold beside clean TDL: read where a usual tool reads it, or else named."""

import pytest

import tfs

TYPES = (
    "v := *top*. yes := v. head := *top* & [ MOD v ]. sign := *top* & [ HEAD head, F v, G v ].\n"
)
TABLE = '*top* & [ ARGS.HEAD "0" #| 12 |#, ARGS.HEAD.MOD "1", ARGS "2" ].'


@pytest.fixture
def check(tmp_path):
    def check(text, settings=None):
        (tmp_path / "top.tdl").write_text(TYPES + text, encoding="utf-8")
        (tmp_path / "config.tdl").write_text(f'grammar-top := "top.tdl".\n{settings}')
        name = tmp_path / ("top.tdl" if settings is None else "config.tdl")
        cold, warm = tfs.load(name).check(), tfs.load(name).check()
        assert str(cold) == str(warm)
        return warm

    return check


@pytest.mark.parametrize(
    ("text", "settings"),
    [
        (f"qc_unif_set := {TABLE}", None),
        (f":begin :instance. qc_subs_trad_pack := {TABLE} paths := {TABLE} :end :instance.", ""),
        (
            ':begin :instance. mine := sign & [ X.Y "7" ]. :end :instance.',
            "quickcheck-instance := Mine.",
        ),
    ],
)
def test_quick_check_tables_are_skipped(check, text, settings):
    findings = check(text, settings)
    assert (findings.messages, findings.instances, findings.types) == ([], 0, check("").types)


def test_what_only_resembles_a_table_is_kept(check):
    text = (
        'rule := *top* & [ ARGS "0" ]. :begin :instance. i := *top* & [ ARGS "0" ]. :end :instance.'
    )
    assert (check(text).instances, check(text).types) == (1, check("").types + 1)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (":begin :type. a := sign.", "add :end :type."),
        ("a := sign & [ F *top*, ].", "remove the comma"),
        ("a := sign & [ HEAD [ MOD yes, ; why\n ], F yes ].", "remove the comma"),
    ],
)
def test_slips_that_ace_reads_are_warnings(check, text, words):
    findings = check(text)
    [warning] = findings.messages
    assert (warning.severity, findings.types) == ("warning", check("").types + 1)
    assert words in warning.text


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            'verbal := head & "Verbs.".',
            'string "Verbs.". If that is a docstring, write """Verbs."""',
        ),
        ('verbal := head. verbal :+ "Verbs." & [ MOD yes ].', '"""Verbs."""'),
        (':begin :instance. i := head & "It.". :end :instance.', '"""It."""'),
        ('verbal := head "Verbs." & [ MOD yes ].', "three quotes"),
        ("a := sign & [ F v /l yes ].", "default values"),
        ("a := sign & [ F /l yes, G /l yes ].", "default values"),
        ("a := sign & [ F /l #x,\n G v /p #x ]. ; either/or", "default values"),
        ("a := sign /l [ F yes ].", "default values"),
        ("a := sign & [ F /l a/, G ].", "a value is missing"),
        ("a := sign & [ F v, yes ].", "a feature is missing before yes"),
        ("a := sign & [ yes, F v ].", "a feature is missing before yes"),
        ("a := sign & [ F v, + & v ].", "a feature is missing before +"),
    ],
)
def test_an_error_names_the_likely_slip(check, text, words):
    assert words in check(text).errors[0].text


@pytest.mark.parametrize(
    ("name", "codec", "word"),
    [
        ("mule-utf-8", "utf-8", "é"),
        ("utf-8-auto-unix", "utf-8", "é"),
        ("prefer-utf-8-dos", "utf-8", "é"),
        ("undecided", "utf-8", "é"),
        ("latin-2", "iso-8859-2", "ł"),
        ("iso-latin-9-unix", "iso-8859-15", "œ"),
        ("japanese-iso-8bit", "euc-jp", "犬"),
        ("japanese-shift-jis-dos", "shift-jis", "犬"),
        ("korean-iso-8bit", "euc-kr", "개"),
        ("chinese-big5", "big5", "狗"),
        ("cyrillic-koi8", "koi8-r", "я"),
    ],
)
def test_emacs_names_of_encodings(tmp_path, name, codec, word):
    text = f";;; -*- Mode: TDL; Coding: {name} -*-\n{word} := *top*."
    (tmp_path / "top.tdl").write_bytes(text.encode(codec))
    assert tfs.load(tmp_path / "top.tdl").query(word)


def test_a_missing_table_of_irregular_forms_is_a_warning(check):
    entry = ':begin :instance :status lex-entry. e := w & [ STEM "e" ]. :end :instance.'
    [warning] = check(
        f"w := *top* & [ STEM string ]. {entry}", "irregular-forms := no.tab."
    ).messages
    assert (warning.severity, warning.location.file[-6:]) == ("warning", "no.tab")
