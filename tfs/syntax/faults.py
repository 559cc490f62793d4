"""The messages of syntax errors: what was expected, the likely slip, and its remedy."""

from __future__ import annotations

import re
from unicodedata import name as unicode_name

from tfs.syntax.grammars import END
from tfs.syntax.lalr import CLOSERS, STRAY, ReadError, UnexpectedError
from tfs.syntax.patterns import DOCSTRING, GAP, IDENTIFIER, NAME_CHARACTER, SKIPPED_COMMENT, STRING

HEAD = rf"(?<!{NAME_CHARACTER}){IDENTIFIER}{GAP}(?::[=+<]|==)|(?i::(?:begin|end|include))\b|%\s*\("

_LOOK_AHEAD = 200  # characters, enough to see the rest of a line
_OPERATORS = (":=", ":+", ":<", "==")
_UNCLOSED = {
    "#|": "this comment is never closed; end it with |#, with no backslash before it",
    '"""': 'this docstring is never closed; end it with """',
    '"': 'this string is not closed on its line; end it with ", and write \\" for a quote in it',
    "^": "this regular expression is not closed on its line; end it with $",
    "/": "this template is never closed; end it with /. "
    "In a template, ; starts a comment, and the symbols are written %; and %/",
}
_MALFORMED = {
    "%": "expected %suffix (old new), %prefix (old new), %(letter-set (!x letters)) "
    "or %(wild-card (?x letters)); a comment starts with ;",
    "$": "expected a name after $, as in $1(a | b)",
    "#": "expected a name after #, as in #stem; a comment starts with ;",
}
_XFST = {
    ".o.": "give each rule a template of its own; ordered rules apply as they are written",
    ".x.": "write a pair with a colon, as in {go}:{went}",
    "||": "it belongs in an ordered rule, as in a -> b || c _ d; a union has a single |",
    "$.": "write $a - $[a ?* a] for exactly one a",
}


def explain_tdl(error: UnexpectedError, start: int, query: bool = False) -> ReadError:
    """`start` is where the statement or the query starts."""
    text, at, expected = error.source, error.at, error.expected
    if (runaway := _runaway_string(text, start, at)) is not None:
        return ReadError(_UNCLOSED['"'], runaway)
    if error.kind in (STRAY, "UNCLOSED") and "PATH" not in expected:
        for opener, words in (_UNCLOSED | _MALFORMED).items():
            if text.startswith(opener, at):
                return ReadError(words, at)
    if text.startswith("#|", at):
        return ReadError(_UNCLOSED["#|"], at)
    bracket = error.open_bracket()
    if bracket and expected == {"NAME"}:
        return ReadError(f"expected the name of a rule, but found {_found(error)}", at)
    finished = error.kind == END or re.compile(HEAD).match(text, at)
    after_term = not expected & {"TAG", "PATH", "("}
    if bracket and (
        finished or (after_term and error.kind in (".", *_OPERATORS, *CLOSERS.values()))
    ):
        return _unclosed(error, bracket)
    if finished and "." in expected and "NAME" not in expected and not query:
        return ReadError("the final dot is missing; end this with .", error.previous_end)
    if lone := _lone_value(error):
        return lone
    wanted = _wanted_in_tdl(error, bracket[0] if bracket else None, query)
    at = error.previous_end if error.kind == END else at
    return ReadError(f"expected {wanted}, but found {_found(error)}{_tdl_hint(error)}", at)


def default_value(text: str, start: int, end: int) -> ReadError | None:
    """The LKB's `/l value` up to a fault at `end`. Read as a template, it fails in many ways."""
    default = r"/[lp]\s(?=[^/;\n]*(?:/[lp]\s|(?![^;\n])))"  # no slash on its line closes it
    pattern = re.compile(rf"{SKIPPED_COMMENT}|{DOCSTRING}|{STRING}|({default})|/[^/\n]*/")
    for match in pattern.finditer(text, start, end + _LOOK_AHEAD):
        if match[1] and match.start() <= end:
            words = (
                f"the LKB's default values, such as this {match[1][:2]}, are not read; "
                "state the value on the subtypes that have it"
            )
            return ReadError(words, match.start())
    return None


def _lone_value(error: UnexpectedError) -> ReadError | None:
    """In `[ MOOD irr, opt ]`, the word that was read as a feature is by its case a value."""
    if "TAG" not in error.expected or error.text not in ("]", ",", "&"):
        return None
    start = max(error.previous_end - 200, 0)
    word = re.compile(rf"[\[,]{GAP}({IDENTIFIER})\Z").search(
        error.source, start, error.previous_end
    )
    if word is None or word[1].isupper():
        return None
    text = f"a feature is missing before {word[1]}; a row is a feature and then its value"
    return ReadError(f"{text}, and two types in one value are joined by &", word.start(1))


def _wanted_in_tdl(error: UnexpectedError, bracket: str | None, query: bool) -> str:
    expected = error.expected
    if expected == {",", ")"}:
        return "a comma or ) after the name of a rule"
    if expected & {"&", "|", ","}:
        if bracket is None:
            return "&, | or the end of the term" if query else "&, | or the final dot"
        return "&, | or )" if bracket == "(" else f"&, |, a comma or {CLOSERS[bracket]}"
    for kind, words in (
        ("BEGIN", "a definition, such as name := parent."),
        ("PATH", "a feature"),
        (":=", ":=, :+ or == after the name"),
        ("TAG", "a type, a string, a #tag, [ ], < > or a template"),
        ("TYPE", ":type or :instance"),
        ("STATUS", ":status or the final dot"),
        ("STRING", "a file name in double quotes"),
        ("NAME", "a name"),
        (".", "the final dot"),
        (END, "nothing after the final dot"),
    ):
        if kind in expected:
            return words
    return " or ".join(sorted(expected))


def _tdl_hint(error: UnexpectedError) -> str:
    before = error.source[max(error.previous_end - 40, 0) : error.previous_end]
    if error.kind in _OPERATORS:
        return "; a definition starts here, so finish the one before it"
    if error.kind == "DOCSTRING":
        return "; a docstring stands inside a definition, outside its brackets"
    if error.text in ("]", ">", "!>") and before.endswith(","):
        return "; remove the comma before it"
    if error.text in CLOSERS.values() and "TAG" in error.expected:
        return "; a value is missing before it"
    if error.text in CLOSERS.values() and not error.open_bracket():
        return ", which closes nothing; remove it or add the opening bracket"
    if "&" in error.expected and error.kind == "STRING" and not error.open_bracket():
        return '; a docstring is written between three quotes, """like this"""'
    if "&" in error.expected and error.kind in ("NAME", "STRING", "TAG", "[", "<", "TEMPLATE"):
        return "; put one of them before it"
    return ""


def _runaway_string(text: str, start: int, end: int) -> int | None:
    """The offset of a string that runs over a line end: its quote is then the likely fault."""
    pattern = re.compile(rf"{SKIPPED_COMMENT}|{DOCSTRING}|[%\\][\s\S]|({STRING})")
    for match in pattern.finditer(text, start, end):
        if "\n" in (match[1] or ""):
            return match.start()
    return None


def explain_template(error: UnexpectedError, opened: int) -> ReadError:
    """`opened` is the offset of the template's first slash."""
    text, at, token = error.source, error.at, error.text
    bracket = error.open_bracket()
    line_end = text.find("\n", at)
    line_end = len(text) if line_end < 0 else line_end
    if error.kind == "FOREIGN":
        instead = "the arrows of ordered rules are ->, (->) and @->"
        if token.startswith("."):
            instead = "templates have | & - ~ \\ $ * + ^ and rules"
        return ReadError(f"{token} is xfst's operator, not ours; {_XFST.get(token, instead)}", at)
    # What looks like TDL here shows that the slash taken for the end belongs to something else.
    outside = token in (".", ",", "]", ">", ")", "=") or text.startswith((":=", "=="), at)
    if outside and not bracket and "/" not in text[at:line_end].partition(";")[0]:
        return ReadError(_UNCLOSED["/"], opened)
    if re.compile(HEAD).search(text, opened, at + 2) and "\n" in text[opened:at]:
        return ReadError(_UNCLOSED["/"], opened)
    if bracket and error.kind in (END, "]", ")") and error.expected in ({"]"}, {")"}):
        return _unclosed(error, bracket)
    return ReadError(_template_slip(error), error.previous_end if error.kind == END else at)


def explain_replacement(error: UnexpectedError, opened: int) -> ReadError:
    """The slips that are peculiar to ordered rules, and otherwise those of any template."""
    kind, text = error.kind, None
    if kind == "BECOMES" and error.open_bracket():
        text = "an ordered rule is a whole template, with no brackets round it"
    elif kind == "BECOMES" and "_" in error.expected:
        text = "two commas join rules that have their own contexts: a -> b || c _ ,, d -> e"
    elif kind == "BECOMES":
        text = "expected one arrow between two sides, as in a -> b; to insert, write [..] -> b"
    elif kind == "_" and "WHERE" in error.expected:
        text = "a context follows two bars, as in a -> b || c _ d"
    elif kind in ("ARROW", "EXCEPT"):
        text = f"{error.text} belongs to two-level rules; an ordered rule is a -> b || c _ d"
    elif kind == "DOTS" or error.source.startswith("[.", error.at - 1):
        text = "[..] stands alone before the arrow, as in [..] -> e || t _ s"
    elif "BECOMES" in error.expected and kind in (",", ",,", "WHERE", END):
        text = "each change has its own arrow, as in a -> b, c -> d || _ e"
    if text is None:
        return explain_template(error, opened)
    return ReadError(text, error.previous_end if kind == END else error.at)


def _template_slip(error: UnexpectedError) -> str:
    token = error.text
    found = "the end of the template" if error.kind == END else _found(error)
    if token == ":":
        return "a colon joins two symbols with no space, as in a:b, a: or :b; any pair is ?:?"
    if token == "^":
        return "expected a count after ^, as in a^3 or a^{2,4}; the symbol is written %^"
    if token == "_":
        return "_ stands once in each context of a rule, as in a:b <=> c _ d; the symbol is %_"
    if error.kind == "ARROW":
        return "a rule has a pair and then one arrow; join rules as in [a:b => c _] & [d:e => _ f]"
    if token in ("{", '"'):
        return f"this {token} is not closed on its line; the symbol is written %{token}"
    if token in ("]", ")") and not error.open_bracket():
        return f"this {token} closes nothing; the symbol is written %{token}"
    if error.kind == STRAY:
        return f"{found} has no meaning here; the symbol is written %{token}"
    if error.expected == {"_"}:
        return f"expected a context with a _ in it, such as c _ d, but found {found}"
    if token in (",", "except"):
        return f"{found} stands only between a rule's contexts; a choice is written a | b"
    wanted = "a symbol, ? or [ ]" if "WORD" in error.expected else "an operator or a space"
    escape = f"; the symbol is written %{token}" if len(token) == 1 else ""
    return f"expected {wanted}, but found {found}{escape}"


def _unclosed(error: UnexpectedError, bracket: tuple[str, int]) -> ReadError:
    opener, at = bracket
    lines = error.source.count("\n", at, error.at)
    where = f", {lines} line{'s' * (lines > 1)} down" if lines else ""
    before = "the end" if error.kind == END else f"{_found(error)}{where}"
    text = f"this {opener} is not closed; expected {CLOSERS[opener]} before {before}"
    if (opener, error.text) == ("<!", ">"):
        text += ". For a list whose first item is negated, write < !a >"
    return ReadError(text, at)


def _found(error: UnexpectedError) -> str:
    if error.kind == END:
        return "the end of the text"
    if len(error.text) == 1 and not error.text.isprintable():
        return f"U+{ord(error.text):04X} {unicode_name(error.text, '')}".rstrip()
    shown = error.text.partition("\n")[0]
    return f"`{shown[:30]}{'…' * (shown[:30] != error.text)}`"
