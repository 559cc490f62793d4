"""What the fuzzer feeds. A target may raise TfsError; anything else is a fault."""

import io
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple
from zlib import crc32

import tfs
from tests.robustness import samples
from tests.running import written
from tfs.automata import att
from tfs.lsp.completion import context_at
from tfs.lsp.occurrences import occurrences
from tfs.syntax.decoding import decode, line_batches
from tfs.syntax.gold import read_gold
from tfs.syntax.source import Source
from tfs.syntax.tdl import parse_term, statements
from tfs.syntax.terms import Definition
from tfs.syntax.writer import write_term

ENGINES = ("unify", "automaton")

AUTOMATA = """\
:include "std/automata".
X == non-final-config & [ EDGE $1("a" | "b" | "c"), NEXT $1(X | X | Y) ].
Y == final-config.
Z == final-config | non-final-config & [ EDGE "a", NEXT Z ].
W == X & !Z | / ?* b c /.
Vow == "a" | "e".
v := *top*. a := v. b := v. c := a & b.
t := *top* & [ F v, G #x & < a, ... >, H #x, D <! a, b !> ].
u := t & [ F a | !b, G < #y . < #y > > ].
t :+ [ F a ].
"""
REALIZATION = """\
:include "std/morphology".
num := *top*. sg := num. pl := num.
counted := word & [ NUM sg | pl ].
endings == realization & ( [ MORPH.ENDING // ] | [ NUM pl, MORPH.ENDING /s/ ] ).
copy == realization & ( [ NUM pl, MORPH.ENDING.AS [ NUM sg ] ] ).
noun := counted & endings.
sheep := noun & copy & [ LEMMA "sheep", MORPH.STEM /{sheep}/ ].
cat := noun & [ LEMMA "cat", MORPH.STEM /c a t/ ].
circumfix := morph & [ STEM #r, FORM / g e #r %+ t / ].
sag := lexeme & [ LEMMA "sagen", MORPH circumfix & [ STEM /{sag}/ ] ].
:begin :instance :status tag.
PL := [ TAG "N.PL", NUM pl ].
:end :instance.
"""
LEXICAL_RULES = """\
list := *top*. null := list. cons := list & [ FIRST *top*, REST list ].
%(letter-set (!c bdt))
sign := *top* & [ STEM list, ARGS list ].
stem := sign. plural := sign & [ ARGS < stem > ].
:begin :instance :status lex-entry.
cat := stem & [ STEM < "cat" > ]. #| a comment |#
:end :instance.
:begin :instance :status lex-rule.
pl := %suffix (* s) (!cy !cies) plural.
:end :instance.
"""
SCRIPT = r"""#| a #| b |# |# (setf *orth-path* '(stem) *marks* `(#\( ,@x) d (this-directory))
#+(or :lkb (not :x)) (lkb-load-lisp d "globals.lsp" t) (pushnew :y *features*)
(let ((f "top")) (dolist (e (list ".tdl")) (cond ((and t (probe-file d))
  (read-tdl-type-files-aux (list (lkb-pathname d (format nil "~a~a" f e))))))))
(if (null nil) (load-irregular-spellings (merge-pathnames "irregs.tab" d)) (mt:x #'y))
"""
SEGMENTAL = """
:include "segments.tsv".
oral == [ NASAL - ]. voiceless == [ VOICE - ].
devoicing == allomorphy & [ MORPH.FORM / oral -> voiceless || _ .#. / ].
dad := lexeme & devoicing & [ LEMMA "dad", MORPH.FORM /{tʰad}/ ].
"""
PARALEX = """\
{"resources": [{"name": "forms", "path": "forms.csv"}, {"name": "cells", "path": ["cells.csv"]}]}\f\
lexeme,cell,orth_form
cat,n.sg,cat
cat,n.pl,cats
"dog",n.sg,dog
ox,n.pl,#DEF#\f\
cell_id,unimorph
n.sg,N;SG
n.pl,N;PL
"""


def text(data, folder):
    """A stream and a whole file give the same lines."""
    whole = decode(data, "f")
    if b"coding" not in data.lower():
        streamed = [line for batch in line_batches(io.BytesIO(data), "f") for line in batch]
        assert "\n".join(streamed).rstrip("\n") == whole.rstrip("\n")


def tdl(data, folder):
    """What is read can be written, and reads back as the same."""
    source = Source("f", decode(data, "f"))
    for statement in statements(source):
        if isinstance(statement, Definition) and statement.term:
            once = write_term(statement.term, source)
            try:
                assert write_term(*parse_term(once, "f")) == once
            except tfs.TfsError as error:
                raise AssertionError(once) from error


def lexicon(data, folder):
    (folder / "lexicon.tdl").write_bytes(data)
    _use(tfs.load(folder / "lexicon.tdl"))


def entries(data, folder):
    (folder / "entries.csv").write_bytes(data)
    _use(tfs.load(written(folder, samples.TDL, include="entries.csv")))


def script(data, folder):
    (folder / "script").write_bytes(data)
    written(folder, LEXICAL_RULES, "top.tdl")
    tfs.load(folder / "script").check().to_json()


def _use(loaded):
    loaded.check().to_json()
    first = loaded.generate(engine="unify")
    for form in first[:3]:
        found = loaded.analyze(form.form)
        assert form in found or found.more or not form.form or form.form != form.form.strip()
    with suppress(tfs.TfsError):  # not every lexicon is finite-state
        second = loaded.generate(engine="automaton")
        assert first.more or second.more or set(first) == set(second)


def gold(data, folder):
    (folder / "gold").write_bytes(data)
    assert all(lemma and form and tags for lemma, form, tags, _ in read_gold(folder / "gold"))


@cache
def _automata(folder):
    return tfs.load(written(folder, AUTOMATA, "automata.tdl"))


def term(data, folder):
    answer = _automata(folder).query(decode(data, "f"))
    answer.to_json()
    assert str(answer)


def template(data, folder):
    loaded, given = _automata(folder), f"/ {decode(data, 'f')} /"
    for word in ("", "a", "ab", "bac"):
        with suppress(tfs.TfsError):
            assert len({bool(loaded.accept(given, word, engine=e)) for e in ENGINES}) == 1
        _agree(loaded, word, given)


def lexc(data, folder):
    (folder / "words.lexc").write_bytes(data)
    loaded = tfs.load(folder / "words.lexc")
    for word in ("cats", "12"):
        answers = [loaded.analyze(word, engine=engine) for engine in (None, *ENGINES)]
        assert any(forms.more for forms in answers) or answers[0] == answers[1] == answers[2]
    loaded.generate("cat+Pl")
    loaded.export("hfst")


def twolc(data, folder):
    (folder / "rules.twolc").write_bytes(data)
    loaded = tfs.load(folder / "rules.twolc")
    loaded.check()
    for word in ("vika+n", "puku+n{A}", "iki+n"):
        _agree(loaded, word)
    loaded.export("hfst")


def _agree(loaded, word, rules=None):
    first, second = (loaded.apply(word, rules, engine=engine) for engine in ENGINES)
    assert first.more or second.more or set(first) == set(second)


def transitions(data, folder):
    acceptor, symbols = att.parse(decode(data, "f"))
    again, _ = att.parse(att.write(acceptor, symbols, "hfst"), dialect="hfst")
    assert len(again) == len(acceptor)


def compiled(data, folder):
    """The checksum is put right, or nothing would get past it."""
    (folder / "f.tfsc").write_bytes(data[:12] + crc32(data[16:]).to_bytes(4, "little") + data[16:])
    loaded = tfs.load(folder / "f.tfsc")
    loaded.compile().analyze_stream(io.BytesIO(b"betest\nkaufe ein\nx\n"), io.BytesIO())
    "".join(map(str, loaded.generate() + loaded.gloss("betest"))).encode()
    loaded.export("hfst").encode()


def segments(data, folder):
    (folder / "segments.tsv").write_bytes(data)
    _use(tfs.load(written(folder, SEGMENTAL)))


def running_text(data, folder):
    coverage = _nouns(folder).coverage(decode(data, "f"))
    assert str(coverage) and coverage.to_json()


@cache
def _nouns(folder):
    return tfs.load(written(folder, samples.TDL, "nouns.tdl", None))


def paralex(data, folder):
    """The package's description and its two tables are parted by form feeds."""
    for name, part in zip(
        ("p.package.json", "forms.csv", "cells.csv"), data.split(b"\f"), strict=False
    ):
        (folder / name).write_bytes(part)
    assert tfs.load(tfs.learn(folder / "p.package.json", folder / "out.tdl").lexicon).check()


def editor(data, folder):
    """The language server finds each name where it stands, in any text."""
    text = decode(data, "f")
    context_at(text)
    for name in ("f.tdl", "f.tsv", "f.lexc", "f.twolc"):
        for each in occurrences(name, text):
            assert (
                each.kind in ("unread", "lemma", "file") or text[each.start : each.end] == each.name
            )


class Target(NamedTuple):
    run: Callable[[bytes, Path], None]
    seeds: list[bytes]


def _texts(*texts):
    return [text.encode() for text in texts]


_TESTS = Path(__file__).parents[1]
_LEXICONS = _texts(samples.TDL, AUTOMATA, REALIZATION, LEXICAL_RULES)
TARGETS = {
    "text": Target(text, ["ä\r\nb\n".encode(name) for name in ("utf-8-sig", "utf-16", "utf-32")]),
    "tdl": Target(tdl, _LEXICONS),
    "lexicon": Target(lexicon, _LEXICONS),
    "script": Target(script, _texts(SCRIPT)),
    "term": Target(
        term,
        _texts(
            "u & [ F !c, G < #x, #x > ] & !( t & [ H.FIRST b ] )",
            'W & config & [ INPUT < "a", "c" . #rest >, EDGE $1("a" | "b") ] | / a+ Vow /',
            "t & [ G / #a %+ #b /, D <! #a !>, F ^a.*$, H < #b, ... > ]",
        ),
    ),
    "template": Target(
        template,
        _texts(
            "~[ ?* {ab} \\[a|b] ] & $Vow - (c)^2 X+",
            "a:b <=> .#. _ [ b | c:0 ]* , Vow _ %+:",
            '[ a:0 | 0:c b | "bc" ]^{1,2} ?:? /<= a: _ :b',
        ),
    ),
    "lexc": Target(lexc, _texts(samples.LEXC)),
    "twolc": Target(twolc, _texts(samples.TWOLC)),
    "att": Target(
        transitions,
        _texts(
            samples.ATT,
            "3 1 <eps> 0.5\n1 3 a\n1 inf\n3\n",
            "0\t1\t@0@\t@0@\t0.0\n1\t0\t@_IDENTITY_SYMBOL_@\t@_IDENTITY_SYMBOL_@\n1\t0.0\n",
        ),
    ),
    "entries": Target(
        entries,
        _texts(
            samples.tabbed(samples.ENTRIES[:4]),
            'sep=;\nTitle;;\nclass;LEMMA;MORPH.STEM;NUM\n"noun & voicing";"a;b";/a (b)/;sg | pl\n',
        ),
    ),
    "gold": Target(
        gold, _texts(samples.tabbed(samples.GOLD[:4]), 'Title,,\ntags,form,lemma\n"V;PST",went,go')
    ),
    "tfsc": Target(compiled, [*map(Path.read_bytes, sorted(_TESTS.glob("*/version*.tfsc")))]),
    "segments": Target(
        segments, _texts("symbol\tvoice\tnasal\nt\t-\t-\nd\t+\t-\ntʰ\t-\t\na\t+\t+\n")
    ),
    "running text": Target(
        running_text,
        _texts(
            "Füße, FUẞ. d'un x-y",
            "# text = a\n1-2\tam" + "\t_" * 8 + "\n1\tFuß\tFuß\tNOUN" + "\t_" * 6,
        ),
    ),
    "paralex": Target(paralex, _texts(PARALEX)),
    "editor": Target(
        editor,
        [*_LEXICONS, *_texts(samples.LEXC, samples.TWOLC, samples.tabbed(samples.ENTRIES[:4]))],
    ),
}
