"""Grammars opened by the LKB's script. The scripts are our own, in the shapes of public ones."""

import re

import pytest

import tfs

TYPES = """(read-tdl-type-files-aux
  (list (lkb-pathname (parent-directory) "types.tdl")
        #+:robust (lkb-pathname (parent-directory) "robust.tdl")))
"""
LEXICON = '(read-tdl-lex-file-aux (lkb-pathname (parent-directory "lex") "verbs.tdl"))'
SCRIPT = f""";;; -*- Mode: LISP; Package: LKB -*-
(lkb-load-lisp (parent-directory) "Version.lsp" t)
(setf *grammar-directory* (parent-directory))
(lkb-load-lisp (this-directory) "globals.lsp")
(load-irregular-spellings (lkb-pathname (parent-directory) "forms.lisp"))
{TYPES}{LEXICON}
(read-morph-file-aux (lkb-pathname (parent-directory) "inflection.tdl"))
(read-tdl-parse-node-file-aux (lkb-pathname (parent-directory) "labels.tdl"))
(index-for-generator)
"""
FILES = {
    "lkb/globals.lsp": r"""
        (in-package :lkb)
        (def-lkb-parameter *toptype* 'top "the root")
        (defparameter *orth-path* '(spelling lst))
        (setf *list-head* '(hd) *list-tail* '(tl))
        (defparameter *list-type* 'seq) (defparameter lkb::*empty-list-type* 'end)
        (defparameter *diff-list-type* 'gap)
        (defparameter *diff-list-list* 'lst) (defparameter *diff-list-last* 'lend)
        #| (setf *orth-path* '(wrong)) #| nested |# ) |#
        (defparameter *punctuation* (append '(#\( #\; #\" #\| #\\ #\#) #+:ics '(#\space)))
        (defparameter *lex-rule-suffix* "-affix")
        (defun change () (setf *orth-path* `(,(vsym "X") ,@rest)) (mapcar #'car #(1 2)))""",
    "types.tdl": """
        seq := top. more := seq & [ HD top, TL seq ]. end := seq.
        gap := top & [ LST seq, LEND seq ]. level := top. stem := level. word := level.
        sign := top & [ SPELLING gap, NOTE string, LEVEL level, ARGS seq ].""",
    "lex/verbs.tdl": """
        go := sign & [ SPELLING <! "go" !>, NOTE "x", LEVEL stem ].
        walk := sign & [ SPELLING <! "walk" !>, NOTE "y", LEVEL stem ].""",
    "inflection.tdl": """past-affix := %suffix (* ed)
        sign & [ LEVEL word, ARGS < [ LEVEL stem ] > ].""",
    "labels.tdl": "v := sign.",
    "forms.lisp": '"\nwent PAST go\n"',
    "irregs.tab": "wolk past-affix walk",
}


@pytest.fixture
def load(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def load(script=SCRIPT, **changed):
        for name, text in {**FILES, "lkb/script": script, **changed}.items():
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_text(text)
        return tfs.load("lkb/script")

    return load


def past(grammar):
    return [row.form for row in grammar.generate(tags="past-affix")]


def test_files_and_globals_are_followed(load, monkeypatch):
    for _cache in ("cold", "warm"):
        grammar = load()
        assert past(grammar) == ["went", "walked"]
        [notice] = grammar.check().messages
        assert notice.severity == "notice"
        for named in ("#+:robust (line 8)", "index-for-generator (line 12)", "of globals.lsp"):
            assert named in notice.text
    monkeypatch.chdir("lkb")
    assert past(tfs.load("script")) == ["went", "walked"]


def test_a_tdl_file_may_include_a_script(load, tmp_path):
    load()
    (tmp_path / "more.tdl").write_text(':include "lkb/script". mine := sign.')
    assert past(tfs.load("more.tdl")) == ["went", "walked"]


@pytest.mark.parametrize(
    "form",
    [
        f"(time (progn {LEXICON}))",
        f"(if (and (boundp '*lexdb-params*) *lexdb-params*) (load-lexdb-from-script) {LEXICON})",
        f"(cond (*lexdb-params* (load-lexdb-from-script)) (t {LEXICON}))",
        f'(when (lkb-version-after-p "2006") {LEXICON}) (unless t (read-tdl-lex-file-aux "no"))',
        f'#-(or :lkb :x) (read-tdl-lex-file-aux "no") #+(and :mrs (not :x)) {LEXICON}',
        f"(pushnew :big *features*) #+:big {LEXICON}",
        LEXICON.upper().replace('"LEX") "VERBS.TDL"', '"/lex") "verbs.tdl"'),
        '(lkb::read-cached-sublex-if-available "v" (list "../lex/verbs.tdl"))',
        '(read-cached-lex-if-available (merge-pathnames "lex/verbs.tdl" *grammar-directory*))',
        '(let ((d (parent-directory "lex"))) (read-tdl-lex-file-aux (lkb-pathname d "verbs.tdl")))',
        """(loop for f in '("verbs") do
             (read-tdl-lex-file-aux
               (lkb-pathname (parent-directory) (format nil "lex/~a.tdl" f))))""",
        """(dolist (f (list "no" "verbs"))
             (let ((p (lkb-pathname (parent-directory "lex") (concatenate 'string f ".tdl"))))
               (when (probe-file p) (read-tdl-lex-file-aux p))))""",
    ],
)
def test_the_ways_to_load_a_file(load, form):
    grammar = load(SCRIPT.replace(LEXICON, form))
    assert (past(grammar), grammar.check().warnings) == (["went", "walked"], [])


@pytest.mark.parametrize(
    ("form", "severity", "words"),
    [
        (f"(when (my-test) {LEXICON})", "warning", "read-tdl-lex-file-aux is passed over"),
        ("(read-tdl-lex-file-aux (my-files))", "warning", "may be missing"),
        ("(load-lexdb-from-script)", "warning", "load-lexdb-from-script is passed over"),
        ("(setf *orth-path* (my-path))", "warning", "the value of *orth-path*"),
        ("(setf *string-type* 'atom)", "warning", "*string-type*"),
        ('(lkb-load-lisp (this-directory) "no.lsp")', "warning", "there is no file lkb/no.lsp"),
        (
            '(read-morph-file-aux (lkb-pathname (parent-directory) "label.tdl"))',
            "error",
            "labels.tdl?",
        ),
        ('(read-lex-file-aux "x.lex")', "error", "path notation"),
        ("(progn (list)", "error", "this ( is not closed"),
        ("(list))", "error", "closes nothing"),
        ('(list "a)', "error", 'this " is never closed'),
        ("#| #| |#", "error", "comment is never closed"),
        ("(" * 999 + ")" * 999, "error", "nested more than"),
        ("(dolist (a '(1 2 3 4 5 6 7 8 9)) " * 9 + "(list a)" + ")" * 9, "error", "loops"),
    ],
    ids=lambda value: value[:30],
)
def test_what_is_not_read_is_named(load, monkeypatch, form, severity, words):
    monkeypatch.setenv("TFS_MAX_STEPS", "5000")
    findings = load(SCRIPT + form).check()
    [message] = findings.errors + findings.warnings
    assert (message.severity, message.location.file) == (severity, "lkb/script")
    assert words in message.text


def test_no_lisp_is_run(load, tmp_path):
    findings = load(SCRIPT + '(delete-file "types.tdl") #.(delete-file "types.tdl")').check()
    assert "delete-file (line 13)" in findings.notices[0].text
    assert (tmp_path / "types.tdl").exists()


def test_only_the_irregular_forms_that_it_loads_count(load):
    assert past(load(SCRIPT.replace("(load-irreg", ";"))) == ["goed", "walked"]


def test_a_label_does_not_replace_an_entry(load):
    assert past(load(**{"labels.tdl": "go := sign."})) == ["went", "walked"]


def test_a_new_optional_file_is_noticed(load):
    load()
    assert not load(**{"Version.lsp": '(read-morph-file-aux "missing.tdl")'}).check()


@pytest.mark.parametrize("name", ["Zulu", "morphotactics-req-fbd"])
def test_a_script_gives_what_the_configuration_does(data, tmp_path, name):
    folder = data / "matrix" / name
    (tmp_path / "script").write_text(matrix_script(folder))
    by_script, by_config = tfs.load(tmp_path / "script"), tfs.load(folder / "ace/config.tdl")
    rows = (folder / "words.tsv").read_text(encoding="utf-8").splitlines()
    words = [row.split("\t")[0] for row in rows][:8]
    analyses = [by_script.analyze(word, engine="unify") for word in words]
    assert any(analyses)
    assert analyses == [by_config.analyze(word, engine="unify") for word in words]


def matrix_script(folder):
    """What the Grammar Matrix's script loads. The public data has the grammars without it."""
    top = next(folder.glob("*-pet.tdl")).read_text(encoding="utf-8")
    types = re.findall(r'(?m)^:include "(.*?)"', top.partition(":end :type")[0])
    loads = {
        "tdl-type-files": types,
        "tdl-lex-file": ["lexicon"],
        "tdl-grammar-file": ["rules"],
        "tdl-lex-rule-file": ["lrules"],
        "morph-file": ["irules"],
        "tdl-psort-file": ["roots"],
        "tdl-parse-node-file": ["labels"],
    }
    forms = [
        "(defparameter *orth-path* '(stem)) (defparameter *maximal-lex-rule-applications* 42)",
        "(defparameter *deleted-daughter-features* '(ARGS HEAD-DTR NON-HEAD-DTR DTR))",
        f'(setf here "{folder}") (load-irregular-spellings (lkb-pathname here "irregs.tab"))',
    ]
    for form, names in loads.items():
        files = " ".join(f'(lkb-pathname here "{name}.tdl")' for name in names)
        forms.append(f"(read-{form}-aux (list {files}))")
    return "\n".join(forms)
