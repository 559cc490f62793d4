"""Small grammars written in the tests, and the real ones."""

from tfs.logic import unifier
from tfs.logic.grammar import Grammar
from tfs.syntax.includes import load_document
from tfs.syntax.tdl import parse_term

COMPILED = not unifier.__file__.endswith(".py")

TOP_FILES = {
    "erg": "top.tdl",
    "erg-2007": "english.tdl",
    "jacy": "top.tdl",
    "indra": "indonesian-pet.tdl",
    "porgram": "my-portuguese-pet.tdl",
    "krg": "krg.tdl",
    "matrix-finnish": "finnish-pet.tdl",
}

LISTS = """
list := *top*. null := list. cons := list & [ FIRST *top*, REST list ].
diff-list := *top* & [ LIST list, LAST list ].
"""


def grammar_of(folder, text):
    path = folder / "grammar.tdl"
    path.write_text(text, encoding="utf-8")
    return Grammar(load_document(path))


def structure(grammar, text):
    return grammar.structure(*parse_term(text))


def value(grammar, found, path):
    """The name of the type at a path."""
    node = found.follow(map(grammar.features.find, path.split(".") if path else []))
    return None if node is None else grammar.hierarchy.name(found.type_at(node))
