"""One small, clean file of each kind that tfs reads."""

TDL = '''\
; Wörter
:include "std/morphology".

num := *top*.
sg := num.
pl := num.
voicing == allomorphy & [ MORPH.FORM / ß:s <=> _ %+:0 ä / ].
noun := word & voicing &
"""Ein Wort,
schön."""
  [ NUM $1(sg | pl), MORPH.ENDING $1(// | /ä/) ].
fuß := noun & [ LEMMA "Fuß", MORPH.STEM /{Fuß}/ ].
:begin :instance :status tag.
N := noun.
SG := [ NUM sg ].
PL := [ NUM pl ].
:end :instance.
'''

# Each has a meaning of its own in some spreadsheet, data frame or change of case.
LEMMAS = ["null", "NA", "0", "nan", "TRUE", "1e3", "007", "İz", "ılık", "Maß", "café au lait"]
ENTRIES = [["type", "LEMMA", "MORPH.STEM"], *(["noun", lemma, lemma] for lemma in LEMMAS)]
GOLD = [
    [lemma, form, tags]
    for lemma in ["Fuß", *LEMMAS]
    for form, tags in [(lemma, "N;SG"), (lemma.replace("ß", "s") + "ä", "N;PL")]
]

LEXC = """\
Multichar_Symbols +Pl +Num @U.N.SG@ @D.N@
Definitions Digit = [ %0 | 1 | 2 ] ;
LEXICON Root
cat N "gloss" ; ! Dir/LR
@U.N.SG@rice N ;
< Digit+ "+Num":0 > # ;
LEXICON N
# ;
@D.N@+Pl:@D.N@s # ;
"""

TWOLC = """\
Alphabet a ä i k u n v %{A%}:a %+:0 ;
! schön
Sets
V = a ä i u ;
Definitions
Closed = V %+: n .#. ;
Rules
"k fällt"
k:0 <=> V _ Closed ;
"k hält"
k:X <=> Y _ Y %+: n .#. ; where X in ( v n ) Y in ( u i ) matched ;
"""

ATT = "0\t1\tä\tä\n1\t1\tİ\tİ\n1\t2\tß\tß\n2\n"


def tabbed(rows):
    return "".join("\t".join(row) + "\n" for row in rows)
