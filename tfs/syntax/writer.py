"""Writes a term's syntax tree back as TDL, on one line."""

from __future__ import annotations

from tfs.syntax import terms
from tfs.syntax.source import Source
from tfs.syntax.terms import Term


def quoted(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'


def write_term(term: Term, source: Source) -> str:
    def write(part: Term) -> str:
        return write_term(part, source)

    def operand(part: Term, *looser: type) -> str:
        loose = isinstance(part, looser) and not getattr(part, "name", None)
        return f"({write(part)})" if loose else write(part)

    match term:
        case terms.Name():
            return term.key
        case terms.String():
            return quoted(term.text)
        case terms.Regex():
            return term.pattern
        case terms.Tag():
            return f"#{term.key}"
        case terms.Avm():
            rows = ", ".join(f"{'.'.join(path)} {write(value)}" for path, value, _ in term.rows)
            return f"[ {rows} ]"
        case terms.List():
            items = ", ".join([*map(write, term.items), *(["..."] if term.open else [])])
            return f"< {items} . {write(term.tail)} >" if term.tail else f"< {items} >"
        case terms.DiffList():
            return f"<! {', '.join(map(write, term.items))} !>"
        case terms.Conjunction():
            return " & ".join(operand(part, terms.Disjunction) for part in term.terms)
        case terms.Disjunction():
            alternatives = " | ".join(operand(part, terms.Disjunction) for part in term.terms)
            return f"${term.name}({alternatives})" if term.name else alternatives
        case terms.Negation():
            return "!" + operand(term.term, terms.Disjunction, terms.Conjunction)
        case terms.Directive():
            return f"{term.functor}({', '.join(map(write, term.arguments))})"
    return source.text[term.at : term.end]
