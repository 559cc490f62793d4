"""Two lexicons whose words cannot be listed: one with many positions, and one with formations."""

SUFFIXES = "ptkmnslrbd"
NASAL = "nasal == allomorphy & [ MORPH.FORM / n:m <=> o %+ _ / ].\n"


def agglutinating(positions):
    """Each position has four suffixes: *-pa*, *-pe*, *-pi* and *-po*, tagged PA, PE and so on."""
    lines, tags, letters = [NASAL], [], SUFFIXES[:positions]
    for c in letters:
        rules = (f"[ F{c} {c}{v}, MORPH.P{c} /%+ {{{c}{v}}}/ ]" for v in "aeio")
        lines += [f"{c}-value := *top*.", *(f"{c}{v} := {c}-value." for v in "aeio")]
        lines.append(f"{c}-block == realization & ( {' | '.join(rules)} ).")
        tags += [f"{(c + v).upper()} := [ F{c} {c}{v} ]." for v in "aeio"]
    parts = ", ".join(f"P{c} pair-list & #p{c}" for c in letters)
    form = " ".join(f"#p{c}" for c in letters)
    blocks = " & ".join(f"{c}-block" for c in letters)
    values = ", ".join(f"F{c} {c}-value & ({c}a|{c}e|{c}i|{c}o)" for c in letters)
    lines.append(f"chain := morph & [ STEM #stem, {parts}, FORM / #stem {form} / ].")
    lines.append(f"verb := lexeme & {blocks} & [ MORPH chain, {values} ].")
    lines.append('gel := verb & [ LEMMA "gel", MORPH.STEM /{gel}/ ].')
    return "\n".join([*lines, ":begin :instance :status tag.", *tags, ":end :instance.\n"])


FORMATIONS = """
cat := *top*. v := cat. a := cat. n := cat.
num := *top*. sg := num. pl := num. link := num.
sign := lexeme & [ CAT cat ].
final == allomorphy & [ MORPH.FORM / r:l <=> _ .#. / ].
keit == allomorphy & [ MORPH.FORM / h:k <=> {bar} %+ _ / ].
derived := sign & [ LEMMA #l, BASE sign & [ LEMMA #l ] ].
bar := derived & [ CAT a, BASE [ CAT v, MORPH.FORM #f ], MORPH.FORM / #f %+ {bar} / ].
un := derived & [ CAT a, BASE [ CAT a, MORPH.FORM #f ], MORPH.FORM / {un} %+ #f / ].
abstract := derived & keit.
heit := abstract & [ CAT n, BASE [ CAT a, MORPH.FORM #f ], MORPH.FORM / #f %+ {heit} / ].
lesen := sign & [ CAT v, LEMMA "lesen", MORPH.FORM /{les}/ ].
frei := sign & [ CAT a, LEMMA "frei", MORPH.FORM /{frei}/ ].
inner == declared-bound & [ NUM link ].
cited == declared-citation & [ NUM sg ].
noun := sign & inner & cited & [ CAT n, NUM num ].
simple-noun := noun & word & [ NUM $1(sg|pl|link), MORPH.ENDING $1(/0/|/{en}/|/s/) ].
compound := noun & [ NUM #n, LEMMA #l, MORPH.FORM / #m #h /,
                     MOD noun & [ NUM link, MORPH.FORM #m ],
                     HEAD simple-noun & [ NUM #n, LEMMA #l, MORPH.FORM #h ] ].
zeit := simple-noun & [ LEMMA "zeit", MORPH.STEM /{zeit}/ ].
arbeit := simple-noun & [ LEMMA "arbeit", MORPH.STEM /{arbeit}/ ].
:begin :instance :status tag.
V := [ CAT v ]. ADJ := [ CAT a ]. N := [ CAT n ]. SG := [ NUM sg ]. PL := [ NUM pl ]. NEG := un.
:end :instance.
"""
