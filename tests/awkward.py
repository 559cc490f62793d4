"""A lexicon whose names and strings mean something to HTML, DOT or LaTeX."""

from tests.running import written

SCRIPT = "<script>document.title='owned'</script>"
STRING = SCRIPT + ' "><img src=x onerror=alert(1)> \\ {a} [b] (c) #$%&_~^|! -- `ä`'
LEMMA = '<script>alert("l\'")</script>&amp;'
FORM = "<b>\"&'"
TAG = "<i>'\"&"
NAME = "a_b{c}~@+*?`\\-ß"


def quoted(text):
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'


TEXT = f'''
box := *top* & [ K *top* ].
num := *top*. sg := num. pl := num.
{NAME} := *top* &
"""{SCRIPT}"""
  [ F_1 {quoted(STRING)}, --G #x & !sg & num, H #x, I sg | pl,
    J < #x, [ K !#x ], ... >, L <! pl !> ].
plural == allomorphy & [ MORPH.FORM / %+:%< <=> _ %> / ].
noun := word & plural & [ NUM $1(sg | pl), MORPH.ENDING $1(/0/ | /%>/) ].
odd := noun & [ LEMMA {quoted(LEMMA)}, MORPH.STEM /{" ".join("%" + c for c in FORM)}/ ].
tricky == / %< {quoted(SCRIPT)} %" /.
:begin :instance :status tag.
SG := [ NUM sg ].
plural-tag := [ TAG {quoted(TAG)}, NUM pl ].
:end :instance.
'''


def awkward(folder, name="lexicon.tdl"):
    return written(folder, TEXT, name)
