"""What `hfst-twolc` makes of lexical strings, and lexical strings drawn from a lexc file."""

import random
import re
import subprocess
from collections import defaultdict

_SPECIAL = {"@0@": "", "@_SPACE_@": " ", "@#@": ""}


def _run(command, given=None):
    return subprocess.run(command, input=given, capture_output=True, check=True, timeout=300).stdout


def hfst_rules(peer, path, folder, conflicts="resolve"):
    resolving = ["-R"] if conflicts == "resolve" else []
    compiled = folder / f"{path.stem}-{conflicts}.hfst"
    _run([peer("hfst-twolc"), "-q", *resolving, "-i", path, "-o", compiled])
    return compiled


def hfst_surfaces(peer, rules, words):
    """For each word, a tuple of symbols, the set of its surface strings, which must be finite."""
    states, lines = {(): 0}, []
    for word in words:
        for size, symbol in enumerate(word, 1):
            if word[:size] not in states:
                states[word[:size]] = len(states)
                name = symbol.replace(" ", "@_SPACE_@")
                lines.append(f"{states[word[: size - 1]]}\t{len(states) - 1}\t{name}\t{name}")
        lines.append(str(states[word]))
    lexicon = _run([peer("hfst-txt2fst")], "\n".join([*lines, ""]).encode())
    composed = _run([peer("hfst-compose-intersect"), "-q", "-2", rules], lexicon)
    arcs, finals = defaultdict(list), set()
    for line in _run([peer("hfst-fst2txt")], composed).decode().splitlines():
        source, *rest = line.split("\t")
        if len(rest) < 3:
            finals.add(source)
        else:
            arcs[source].append([_SPECIAL.get(field, field) for field in rest[:3]])
    surfaces = {word: set() for word in words}
    pending = [("0", (), "")]
    while pending:
        state, lexical, surface = pending.pop()
        assert len(surface) < 1000, "endless insertions"
        if state in finals:
            surfaces[lexical].add(surface)
        for target, above, below in arcs[state]:
            pending.append((target, (*lexical, above) if above else lexical, surface + below))
    return surfaces


def lexical_strings(lexc, number):
    """The lower sides of seeded random walks from Root. Regular-expression entries are left out."""
    lexicons, entries = defaultdict(list), []
    for line in lexc.read_text(encoding="utf-8").splitlines():
        fields = re.findall(r'(?:%.|[^\s%;!"])+|;|!.*', line)
        if fields[:1] == ["LEXICON"]:
            entries = lexicons[fields[1]]
        elif ";" in fields[1:3] and not fields[0].startswith("<"):
            *form, following = fields[: fields.index(";")]
            lower = re.sub(r"^(?:%.|[^%:])*:", "", "".join(form))
            entries.append((re.sub("%(.)|0", lambda match: match[1] or "", lower), following))
    chance, found = random.Random(1), set()
    while len(found) < number:
        text, name = "", "Root"
        while lexicons[name] and len(text) < 60:
            piece, name = chance.choice(lexicons[name])
            text += piece
        if name == "#":
            found.add(text)
    return sorted(found)
