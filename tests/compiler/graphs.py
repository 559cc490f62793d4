"""Word graphs written by hand, and what they mean by brute force, to test the product alone."""

from functools import cache
from itertools import count, product

from tests import regular_oracle as oracle
from tfs.compiler.compiled import CompiledLexicon
from tfs.compiler.product import Product
from tfs.compiler.table.building import build_image
from tfs.compiler.words import Words
from tfs.rules import regular as r
from tfs.words.graph import (
    Arc,
    Daughter,
    Declaration,
    Facts,
    Letters,
    Paradigm,
    Span,
    Start,
    Stem,
    Stems,
    Template,
    WordClass,
    WordGraph,
)

_keys = count()


def template(language, *pairs):
    return Template(f"t{next(_keys)}", "rule", language, frozenset(pairs), True, None)


def side(names):
    return r.ALL_SYMBOLS if names is None else r.Symbols(frozenset(names or [""]))


def pair(lexical, surface=None):
    """Each side is a collection of symbols, "" for zero, or None for anything."""
    return r.Pair(side(lexical), side(surface))


def seq(*parts):
    return r.Concatenation(parts)


def rule(lexical, surface, left=(), right=(), arrow="<=>"):
    language = r.Rule(pair([lexical], [surface]), arrow, (r.context(seq(*left), seq(*right)),))
    return template(language, (lexical, surface))


def _arc(piece, target, pairs, facts):
    """A string is an affix, a number a stem's column, and (piece, template) a piece in a span."""
    spans = ()
    if isinstance(piece, tuple):
        piece, spanned = piece
        spans, pairs = (Span(spanned, "PART"),), pairs | spanned.licensed
    content = Letters(tuple(piece)) if isinstance(piece, str) else piece
    content = Stem(piece) if isinstance(piece, int) else content
    part = f"D{content.call}{content.has_lemma}" if isinstance(content, Daughter) else "PART"
    return Arc(content, target, part, pairs, spans, spans, facts)


def _facts(name, choice):
    """In `N;SG!`, the mark ! declares the cell bound, and * declares it the citation cell."""
    kinds = [kind for mark, kind in (("!", "bound"), ("*", "citation")) if mark in name]
    declarations = tuple(Declaration(f"declared-{kind}", kind, None) for kind in kinds)
    tags = tuple(filter(None, name.strip("!* ").split(";")))
    return Facts(tags, declarations=declarations, choices=(choice,))


def paradigm(*positions, rules=()):
    """Each position maps the tags of its alternatives to their pieces."""
    arcs, here = [[]], 0
    pairs = frozenset().union(*(one.licensed for one in rules))
    columns = set()
    for place, position in enumerate(positions):
        end = len(arcs)
        arcs.append([])
        for choice, (name, pieces) in enumerate(position.items()):
            source = here
            for piece in pieces[:-1]:
                arcs[source].append(_arc(piece, len(arcs), pairs, Facts()))
                source = len(arcs)
                arcs.append([])
            arcs[source].append(_arc(pieces[-1], end, pairs, _facts(name, (place, choice))))
        here = end
    columns = {arc.content.column for row in arcs for arc in row if isinstance(arc.content, Stem)}
    start = Start(0, tuple(rules), Stems(tuple(sorted(columns))))
    return Paradigm((start,), tuple(map(tuple, arcs)), ((here, 0),))


def entries(name, *rows):
    """A row is a lemma with its stems, or a string that is both."""
    lemmas, *slots = zip(
        *((row, row) if isinstance(row, str) else row for row in rows), strict=True
    )
    return WordClass(name, None, (list(lemmas),), [*map(list, slots)])


def formation(name):
    return WordClass(name, None)


def words(classes, calls, tags):
    return Words(Product(WordGraph(tuple(classes), tuple(calls), tuple(tags.split()))))


def compiled(graph):
    return CompiledLexicon(build_image(Product(graph)))


def base(call):
    return Daughter(call, 0, has_lemma=True)


def member(call):
    return Daughter(call, 0, has_lemma=False)


def by_brute_force(graph, depth):
    """Each (lemma, form, tags, formations) of at most `depth` formations, with no automata.

    An arc has at most one insertion at each place. An open lemma is None.
    """
    matcher = cache(lambda one: oracle.matcher(r.scoped(one.language)))

    def admits(one, marked):
        return matcher(one)([p if is_governed else (*p, "foreign") for p, is_governed in marked])

    def own(arc, symbols, rules):
        gap = [(), *[(p,) for p in arc.pairs if not p[0]]]
        choices = [gap]
        for symbol in symbols:
            choices += [{((symbol, symbol),), *[(p,) for p in arc.pairs if p[0] == symbol]}, gap]
        for pieces in product(*choices):
            yield tuple((p, rules, True) for p in sum(pieces, ())), None, (), 0, frozenset()

    def ways(arc, word_class, entry, rules, depth):
        if isinstance(arc.content, Daughter):
            for pairs, *rest in signs(arc.content.call, depth):
                foreign = tuple((p, governing, False) for p, governing, _ in pairs)
                yield foreign, *(rest if arc.content.has_lemma else (None, (), *rest[2:]))
        elif isinstance(arc.content, Stem):
            yield from own(arc, word_class.slots[arc.content.column][entry], rules)
        else:
            yield from own(arc, arc.content.symbols, rules)

    def in_spans(arc, way):
        marked = [(p, is_own) for p, _, is_own in way[0]]
        return all(admits(span.template, marked) for span in arc.within)

    def signs(call, depth):
        for number, one in graph.calls[call].items():
            word_class, (start,) = graph.classes[number], one.starts
            cost, rules = word_class.is_formation, frozenset(start.rules)
            for path in one.paths(start.state) if depth >= cost else ():
                if not call and any(d.name == "bound" for a in path for d in a.facts.declarations):
                    continue
                tags = sorted({t for arc in path for t in arc.facts.tags}, key=graph.tags.index)
                for entry, lemma in enumerate(word_class.lemmas or [None]):
                    choices = [
                        [
                            w
                            for w in ways(a, word_class, entry, rules, depth - cost)
                            if in_spans(a, w)
                        ]
                        for a in path
                    ]
                    for parts in product(*choices):
                        pairs, lemmas, inner, costs, others = zip(*parts, strict=True)
                        if cost + sum(costs) <= depth:
                            named = lemma or next(filter(None, lemmas), None)
                            every = rules.union(*others)
                            yield (
                                sum(pairs, ()),
                                named,
                                (*sum(inner, ()), *tags),
                                cost + sum(costs),
                                every,
                            )

    return {
        (lemma, "".join(p[1] for p, _, _ in pairs), tags, formations)
        for pairs, lemma, tags, formations, rules in signs(0, depth)
        if all(admits(t, [(p, t in own) for p, own, _ in pairs]) for t in rules)
    }


def derivational():
    """German in small: two derivational suffixes, a prefix, conversion, and compounds."""
    silent = rule("+", "")
    umlaut = rule("a", "ä", right=[r.Star(pair("dstu")), pair("+"), pair("e")])
    keit = rule("h", "k", left=[pair("r"), pair("+")])
    noun = {"SG*": [""], "PL": ["+e"]}
    stems = paradigm({"N": [0]}, noun, rules=[silent, umlaut])
    verb = paradigm({"V": [0]}, {"INF": ["+en"], "!": [""]}, rules=[silent])
    bar = paradigm({"A": [base(VERBS), "+bar"]}, rules=[silent])
    un = paradigm({"NEG": ["un+", base(ADJECTIVES)]}, rules=[silent])
    heit = paradigm({"N": [base(ADJECTIVES), "+heit"]}, noun, rules=[silent, keit])
    compound = paradigm({"": [member(MEMBERS), base(NOUNS)]})
    return words(
        [
            entries("noun", "stadt", "haus"),
            entries("verb", ("lesen", "les")),
            *map(formation, ["bar", "un", "heit", "compound"]),
        ],
        [
            {0: stems, 1: verb, 2: bar, 3: un, 4: heit, 5: compound},
            {1: paradigm({"V": [0]}, rules=[silent])},
            {2: bar, 3: un},
            {0: stems, 4: heit},
            {0: paradigm({"N": [0]}, rules=[silent, umlaut]), 5: compound},
        ],
        "V A N NEG INF SG PL",
    )


VERBS, ADJECTIVES, NOUNS, MEMBERS = 1, 2, 3, 4


def agglutinative(positions=10, boundary=""):
    """Three positions of prefixes and the rest of suffixes, each with four morphs, one empty."""
    slots = [
        {f"P{at}M{n}": [boundary + letter + vowel if n else ""] for n, vowel in enumerate(" aiu")}
        for at, letter in enumerate("bdfgklmnprstvz"[:positions])
    ]
    rules = [rule("a", "e", right=[r.Star(pair("+")), pair("k")]), rule("+", "")]
    cells = paradigm(*slots[:3], {"V": [0]}, *slots[3:], rules=rules)
    tags = ["V", *(tag for slot in slots for tag in slot)]
    return words([entries("verb", "tok", "so")], [{0: cells}], " ".join(tags))


def random_words(rng):
    """A few stems and formations over a tiny alphabet, so that rules meet across junctions."""

    def string(least=0):
        return "".join(rng.choices("ab", k=rng.randint(least, 2)))

    def context():
        leaves = [pair("a"), pair("b"), pair(None, "b"), pair("c", "c"), r.EDGE]
        return rng.sample(leaves, rng.randint(0, 1))

    def some_rule():
        lexical, surface = rng.choice(["ab", "bc", "ac", ("b", "")])
        return rule(lexical, surface, context(), context(), rng.choice(["<=>", "<=>", "=>"]))

    pool = [some_rule(), some_rule(), some_rule(), rule("", "c", [pair("b")], [pair("b")])]
    no_aa = template(r.Complement(seq(r.EVERYTHING, pair("a"), pair("a"), r.EVERYTHING)))

    def spanned(piece):
        return (piece, rng.choice([no_aa, pool[0]])) if rng.random() < 0.2 else piece

    def cells(*core):
        before = [string(1)] * (rng.random() < 0.3)
        endings = {tag: [string()[:1]] for tag in rng.sample(["X", "Y", "Z!"], rng.randint(1, 2))}
        middle = {rng.choice("PQ"): [*before, *map(spanned, core)]}
        return paradigm(middle, endings, rules=rng.sample(pool, rng.randint(0, 2)))

    def daughters():
        one, other = rng.randint(1, 2), rng.randint(1, 2)
        return rng.choice([[base(one)]] * 3 + [[member(one), base(other)], [base(one), member(2)]])

    classes = [entries(name, (name, string(1))) for name in "mn"] + [*map(formation, "fg")]
    every = [cells(0), cells(0), cells(*daughters()), cells(*daughters())]
    calls = [{n: every[n] for n in (call, rng.randint(2, 3))} for call in range(2)]
    return words(classes, [dict(enumerate(every)), *calls], "P Q X Y Z")
