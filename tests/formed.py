"""Small lexicons with formed words, and one with a million cells."""

DERIVED = """cat := *top*. v := cat. a := cat. n := cat.
num := *top*. sg := num. pl := num. link := num.
sign := lexeme & [ CAT cat ].
derived := sign & [ LEMMA #l, BASE sign & [ LEMMA #l ] ].
bar := derived & [ CAT a, BASE [ CAT v, MORPH.FORM #f ], MORPH.FORM / #f %+ {bar} / ].
un := derived & [ CAT a, BASE [ CAT a, MORPH.FORM #f ], MORPH.FORM / {un} %+ #f / ].
heit := derived & keit & [ CAT n, BASE [ CAT a, MORPH.FORM #f ], MORPH.FORM / #f %+ {heit} / ].
keit == allomorphy & [ MORPH.FORM / h:k <=> {bar} %+ _ / ].
umlaut == allomorphy & [ MORPH.FORM / a:ä <=> _ ?* %+ {er} / ].
inner == declared-bound & [ NUM link ].
cited == declared-citation & [ NUM sg ].
noun := sign & inner & cited & [ CAT n, NUM num ].
simple := noun & word & [ NUM $1(sg|pl|link), MORPH.ENDING $1(/0/|/{er}/|/s/) ].
compound := noun & [ NUM #n, MORPH.FORM / #m #h /, MOD noun & [ NUM link, MORPH.FORM #m ],
                     HEAD simple & [ NUM #n, MORPH.FORM #h ] ].
lesen := sign & [ CAT v, LEMMA "lesen", MORPH.FORM /{les}/ ].
frei := sign & [ CAT a, LEMMA "frei", MORPH.FORM /{frei}/ ].
amt := simple & umlaut & [ LEMMA "amt", MORPH.STEM /{amt}/ ].
land := simple & umlaut & [ LEMMA "land", MORPH.STEM /{land}/ ].
bild := simple & [ LEMMA "bild", MORPH.STEM /{bild}/ ].
:begin :instance :status tag.
V := [ CAT v ]. ADJ := [ CAT a ]. N := [ CAT n ]. SG := [ NUM sg ]. PL := [ NUM pl ]. NEG := un.
:end :instance."""


def agglutinating(consonants="ptkmnslrbd"):
    """A position for each consonant, with four suffixes: gel-pa-te-..., tagged PA;TE;..."""
    lines, tags = [], []
    for c in consonants:
        values = "|".join(f"{c}{vowel}" for vowel in "aeio")
        morphs = "|".join(f"/%+ {{{c}{vowel}}}/" for vowel in "aeio")
        lines += [f"{c}{vowel} := *top*." for vowel in "aeio"]
        lines.append(f"slot-{c} == [ F{c} $1({values}), MORPH.P{c} $1({morphs}) ].")
        tags += [f"{(c + vowel).upper()} := [ F{c} {c}{vowel} ]." for vowel in "aeio"]
    parts = ", ".join(f"P{c} pair-list & #{c}" for c in consonants)
    form = " ".join(f"#{c}" for c in consonants)
    slots = " & ".join(f"slot-{c}" for c in consonants)
    features = ", ".join(f"F{c} *top*" for c in consonants)
    return "\n".join(
        [
            "raising == allomorphy & [ MORPH.FORM / a:u <=> i %+ ? _ / ].",
            *lines,
            f"positions := morph & [ STEM #stem, {parts}, FORM / #stem {form} / ].",
            f"verb := lexeme & raising & {slots} & [ MORPH positions, {features} ].",
            'gel := verb & [ LEMMA "gelmek", MORPH.STEM /{gel}/ ].',
            ":begin :instance :status tag.",
            *tags,
            ":end :instance.",
        ]
    )
