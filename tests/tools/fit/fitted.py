"""A small lexicon with every kind of class, and a way to fit words to it."""

import tfs
from tests.running import written

VERBS = """
cell := *top*. inf := cell. prs := cell. pst := cell. ptcp := cell.
verb-morph := morph & [ PARTICLE pair-list, PAST pair-list, ROOT pair-list ].
Vow == "a" | "e" | "i" | "o" | "u".

endings == realization & ( [ CELL inf, MORPH.ENDING /e n/ ] | [ CELL prs, MORPH.ENDING /t/ ]
                         | [ CELL pst, MORPH.ENDING /t e/ ] | [ CELL ptcp, MORPH.ENDING /t/ ] ).
strong-endings == realization &
  ( [ CELL pst, MORPH.ENDING /0/ ] | [ CELL ptcp, MORPH.ENDING /e n/ ] ).
epenthesis == allomorphy & [ MORPH.FORM / %+:e <=> [t|d] _ t / ].
to-a == allomorphy & [ MORPH.FORM / i:a <=> _ \\Vow* %+ / ].
to-u == allomorphy & [ MORPH.FORM / i:u <=> _ \\Vow* %+ / ].

verb := lexeme & endings & epenthesis & [ CELL inf | prs | pst | ptcp, MORPH verb-morph ].
simple == [ MORPH [ STEM #s, ENDING #e, FORM / #s %+ #e / ] ].
separable ==
    [ CELL inf | ptcp, MORPH [ PARTICLE #p, STEM #s, ENDING #e, FORM / #p #s %+ #e / ] ]
  | [ CELL prs | pst, MORPH [ PARTICLE #p, STEM #s, ENDING #e, FORM / #s %+ #e " " #p / ] ].
two-stems == realization &
  ( [ MORPH [ STEM #1, ROOT #1 ] ] | [ CELL pst, MORPH [ STEM #2, PAST #2 ] ] ).

weak := verb.
strong := verb & strong-endings & [ MORPH.STEM / $i / ] &
  ( [ CELL pst ] & to-a | [ CELL ptcp ] & to-u | [ CELL inf | prs ] ).
listed := verb & strong-endings & two-stems.

:begin :instance.
sagen := weak & simple & [ LEMMA "sagen", MORPH.STEM /{sag}/ ].
beten := weak & simple & [ LEMMA "beten", MORPH.STEM /{bet}/ ].
loben := weak & simple & [ LEMMA "loben", MORPH.STEM /{lob}/ ].
kippen := weak & simple & [ LEMMA "kippen", MORPH.STEM /{kipp}/ ].
ansagen := weak & separable & [ LEMMA "ansagen", MORPH [ PARTICLE /{an}/, STEM /{sag}/ ] ].
singen := strong & simple & [ LEMMA "singen", MORPH.STEM /{sing}/ ].
ringen := strong & simple & [ LEMMA "ringen", MORPH.STEM /{ring}/ ].
tragen := listed & simple & [ LEMMA "tragen", MORPH [ ROOT /{trag}/, PAST /{trug}/ ] ].
:end :instance.

:begin :instance :status tag.
V := verb. NFIN := [ CELL inf ]. PRS := [ CELL prs ]. PST := [ CELL pst ]. PTCP := [ CELL ptcp ].
:end :instance.
"""


def rows(folder, *lines):
    """A file of forms, from lines such as "lachen lacht V;PRS" or from triples."""
    path = folder / "forms.tsv"
    cells = (line.split() if isinstance(line, str) else line for line in lines)
    path.write_text("".join("\t".join(row) + "\n" for row in cells), encoding="utf-8")
    return path


def fitted(folder, *lines, lexicon=VERBS):
    """The report, and the lexicon that was written, which must give what the report claims."""
    forms, output = rows(folder, *lines), folder / "out.tdl"
    report = tfs.load(written(folder, lexicon)).fit(forms, output)
    result = tfs.load(output)
    missing = {form.lemma for form in result.test(forms, engine="unify").missing}
    assert report.unused_rows or missing == {miss.lemma for miss in report.misses}
    return report, result


def entries(report):
    return [str(each.entry) for each in report.entries]


def forms(lexicon, lemma, tags=None):
    return [row.form for row in lexicon.generate(lemma, tags)]
