"""Random edits of a lexicon's files, and a lexicon that has one of everything to edit."""

import re

FILES = {
    "top.tdl": """\
:include "std/morphology".
:include "values".
:include "rules.twolc".
base := word & endings & [ NUM sg | pl, CASE nom | obl, AGR agr ].
loose := lexeme.
hard := base & deletion & [ AGR [ G masc ] ].
soft := base & soft-endings & [ AGR fine, CASE nom | dat | gen ].
odd := loose & [ MORPH.FORM / raising / ].
odd-soft := odd & soft & no-dat.
rare := base & [ AGR.G !masc ] & ( [ NUM sg ] | [ NUM pl ] & voicing ).
split := lexeme & [ MORPH [ STEM / #a #b /, FORM / #a {um} #b / ] ].
twice := lexeme & [ MORPH [ STEM #s, FORM / #s #s / ] ].
endings == realization & ( [ MORPH.ENDING // ] | [ NUM pl, MORPH.ENDING /s/ ]
  | [ NUM pl, CASE obl, MORPH.ENDING / e n / ] ).
soft-endings == realization & ( [ NUM sg, CASE dat, MORPH.ENDING /i/ ]
  | [ NUM sg, CASE gen, MORPH.ENDING.AS [ CASE dat ] ] ).
deletion == allomorphy & [ MORPH.FORM / s:0 <=> Stop %+ _ / ].
raising == / e:i <=> _ back /.
Stop == / t | k /.
no-dat == declared-gap & [ CASE dat ].
inner == declared-bound & [ NUM pl, CASE nom ].
plural == [ NUM pl ].
bet := hard & [ LEMMA "bet", MORPH.STEM /{bet}/ ].
kat := hard & [ LEMMA "kat", MORPH.STEM / k a t | k e t / ].
:begin :instance.
lek := odd & soft & [ LEMMA "lek", MORPH.STEM /{lek}/ ].
tek := rare & inner & [ LEMMA "tek", MORPH.STEM /{tek}/, CASE nom | gen ].
sut := split & [ LEMMA "sut", MORPH.STEM /{sut}/ ].
ku := twice & [ LEMMA "ku", MORPH.STEM /{ku}/ ].
:end :instance.
:begin :instance :status tag.
N := base.
ODD := loose.
PL := plural.
SG := [ NUM !pl ].
DAT := [ CASE dat ].
NOM := [ CASE !obl ].
FEM := [ AGR.G fem ] | [ LEMMA "lek" ].
:end :instance.
:include "words.tsv".
""",
    "values.tdl": """\
num := *top*.
sg := num.
pl := num.
case := *top*.
nom := case.
obl := case.
dat := obl.
gen := obl.
gender := *top*.
masc := gender.
fem := gender.
agr := *top* & [ G gender ].
fine := agr & [ G fem ].
height := *top*.
hi := height.
lo := height.
sound := segment & [ HEIGHT height ].
sounds == sound & ( [ SYMBOL "u", HEIGHT hi ] | [ SYMBOL "a", HEIGHT lo ] ).
back == sounds & [ HEIGHT hi ].
""",
    "rules.twolc": """\
Alphabet a e k s t k:g %+:0 ;
Rules
"voicing" k:g <=> e _ %+:0 ;
""",
    "words.tsv": """\
type\tLEMMA\tMORPH.STEM\tCASE
hard\tsak\tsak\t
soft\ttal\ttal\t
hard & odd\tkeu\tkeu\tnom | dat
soft\tmes\t/ m e s | m a s /\t
""",
}

FORMATIONS = """\
derived := lexeme & [ LEMMA #l, BASE lexeme & [ LEMMA #l ] ].
un := derived & [ BASE base & [ NUM sg, MORPH.FORM #f ], MORPH.FORM / {un} %+ #f / ].
er := derived & [ BASE soft & deletion & [ MORPH.FORM #f ], MORPH.FORM / #f %+ {er} / ].
ish := derived & [ BASE ( bet | un ) & [ MORPH.FORM #f ], MORPH.FORM / #f {ish} / ].
pair-word := lexeme & [ SEX #g, MORPH.FORM / #m #h /, MOD base & [ NUM pl, MORPH.FORM #m ],
  HEAD base & [ AGR.G #g, NUM sg, CASE nom, MORPH.FORM #h ] ].
"""

# Whole definitions that reach a class, though nothing that it names is changed.
ADDITIONS = [
    "both := nom & obl.",
    "dual := sg & pl.",
    "common := masc & fem.",
    "hard-odd := hard & odd & [ NUM sg ].",
    "hard-odd-2 := hard & odd & [ NUM pl ].",
    "soft-odd-2 := soft & odd & deletion.",
    "loose-rare := loose & rare.",
    "loose-split := loose & split.",
    "abl := obl.",
    "void := base & [ NUM masc ].",
    "base :+ [ EXTRA num ].",
    "base :+ [ AGR.G masc | fem ].",
    "loose :+ [ MORPH.FORM / a:o <=> _ k / ].",
    "obl :+ [ DEEP num ].",
    "fem :+ masc.",
    "string :+ [ ].",
    "kind := *top*. t := kind. k := kind. q == non-final-config & [ EDGE t | k, NEXT q ].",
    "T == / s /.",
    ":begin :instance :status tag. HARD := hard. :end :instance.",
    ':begin :instance :status tag. BET := [ LEMMA "bet" ]. :end :instance.',
    ':begin :instance. wug := hard & plural & [ LEMMA "wug", MORPH.STEM /{wug}/ ]. :end :instance.',
    ':begin :instance. sak2 := sak & [ LEMMA "sak" ]. :end :instance.',
    "bet-child := bet & [ NUM sg ].",
]

_NAME = re.compile(r"(?<![\w#:%$\"{-])[A-Za-z][\w-]+(?![\w\"}-])")
_STATEMENT = re.compile(r"^[\w-]+ +(?::=|==)(?:(?!\.\s*$).)*\.[ \t]*\n", re.M | re.S)


def edit(files, rng):
    """The files after one edit, which need not leave a correct lexicon."""
    name = rng.choices(list(files), [len(text) for text in files.values()])[0]
    text = files[name]
    if name.endswith(".tsv"):
        return {**files, name: _edit_table(text, rng)}
    if name.endswith(".twolc"):
        return {**files, name: rng.choice([_letter, lambda t, _: "! note\n" + t])(text, rng)}
    kinds = [_rename, _rename, _letter, _layout, _drop_conjunct, _statement, _operator, _addition]
    return {**files, name: rng.choice(kinds)(text, rng)}


def _replace(text, rng, pattern, by):
    found = [*re.finditer(pattern, text)]
    if not found:
        return text
    match = rng.choice(found)
    return text[: match.start()] + by(match[0]) + text[match.end() :]


def _rename(text, rng):
    """A name becomes one that stands in like company somewhere, as sg and pl do."""
    before = {}
    for match in _NAME.finditer(text):
        before.setdefault("".join(text[: match.start()][-20:].split()[-1:]), []).append(match[0])

    def other(name):
        return rng.choice([each for names in before.values() if name in names for each in names])

    return _replace(text, rng, _NAME, other)


def _letter(text, rng):
    return _replace(text, rng, r"(?<=[ /:{\"])[a-z](?=[ /:}\"])", lambda _: rng.choice("aeksTtu"))


def _layout(text, rng):
    spacing = rng.choice(["  ", "\n", " ; note\n  ", "\n\n\n"])
    return _replace(text, rng, r"(?<=[&,.]) |(?<=\.)\n", lambda space: spacing + space)


def _drop_conjunct(text, rng):
    return _replace(text, rng, r" & [\w-]+(?= &|\.)| \| [\w-]+|, [A-Z]+ [\w-]+", lambda _: "")


def _operator(text, rng):
    swaps = {":=": "==", "==": ":=", "|": "&", "!": "", "<=>": "=>", "NUM ": "NUM !"}
    return _replace(text, rng, r":=|==|\||!|<=>|NUM ", swaps.get)


def _statement(text, rng):
    """One is deleted, or moved."""
    found = [*_STATEMENT.finditer(text)]
    if len(found) < 2:
        return text
    one, other = sorted(rng.sample(found, 2), key=lambda match: match.start())
    between = text[one.end() : other.start()]
    middle = rng.choice([other[0] + between + one[0], between + other[0], one[0] + between])
    return text[: one.start()] + middle + text[other.end() :]


def _addition(text, rng):
    new = rng.choice(ADDITIONS) + "\n"
    return rng.choice([text + new, new + text])


def _edit_table(text, rng):
    header, *rows = [line.split("\t") for line in text.splitlines()]
    row, other = rng.choice(rows), rng.choice(rows)
    column = rng.randrange(len(header))
    match rng.randrange(4):
        case 0:
            row[column] = other[column]
        case 1:
            rows.insert(0, [row[0], row[1] + "a", *row[2:]])
        case 2:
            rng.shuffle(rows)
        case _:
            rows = rows[1:] or rows
    return "".join("\t".join(cells) + "\n" for cells in [header, *rows])
