"""UniMorph's notation for a cell: tags joined by `;`, as in `V;PST;NOM(1,SG)`.

Since UniMorph 4 a tag may hold others in brackets. They may come in any order, joined by `,` or
`;`, so `NOM(1,SG)` and `NOM(SG;1)` are one tag.
"""

from __future__ import annotations


def is_balanced(text: str) -> bool:
    """Whether every bracket has its partner."""
    depth = 0
    for character in text:
        depth += (character == "(") - (character == ")")
        if depth < 0:
            break
    return not depth


def split_tags(text: str, separators: str = ";") -> list[str]:
    """The tags between the separators that stand outside brackets, without empty ones."""
    nests = "(" in text and is_balanced(text)
    tags, start, depth = [], 0, 0
    for at, character in enumerate(text):
        if nests and character in "()":
            depth += 1 if character == "(" else -1
        elif not depth and character in separators:
            tags.append(text[start:at])
            start = at + 1
    return [tag for tag in map(str.strip, (*tags, text[start:])) if tag]


def tag_key(tag: str) -> str:
    """One spelling for all the inner orders of a tag: `NOM(SG; 1)` gives `NOM(1,SG)`."""
    if "(" not in tag or not is_balanced(tag):
        return tag
    levels = [[""]]  # for each open bracket, the tags read so far; the last is unfinished
    for character in tag:
        if character == "(":
            levels.append([""])
        elif character == ")":
            inner = sorted(filter(None, map(str.strip, levels.pop())))
            levels[-1][-1] = f"{levels[-1][-1].rstrip()}({','.join(inner)})"
        elif character in ",;" and len(levels) > 1:
            levels[-1].append("")
        else:
            levels[-1][-1] += character
    return levels[0][0]
