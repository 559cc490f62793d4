"""ACE's config.tdl in the shapes that real grammars give it."""

import pytest

import tfs

GRAMMAR = {
    "top.tdl": """
        seq := top. more := seq & [ FIRST top, REST seq ]. end := seq.
        sign := top & [ STEM seq, ARGS seq, AFFIXES seq ].
        :begin :instance :status lex-entry.
        Go := sign & [ STEM < "go" >, AFFIXES < > ].
        :end :instance.
        :begin :instance :status lex-rule.
        past := %suffix (* ed) sign & [ AFFIXES more, ARGS < [ AFFIXES < > ] > ].
        :end :instance.""",
    "transfer.tdl": "mrs := top.",
    "tables/forms.tab": "went past go",
    "ace/shared/config.common": """
        top-type := top.  list-type := seq.  cons-type := more.  null-type := end.
        irregular-forms := ../../tables/forms.tab.""",
    "ace/config.tdl": """
        grammar-top := "../top.tdl".
        :begin :config.
         :include "shared/config.common".
        :end :config.
        chart-dependencies :=
          "SYNSEM LKEYS" "SYNSEM LOCAL"
        .
        :begin :type.
        :include "../transfer".
        inline := mrs.
        :end :type.
        orth-path := STEM.""",
    "extended.tdl": ':include "ace/config". mine := inline.',
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in GRAMMAR.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    return tmp_path


@pytest.mark.parametrize("top", ["ace/config.tdl", "extended.tdl"])
def test_settings_includes_and_blocks_are_followed(top):
    for _cache in ("cold", "warm"):
        lexicon = tfs.load(top)
        assert str(lexicon.check()).endswith("2 instances: 0 errors, 0 warnings")
        assert lexicon.query("inline & mrs & top")
        assert lexicon.analyze("went") == [("Go", "went", ("past",))]
        assert lexicon.entries("sign").names == ["Go"]


def test_a_changed_file_of_settings_is_noticed(folder):
    assert tfs.load("ace/config.tdl").check()
    (folder / "ace/shared/config.common").write_text("top-type := top.")
    assert str(tfs.load("ace/config.tdl").check()).startswith("top.tdl:5:")


def test_only_comments_may_be_in_another_encoding(folder):
    (folder / "old.tdl").write_bytes("a := *top*. ; grüß\n#| ä |# b := a.".encode("latin-1"))
    assert tfs.load("old.tdl").query("b")
    (folder / "old.tdl").write_bytes('a := *top* & [ F ";ä" ].'.encode("latin-1"))
    with pytest.raises(tfs.TfsError, match="not valid UTF-8"):
        tfs.load("old.tdl")
