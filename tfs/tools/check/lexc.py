"""The faults of a lexc lexicon, all of them warnings, since HFST builds such a file too.

One slip silences many entries, so each is told once, at its cause: the classes come first, then the
flags on what is left, and then the rules on what is left of that.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

from tfs.compiler.lexc_analyzer import Analyzer
from tfs.errors import Location, Message, suggestion
from tfs.graphs import closure, components, predecessors
from tfs.phrases import counted
from tfs.progress import Progress
from tfs.rules.splitting import FLAG
from tfs.syntax.lexc import WORD_END, Entry, LexcTree
from tfs.tools.check.lexc_flags import FlagAudit
from tfs.tools.check.lexc_forms import audit_forms
from tfs.tools.check.wording import warning
from tfs.words.lexc.builder import build_graph
from tfs.words.lexc.symbols import Symbols

# The shapes that Apertium and Giella give to tags and to archiphonemes.
_LETTERS = r"[^\W\U00100000-\U0010ffff]"
_BRACKETED = rf"<(?:{_LETTERS}|-)+>|\{{[^{{}}\s\U00100000-\U0010ffff]+\}}"
_UPPER = rf"{_BRACKETED}|\+[A-Z]{_LETTERS}*(?:/{_LETTERS}+)*"
_LOWER = rf"{_BRACKETED}|\^{_LETTERS}*[A-Z]"


def audit_lexc(analyzer: Analyzer, progress: Progress | None) -> list[Message]:
    tree = analyzer.tree
    messages = [message for file in analyzer.rule_files for message in file.messages]
    messages += analyzer.undefined_classes()
    messages += _classes(tree)
    ruled = {lexical for lexical, _ in analyzer.rules.pairs}
    undeclared = _undeclared(tree, ruled)
    messages += (_told(symbol, entries, tree) for symbol, entries in undeclared.items())
    graph = build_graph(tree, analyzer.rules)
    flags = FlagAudit(graph)
    messages += flags.messages()
    return [*messages, *audit_forms(graph, flags.live, analyzer.automata, progress)]


def _classes(tree: LexcTree) -> Iterator[Message]:
    """Classes that no word enters, and classes that no word leaves."""
    onward = {
        name: [*dict.fromkeys(entry.continuation for entry in each.entries)]
        for name, each in tree.classes.items()
    }
    undefined = {name for names in onward.values() for name in names} - {*onward, WORD_END}
    onward |= {name: [] for name in (*undefined, WORD_END)}
    sources = predecessors(onward)
    reached = closure([tree.root], onward.__getitem__)
    yield from _unreached(tree, [name for name in tree.classes if name not in reached], undefined)
    ending = closure([WORD_END, *undefined], sources.__getitem__)
    stuck = [name for name in tree.classes if name in reached and name not in ending]
    for group in components(stuck, onward.__getitem__):
        if all(target in group for name in group for target in onward[name]):
            first = tree.classes[min(group, key=stuck.index)]
            count = sum(e.continuation in group for e in tree.entries()) - sum(
                len(tree.classes[name].entries) for name in group
            )
            why = "never leads to #" if first.entries else "has no entries"
            them = f", so no word comes of {counted(count, 'entry', 'entries')} leading to it"
            text = f"LEXICON {first.name} {why}{them * bool(count)}"
            yield warning(text, _line(first.location))


def _unreached(tree: LexcTree, lost: list[str], undefined: set[str]) -> Iterator[Message]:
    """One warning for each file, but for a class whose name an entry seems to have misspelled."""
    meant = {name: slip for slip in sorted(undefined) for name in lost if _is_slip(slip, name)}
    files: dict[str, list[str]] = {}
    for name in lost:
        place = _line(tree.classes[name].location)
        if name in meant:
            text = f"{tree.root} never leads to LEXICON {name}; does {meant[name]} mean it?"
            yield warning(text, place)
        else:
            files.setdefault(place.file, []).append(name)
    for first, *others in files.values():
        names = ", ".join(f"{name} ({tree.classes[name].location.line})" for name in others)
        text = f"{tree.root} never leads to LEXICON {first}"
        text += f", nor to {len(others):,} more, at these lines: {names}" * bool(others)
        yield warning(text, _line(tree.classes[first].location))


def _line(location: Location) -> Location:
    return location._replace(column=0)


def _undeclared(tree: LexcTree, ruled: set[str]) -> dict[str, list[Entry]]:
    """What looks like one symbol, or is one to the rules, but is cut into several."""
    symbols = Symbols(tree, ruled)
    declared = {*symbols.spelled.values()}
    entries = [entry for entry in tree.entries() if entry.regex is None]
    known = sorted((s for s in ruled - declared if len(s) > 1), key=len, reverse=True)
    pluses = "".join(code for code, symbol in symbols.spelled.items() if symbol[0] == "+")
    # +Sg3 is cut into +Sg and 3, if only +Sg is declared.
    longer = [f"[{pluses}](?:[0-9]|[A-Z](?![a-z]{{3}})){_LETTERS}*"] * bool(pluses)
    sides = (
        ([entry.upper for entry in entries], [_UPPER, *longer]),
        ([entry.lower for entry in entries], [*map(re.escape, known), _LOWER]),
    )
    found: dict[str, dict[int, Entry]] = {}
    for strings, shapes in sides:
        text, row, at = symbols.coded(strings), 0, 0
        for match in re.finditer("|".join([FLAG.pattern, *shapes]), text):
            row, at = row + text.count("\n", at, match.start()), match.start()
            found.setdefault("".join(symbols.symbols(match[0])), {})[row] = entries[row]
    return {symbol: [rows[row] for row in sorted(rows)] for symbol, rows in found.items()}


def _told(symbol: str, entries: list[Entry], tree: LexcTree) -> Message:
    declared = [re.sub("%(.)", r"\1", each) for each in tree.symbols]
    effect = "so it is letters and no flag" if FLAG.fullmatch(symbol) else "so it is cut in pieces"
    more = f", here and in {counted(len(entries) - 1, 'more entry', 'more entries')}"
    text = f"{symbol} is not in Multichar_Symbols, {effect}{more * (len(entries) > 1)}"
    hint = suggestion(symbol, (each for each in declared if _is_slip(symbol, each)))
    return warning(text + (hint or "; declare it"), entries[0].location)


def _is_slip(one: str, other: str) -> bool:
    """Names are short and alike, so only another case, order or one more letter suggests a slip."""
    a, b = sorted((one.casefold(), other.casefold()), key=len)
    is_longer = len(a) > 3 and any(a == b[:at] + b[at + 1 :] for at in range(len(b)))
    return is_longer or sorted(a) == sorted(b)
