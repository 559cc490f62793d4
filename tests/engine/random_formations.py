"""Random lexicons with derivation and compounds, and their words found by building every tree."""

from itertools import product
from typing import NamedTuple

from tests.engine.brute_force import Morph, alignments, random_rule, surface

HEAD = """
cat := *top*. n := cat. v := cat.
number := *top*. sg := number. pl := number. link := number.
sign := lexeme & [ CAT cat, NUM number ].
inner == declared-bound & [ NUM link ].
cited == declared-citation & [ NUM sg ].
inflected := sign & word & inner & cited.
derived := sign & [ BASE sign ].
joined := sign & cited & inner & [ MOD sign, HEAD sign ].
derived-word := derived & inflected.
:begin :instance :status tag.
N := [ CAT n ]. V := [ CAT v ]. SG := [ NUM sg ]. PL := [ NUM pl ].
"""
NUMBERS = ("sg", "pl", "link")
# No rule deletes a letter, so a short word has only small trees.
CHANGES = [("a", "b"), ("b", "a"), ("+", "a"), ("c", "a")]


class Tree(NamedTuple):
    name: str
    cat: str
    number: str
    morphs: tuple  # the owner of each is the path to its sign, as a tuple of daughters' places
    daughters: tuple = ()
    head: int | None = None  # the daughter whose lemma it shares
    lemma: str | None = None

    @property
    def formations(self):
        return bool(self.daughters) + sum(each.formations for each in self.daughters)

    @property
    def letters(self):
        return sum(len(morph.lexical.replace("+", "")) for morph in self.morphs)

    @property
    def skeleton(self):
        return self.name, tuple(each.skeleton for each in self.daughters)

    def given(self, rules):
        """With more rules for its own morphs."""
        morphs = (m if m.owner else m._replace(rules=m.rules | rules) for m in self.morphs)
        return self._replace(morphs=tuple(morphs))

    def placed(self, place):
        return [morph._replace(owner=(place, *morph.owner)) for morph in self.morphs]


class Formations:
    """`words(...)` lists (lemma, form, tags), each with its fewest formations."""

    def __init__(self, random):
        self.random = random
        self.lines, self.tagged = [], set()
        rules = {random_rule(random, CHANGES, 0.2) for _ in range(random.randint(1, 3))}
        self.rules = {f"rule{at}": rule for at, rule in enumerate(sorted(rules))}
        self.lines += [
            f"{n} == allomorphy & [ MORPH.FORM / {r.written()} / ]." for n, r in self.rules.items()
        ]
        self.entries = [
            tree for at in range(random.randint(1, 3)) for tree in self._entry(f"w{at}")
        ]
        self.builders = [self._formation(f"f{at}") for at in range(random.randint(1, 3))]
        tags = (f"{name.upper()} := {name}." for name in sorted(self.tagged))
        self.text = "\n".join([HEAD, *tags, ":end :instance.", *self.lines])

    def _string(self, shortest, longest):
        return "".join(self.random.choices("abcz", k=self.random.randint(shortest, longest)))

    def _some_rules(self, chance=0.4):
        names = [name for name in self.rules if self.random.random() < chance]
        return "".join(f" & {name}" for name in names), frozenset(map(self.rules.get, names))

    def _endings(self):
        endings = {number: self._string(0, 1) for number in NUMBERS}
        column = [f"/{{{ending}}}/" if ending else "/0/" for ending in endings.values()]
        if self.random.random() < 0.5:
            return f"[ NUM $1(sg | pl | link), MORPH.ENDING $1({' | '.join(column)}) ]", endings
        name = f"endings{len(self.lines)}"
        rules = (
            f"[ NUM {n}, MORPH.ENDING {each} ]" for n, each in zip(NUMBERS, column, strict=True)
        )
        self.lines.append(f"{name} == realization & ( {' | '.join(rules)} ).")
        return f"{name} & [ NUM sg | pl | link ]", endings

    def _entry(self, name):
        cat, stem = self.random.choice("nv"), self._string(1, 2)
        (parents, rules), (cells, endings) = self._some_rules(), self._endings()
        self.lines.append(f"{name}-class := inflected{parents} & [ CAT {cat} ] & {cells}.")
        entry = f'{name} := {name}-class & [ LEMMA "{name}", MORPH.STEM /{{{stem}}}/ ].'
        self.lines.append(self.random.choice([entry, f":begin :instance. {entry} :end :instance."]))
        for number, ending in endings.items():
            yield Tree(name, cat, number, (Morph(f"{stem}+{ending}", rules, owner=()),), lemma=name)

    def _formation(self, name):
        random = self.random
        if random.random() < 0.6:
            self.tagged.add(name)
        return self._compound(name) if random.random() < 0.3 else self._derivation(name)

    def _derivation(self, name):
        random = self.random
        cat, base, shares = random.choice("nv"), random.choice("nv"), random.random() < 0.7
        kind = random.choice(["suffix", "suffix", "prefix", "circumfix"])
        before = "" if kind == "suffix" else self._string(1, 1) + "+"
        after = "" if kind == "prefix" else "+" + self._string(1, 1)
        (parents, rules), (given_names, given) = self._some_rules(), self._some_rules(0.15)
        spliced = f"/ {' '.join(before)} #f {' '.join(after)} /".replace("+", "%+")
        inflects, wanted = random.random() < 0.5, random.choice(["link", "sg"])
        lemma = ", LEMMA #l" * shares
        daughter = f"BASE sign{given_names} & [ CAT {base}, NUM {wanted}, MORPH.FORM #f{lemma} ]"
        rows = f"CAT {cat}, {daughter}{lemma}"
        endings = {"sg": None}
        if inflects:
            cells, endings = self._endings()
            self.lines.append(
                f"{name} := derived-word{parents} & {cells} & [ {rows}, MORPH.STEM {spliced} ]."
            )
        else:
            self.lines.append(
                f"{name} := derived{parents} & [ {rows}, NUM sg, MORPH.FORM {spliced} ]."
            )

        def build(trees):
            for tree, (number, ending) in product(trees, endings.items()):
                if (tree.cat, tree.number) == (base, wanted):
                    tail = after if ending is None else f"{after}+{ending}"
                    own = [[Morph(s, rules, owner=())] * bool(s) for s in (before, tail)]
                    morphs = (*own[0], *tree.given(given).placed(0), *own[1])
                    yield Tree(name, cat, number, morphs, (tree,), 0 if shares else None)

        return build

    def _compound(self, name):
        random = self.random
        first, second, shares = random.choice("nv"), random.choice("nv"), random.random() < 0.5
        (parents, rules), link = self._some_rules(), random.choice(["", "+", "+z"])
        simple = random.choice(["", "MOD", "HEAD"])  # the member that is no compound itself
        mod, head = (f"!{name} & " * (simple == member) for member in ("MOD", "HEAD"))
        lemma = ", LEMMA #l" * shares
        self.lines.append(
            f"{name} := joined{parents} & [ CAT #c, NUM #n{lemma}, "
            f"MORPH.FORM / #m {' '.join(link).replace('+', '%+')} #h /, "
            f"MOD {mod}[ CAT {first}, NUM link, MORPH.FORM #m ], "
            f"HEAD {head}[ CAT #c & {second}, NUM #n, MORPH.FORM #h{lemma} ] ]."
        )

        def build(trees):
            mods = [t for t in trees if (t.cat, t.number) == (first, "link")]
            heads = [t for t in trees if t.cat == second]
            for one, other in product(mods, heads):
                if {"MOD": one, "HEAD": other}.get(simple, self.entries[0]).name != name:
                    own = [Morph(link, rules, owner=())] * bool(link)
                    morphs = (*one.placed(0), *own, *other.placed(1))
                    yield Tree(
                        name, second, other.number, morphs, (one, other), 1 if shares else None
                    )

        return build

    def trees(self, formations, letters):
        trees = dict.fromkeys(self.entries)
        for _ in range(formations):
            built = [tree for build in self.builders for tree in build(list(trees))]
            trees |= dict.fromkeys(
                t for t in built if t.formations <= formations and t.letters <= letters
            )
        return list(trees)

    def words(self, formations, letters):
        """With at most so many formations, and so many letters before any rule applies."""
        self._trees = self.trees(formations, letters + 2 * formations)
        found = {}
        for tree in self._trees:
            for row in (
                alignments(tree.morphs) if tree.number != "link" and tree.letters <= letters else ()
            ):
                word = self._lemma(tree, row, ()), surface(row), self._tags(tree)
                found[word] = min(found.get(word, formations), tree.formations)
        return found

    def _tags(self, tree):
        inner = () if tree.head is None else self._tags(tree.daughters[tree.head])
        own = [tree.cat, *[tree.number] * (tree.number != "link"), *{tree.name} & self.tagged]
        return (*inner, *map(str.upper, own))

    def _lemma(self, tree, row, path):
        if tree.head is not None:
            return self._lemma(tree.daughters[tree.head], row, (*path, tree.head))
        if tree.lemma:
            return tree.lemma
        form = surface(item for item in row if item[1].owner[: len(path)] == path)
        cited = [t for t in self._trees if t.skeleton == tree.skeleton and t.number == "sg"]

        def distance(other):
            sizes = range(min(len(form), len(other)) + 1)
            alike = max(n for n in sizes if other.startswith(form[:n]))
            at_end = max(n for n in sizes if other.endswith(form[len(form) - n :]))
            return -alike, -at_end, len(other), other

        return min(
            (surface(r) for t in cited for r in alignments(t.morphs)), key=distance, default=form
        )
