"""Syntax trees as short text, with every grouping shown."""

from tfs.syntax import expressions as e
from tfs.syntax import terms as t


def shown(node):
    def joined(separator, nodes):
        return separator.join(map(shown, nodes))

    match node:
        case None:
            return ""
        case t.Name(text) | e.Word(text) | t.Regex(text):
            return text
        case t.String(text) | e.Symbol(text):
            return f'"{text}"'
        case e.Special(text):
            return f"‹{text}›"
        case t.Tag(key) | e.Splice(key):
            return f"#{key}"
        case t.Avm(rows):
            return f"[{', '.join(f'{chr(46).join(path)} {shown(v)}' for path, v, _ in rows)}]"
        case t.List(items, tail, is_open):
            return f"<{joined(', ', items)}{' ...' * is_open}{f' . {shown(tail)}' if tail else ''}>"
        case t.DiffList(items):
            return f"diff<{joined(', ', items)}>"
        case t.Conjunction(terms):
            return f"({joined(' & ', terms)})"
        case t.Disjunction(terms, name):
            return f"{f'${name}' if name else ''}({joined(' | ', terms)})"
        case t.Negation(term):
            return f"!{shown(term)}"
        case t.Directive(functor, arguments):
            return f"{functor}({joined(', ', arguments)})"
        case t.Template(expression):
            return f"/{shown(expression)}/"
        case e.Pair(lexical, surface):
            return f"({shown(lexical)}:{shown(surface)})"
        case e.Operation(operator, [operand]):
            return f"({operator}{shown(operand)})"
        case e.Operation(operator, operands):
            return f"({joined(operator, operands)})"
        case e.Repetition(operand, least, most):
            return f"{shown(operand)}^{least},{'' if most is None else most}"
        case e.Context(left, right):
            return f"{shown(left)}_{shown(right)}"
        case e.Rule(centre, arrow, contexts, exceptions):
            unless = f" except {joined(', ', exceptions)}" if exceptions else ""
            return f"({shown(centre)} {arrow} {joined(', ', contexts)}{unless})"
    raise TypeError(node)
