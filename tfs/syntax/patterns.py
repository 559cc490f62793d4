"""Regular expressions for the names, strings and comments that several readers share.

No pattern in this package has a possessive quantifier or an atomic group, because `re` matches
them wrongly before Python 3.11.5, and Debian 12 has 3.11.2. Instead, each pattern can read a text
in one way only: its alternatives start differently, and a run such as a name says what may not
follow it. A match that fails then takes linear time, and never settles for half of a comment.
"""

NAME_CHARACTER = r"""[^\s!"#$%&'(),./:;<=>\[\]^|]"""
IDENTIFIER = rf"{NAME_CHARACTER}+(?!{NAME_CHARACTER})"

# In strings, docstrings and block comments alike, a backslash escapes the next character.
STRING = r'"[^"\\]*(?:\\[\s\S][^"\\]*)*"'
ONE_LINE_STRING = r'"[^"\\\n]*(?:\\[^\n][^"\\\n]*)*"'
DOCSTRING = r'"""[^"\\]*(?:(?:\\[\s\S]|"(?!""))[^"\\]*)*"""'
BLOCK_COMMENT = r"\#\|[^|\\]*(?:(?:\\[\s\S]|\|(?!\#))[^|\\]*)*\|\#"
COMMENT = rf";[^\n]*(?![^\n])|{BLOCK_COMMENT}"

GAP = rf"\s*(?:(?:{COMMENT})\s*)*"  # white space and comments
BRACED_LETTERS = r"\{[^{}%\n]*(?:%[^\n][^{}%\n]*)*\}"  # as in the template /{bet}/

# For searches that skip comments. One that is never closed runs to the end, so it is read once.
SKIPPED_COMMENT = rf"{COMMENT}|\#\|[\s\S]*"
