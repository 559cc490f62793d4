"""A loaded lexicon. Each command of `tfs` is one of its methods.

The methods only check their arguments and delegate. What depends on the kind of file goes to the
lexicon's source (`tfs.sources`), and the rest straight to a tool. Each method imports what it
needs, so that a short command starts quickly.
"""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal
from unicodedata import normalize

from tfs.errors import Location, TfsError
from tfs.forms import Form, Forms, check_depth, joined
from tfs.progress import Progress
from tfs.sources.base import Engine, LexiconSource, Tags, uses_unifier
from tfs.sources.compiled_file import CompiledFile
from tfs.sources.opening import open_source, selected

if TYPE_CHECKING:
    from networkx import DiGraph, MultiDiGraph

    from tfs.compiler.compiled import CompiledLexicon
    from tfs.compiler.crosscheck import CrossCheck
    from tfs.compiler.gloss import Gloss
    from tfs.logic.failure import Failure
    from tfs.results.answer import Answer
    from tfs.results.automaton import Automaton
    from tfs.results.comparison import Comparison
    from tfs.results.experiments import Ablation, Diff, Interactions, Placement
    from tfs.results.explanation import Explanation
    from tfs.results.report import Report
    from tfs.results.structure import Structure
    from tfs.syntax.document import Conflicts
    from tfs.tools.application import Surfaces
    from tfs.tools.check.findings import Findings
    from tfs.tools.fit.report import Fit
    from tfs.tools.gold import Score
    from tfs.tools.guess.ranking import Guess
    from tfs.tools.learn.mending.search import Mends
    from tfs.tools.learn.principal_parts import PrincipalParts
    from tfs.tools.matching_entries import Matches
    from tfs.tools.text.coverage import Coverage
    from tfs.tools.text.tokens import Token
    from tfs.words.signs import Sign

File = str | os.PathLike[str]
Text = str | Iterable[str]
Flags = str | Iterable[str | tuple[str, str]]


def load(
    lexicon: File, *, conflicts: Conflicts | None = None, patterns: str | None = None
) -> Lexicon:
    """Read a lexicon from a file, or a shipped one by its name.

    The file is TDL, an ACE `config.tdl`, an LKB `script`, lexc, twolc or a compiled `.tfsc`.

    A lexicon with errors loads, so that `check` can list them. Other methods raise LexiconError.
    A twolc file is read as by `hfst-twolc -R`, or with `conflicts="keep"` as by plain `hfst-twolc`.
    `patterns` chooses among the affix patterns of lexical rules: "longest", "ace" or "all".

    >>> import tfs
    >>> tfs.load("krieger")
    <Lexicon krieger>
    """
    loaded = Lexicon(lexicon, conflicts=conflicts, patterns=patterns)
    _ = loaded._source
    return loaded


class Lexicon:
    """Types, rules and entries, as they were when `tfs.load` read them.

    `engine` is "unify" or "automaton". Where none is named, the quicker one answers.
    """

    _selection: tuple[str, LexiconSource] | None = None

    def __init__(
        self, lexicon: File, *, conflicts: Conflicts | None = None, patterns: str | None = None
    ) -> None:
        self._name = os.fspath(lexicon)
        self._conflicts = conflicts
        self._patterns = patterns

    @cached_property
    def _source(self) -> LexiconSource:
        return open_source(self._name, self._conflicts, self._patterns)

    def _words(self, where: str | None) -> LexiconSource:
        """The last selection is kept, since a list of words is analyzed one at a time."""
        if where is None:
            return self._source
        if self._selection is None or self._selection[0] != where:
            self._selection = where, selected(self._source, where)
        return self._selection[1]

    def __repr__(self) -> str:
        return f"<Lexicon {self._name}>"

    def __getstate__(self) -> dict[str, object]:
        return {"_name": self._name, "_compiled": self._source.pickled()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._name, self._conflicts = state["_name"], None
        self._patterns = None
        if "_compiled" in state:
            self._source = CompiledFile(self._name, state["_compiled"])

    @property
    def files(self) -> list[str]:
        """The paths of all that the lexicon is read from."""
        return self._source.files

    # Words

    def generate(
        self,
        lemma: str | None = None,
        tags: Tags = None,
        *,
        where: str | None = None,
        depth: int | None = None,
        engine: Engine | None = None,
        all_patterns: bool = False,
    ) -> Forms:
        """The forms of a lemma, or of all lemmas, in the cells that have the tags.

        `where` is a term that the cells must unify with. `all_patterns` admits every matching affix
        pattern of a lexical rule. If no listed cell fits, the shortest derived words and compounds
        that do are given. With a `depth`, all words of at most that many formations are.

        >>> import tfs
        >>> krieger = tfs.load("krieger")
        >>> [row.form for row in krieger.generate("beten")]
        ['bete', 'betest', 'betet']
        >>> [row.form for row in krieger.generate("beten", "2;SG")]
        ['betest']
        """
        return joined(
            self.generate_stream(
                lemma, tags, where=where, depth=depth, engine=engine, all_patterns=all_patterns
            )
        )

    def generate_stream(
        self,
        lemma: str | None = None,
        tags: Tags = None,
        *,
        where: str | None = None,
        depth: int | None = None,
        engine: Engine | None = None,
        all_patterns: bool = False,
    ) -> Iterator[Forms]:
        """What `generate` gives, a lemma at a time."""
        check_depth(depth)
        lemma = lemma and _tidy(lemma)
        return self._source.paradigms(lemma, tags, where, engine, all_patterns, depth)

    def analyze(
        self,
        word: str,
        *,
        where: str | None = None,
        engine: Engine | None = None,
        all_patterns: bool = False,
    ) -> Forms:
        """Every lemma and cell of which the word is a form. An unknown word has none.

        `where` is a term that the analyses must unify with.

        >>> import tfs
        >>> [(row.lemma, ";".join(row.tags)) for row in tfs.load("krieger").analyze("freist")]
        [('frei', 'ADJ;SPRL'), ('freien', 'V;IND;SG;2;PRS')]
        """
        return self._words(where).analyze(_tidy(word), engine, all_patterns)

    def guess(self, word: str) -> list[Guess]:
        """The three likeliest lemmas that a word may have, each with an entry that gives it.

        >>> import tfs
        >>> [(guess.lemma, guess.type) for guess in tfs.load("english").guess("blorfed")][0]
        ('blorf', 'regular-verb')
        """
        return self._source.guesser.guesses(_tidy(word))

    def analyze_text(
        self,
        text: Text,
        *,
        guess: bool = False,
        where: str | None = None,
        engine: Engine | None = None,
    ) -> Iterator[Token]:
        """The words of running text or of CoNLL-U, given as a string or as lines.

        A word that begins a sentence, or is all in capitals, is tried in lower case too. With
        `guess`, one that has no analysis is given guesses.
        """
        if guess and where is not None:
            raise TfsError("a guess has no structure to test a term on; leave out one of the two")
        return (token for _, token in self._words(where).tokens(text, engine, guess))

    def coverage(
        self,
        text: Text,
        *,
        lemma_endings: Sequence[str] = (),
        where: str | None = None,
        engine: Engine | None = None,
    ) -> Coverage:
        """How much of a text has an analysis, and which words have none.

        If the text is CoNLL-U, the lemmas are scored too. Its lemmas may lack one of the
        `lemma_endings`, as *gel* stands for *gelmek* in a Turkish treebank.
        """
        from tfs.tools.text.coverage import coverage

        endings = [lemma_endings] if isinstance(lemma_endings, str) else lemma_endings
        return coverage(self._words(where).tokens(text, engine), endings)

    def structures(
        self, word: str, *, where: str | None = None, all_patterns: bool = False
    ) -> list[tuple[Form, Structure]]:
        """The unifier's analyses, each with its whole feature structure."""
        from tfs.results.structure import Structure

        found = self._words(where).structures(_tidy(word), all_patterns)
        return [(form, Structure(self._source.engines, [each])) for form, each in found]

    def parts(self, word: str, *, engine: Engine | None = None) -> list[tuple[Form, Sign]]:
        """Each analysis with its tree of formations and entries. A row may have several trees."""
        return self._source.parts(_tidy(word), engine)

    def gloss(self, word: str, *, where: str | None = None) -> list[Gloss]:
        """The word's analyses as interlinear glosses."""
        return self._words(where).gloss(_tidy(word))

    def apply(
        self, lexical: str, type: str | None = None, *, engine: Engine | None = None
    ) -> Surfaces:
        """The surface strings of a lexical string, under the rules of a class, a rule or a
        template, or of the twolc file that was loaded.

        >>> import tfs
        >>> list(tfs.load("krieger").apply("red+st", "verb"))
        ['redest']
        """
        return self._source.application(type).apply(lexical, uses_unifier(engine))

    def explain(
        self,
        subject: str,
        tags: Tags = None,
        form: str | None = None,
        *,
        type: str | None = None,
        where: str | None = None,
    ) -> Explanation:
        """How a lemma gets its forms in the cells that have the tags, or why `form` is not one.

        `explain(word)` says how a word that is no lemma is analyzed, or what stops the nearest
        paths. `explain(term, word)` says why an automaton rejects a word. With `type`, or for a
        twolc file, the subject is a lexical string, and a surface string may follow it. In a
        grammar of lexical rules the tags are rules, and a word must unify with `where`.

        >>> import tfs
        >>> explanation = tfs.load("krieger").explain("beten", "2;SG", "betst")
        >>> explanation.verdict
        'not generated'
        >>> [each.rule.name for each in explanation.derivations[0].alignments[0].violations]
        ['epenth-1']
        """
        from tfs.results.explanation import Explanation

        tags = _tidy(tags) if isinstance(tags, str) else tags
        return Explanation(
            *self._words(where).explain(_tidy(subject), tags, form and _tidy(form), type)
        )

    # Types and terms

    def query(self, term: str, *, solutions: int | None = None) -> Answer:
        """Whether a term is consistent, with its first solutions or the reason why it has none.

        >>> import tfs
        >>> krieger = tfs.load("krieger")
        >>> krieger.query("2sg & [ NUMBER sg ]").verdict
        'consistent'
        >>> krieger.query("2sg & [ NUMBER pl ]").failure.path
        ('NUMBER',)
        """
        from tfs.results.answer import answer_query

        return answer_query(self._source.sound, term, solutions)

    def structure(self, term: str) -> Structure | Failure:
        """A term expanded, or a Failure, which is false and says why the term is inconsistent."""
        from tfs.results.structure import structure_of

        return structure_of(self._source.sound, term)

    def accept(self, term: str, word: str, *, engine: Engine | None = None) -> Answer:
        """Whether an automaton accepts a word. The solution is the recognition history."""
        from tfs.results.answer import answer_word

        return answer_word(self._source.acceptors, term, word, uses_unifier(engine, default=True))

    def entries(self, term: str, *, subsumed: bool = False) -> Matches:
        """The entries that unify with a term or, with `subsumed`, that it subsumes."""
        from tfs.tools.matching_entries import matching_entries

        return matching_entries(self._source.sound, term, subsumed)

    def compare(
        self, a: str, b: str, *, by: Literal["words", "structures"] | None = None
    ) -> Comparison:
        """How two terms stand to each other, and where they differ.

        Automata, rules and word classes are compared by the words that they admit, and other terms
        as feature structures, unless `by` says which. Of two ordered rules it says whether one
        feeds or bleeds the other.

        >>> import tfs
        >>> tfs.load("krieger").compare("agr", "2sg").relation
        'subsumes'
        """
        from tfs.results.comparison import comparison_of

        if by not in (None, "words", "structures"):
            raise TfsError(f"terms are compared by words or by structures, not by {by!r}")
        return comparison_of(self._source.sound, a, b, by)

    def interactions(self, rule: str | None = None) -> Interactions:
        """Whether the order matters, and how, in each pair of ordered rules or each with `rule`."""
        from tfs.results.experiments import Interactions
        from tfs.tools.compare.cascade import WrittenRules

        return Interactions(WrittenRules(self._source.sound).overview(rule))

    def show(
        self,
        name: str | None = None,
        *,
        format: str = "text",
        view: str | None = None,
        path: str | None = None,
        depth: int | None = None,
    ) -> Report:
        """A type, an instance, a lemma or a term, as text, tdl, latex, svg or dot.

        The view is avm (the expansion), definition (as written), hierarchy, paradigm, automaton or
        graph (of morphs). With none, svg and dot draw the automaton of a state or a rule and the
        hierarchy around any other type, and the other formats give the expansion.
        """
        from tfs.results.showing import show

        return show(self._source, name, format, view, path, depth)

    def hierarchy(self, *, instances: bool = False) -> DiGraph[str]:
        """The types as a new networkx graph, with an edge from each to those just below it.

        A node is a name, and has a `kind` and, if it is written anywhere, a `file` and a `line`.

        >>> import tfs
        >>> sorted(tfs.load("krieger").hierarchy().successors("number"))
        ['pl', 'sg']
        """
        from tfs.tools.type_graph import type_graph

        return type_graph(self._source.lineage, instances)

    def word_graph(self, name: str | None = None) -> MultiDiGraph[str]:
        """The morphs of all words, or of a lemma or a class, as a new networkx graph.

        Each path from the node "word" to a node of the kind "exit" is a cell. An edge has a `kind`
        and, if it is a morph, its `morph`, `part` and `tags`.

        >>> import tfs
        >>> edges = tfs.load("krieger").word_graph("beten").edges(data=True)
        >>> [edge["morph"] for _, _, edge in edges if edge["kind"] == "stem"]
        ['bet']
        """
        return self._source.word_graph(name and _tidy(name))

    def automaton(self, term: str | None = None) -> Automaton:
        """The automaton of a state or a template, or of the two-level rules of a rule or a class.

        A twolc file needs no term, which then stands for all its rules.
        """
        from tfs.results.showing import automaton_of

        return automaton_of(self._source, term)

    # Checks and experiments

    def check(self, *, progress: Progress | None = None) -> Findings:
        """Find the faults of the lexicon, such as inconsistent types and rules that clash.

        Every type and instance is expanded, and the rules are tried on every class and entry. In
        `krieger`, the superlative of *frei* has two forms, and nothing declares that it may:

        >>> import tfs
        >>> findings = tfs.load("krieger").check()
        >>> bool(findings), findings.errors[0].text
        (False, 'frei has several forms in the cell ADJ;SPRL: freist and freiest, ...')
        """
        return self._source.check(progress)

    def test(self, gold: File, *, engine: Engine | None = None) -> Score:
        """The forms that are missing and extra, against a UniMorph file."""
        from tfs.tools.gold import load_gold

        return self._source.score(load_gold(gold), engine)

    def diff(
        self,
        other: Lexicon | File | None = None,
        *,
        attach: Flags = (),
        detach: Flags = (),
        move: Flags = (),
        swap: Flags = (),
        gold: File | None = None,
    ) -> Diff:
        """The forms that differ in another lexicon, or in this one with changes.

        A change is "RULE:CLASS", "ENTRY:CLASS" or "RULE:RULE", or the two as a pair. No file is
        edited.

        >>> import tfs
        >>> diff = tfs.load("krieger").diff(attach="epenth-3:adjective")
        >>> [(change.lemma, change.removed, change.added) for change in diff.changes]
        [('frei', ['freiest'], [])]
        """
        from tfs.results.experiments import Diff
        from tfs.syntax.collector import collector_paused
        from tfs.tools.gold import load_gold

        given = attach, detach, move, swap
        flags = [[each] if isinstance(each, str) else [*each] for each in given]
        if (other is None) != any(flags):
            raise TfsError(
                "give either a second lexicon, or changes to this one with --attach, --detach, "
                "--move or --swap"
            )
        attested = None if gold is None else load_gold(gold)
        with collector_paused():
            if other is None:
                return Diff(self._source.edited(flags, attested))
            second = other if isinstance(other, Lexicon) else load(other)
            return Diff(self._source.diff(second._source, attested))

    def ablate(self, gold: File, *, progress: Progress | None = None) -> Ablation:
        """Each rule's worth: how many more errors against a UniMorph file there are without it."""
        from tfs.results.experiments import Ablation
        from tfs.tools.diff.ranking import Bench
        from tfs.tools.gold import load_gold

        return Ablation(Bench(self._source.draft, load_gold(gold), progress).ablate())

    def place(self, rule: str, gold: File, *, progress: Progress | None = None) -> Placement:
        """Try a rule at each class in turn, and rank them by the errors against a UniMorph file."""
        from tfs.results.experiments import Placement
        from tfs.tools.diff.ranking import Bench
        from tfs.tools.gold import load_gold

        return Placement(Bench(self._source.draft, load_gold(gold), progress).place(rule))

    def mend(self, gold: File, *, progress: Progress | None = None) -> Mends:
        """The rules and exceptions that would mend most wrong forms, as TDL. No file is edited."""
        from tfs.tools.gold import load_gold
        from tfs.tools.learn.mending.search import Mender

        return Mender(self._source.draft, load_gold(gold), progress).run()

    def principal_parts(self, *, progress: Progress | None = None) -> PrincipalParts:
        """For each kind of paradigm, the fewest cells whose forms determine the others."""
        from tfs.tools.learn.principal_parts import principal_parts

        return principal_parts(self._source.draft.original, progress)

    def fit(
        self,
        forms: File,
        output: File | None = None,
        *,
        table: bool | None = None,
        progress: Progress | None = None,
    ) -> Fit:
        """Find an entry for each lemma of a UniMorph file whose forms are not yet produced.

        `output` becomes a lexicon that includes this one and adds the entries. With `table` they
        go in a table beside it, as they do by default if there are over 5,000.

        >>> import pathlib, tempfile, tfs
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     forms = pathlib.Path(folder, "forms.tsv")
        ...     _ = forms.write_text("reden\\tredest\\tV;IND;SG;2;PRS")
        ...     report = tfs.load("krieger").fit(forms)
        >>> [(found.lemma, found.entry.type) for found in report.entries]
        [('reden', 'weak-verb')]
        """
        from tfs.tools.fit.fit_file import fit_file

        return fit_file(self._source.sound, forms, output, table, self.files, progress)

    # The lexicon as automata

    def compile(self, output: File | None = None, *, where: str | None = None) -> CompiledLexicon:
        """The compiled lexicon, which is also saved if a `.tfsc` file is named.

        With `where`, it has only the words that unify with that term.

        >>> import tfs
        >>> compiled = tfs.load("krieger").compile()
        >>> [row.lemma for row in compiled.analyze("betest")]
        ['beten']
        """
        if output is not None and not os.fspath(output).lower().endswith(".tfsc"):
            raise TfsError("the name of a compiled file must end in .tfsc", Location(str(output)))
        compiled = self._words(where).compile()
        compiled._small_letters = self._source.small_letters
        if output is not None:
            compiled.save(output)
        return compiled

    def export(self, format: str, *, depth: int | None = None, where: str | None = None) -> str:
        """AT&T text for "foma", "hfst" or "openfst", from `lemma+TAG+TAG` to the form.

        `depth` keeps the words of at most so many formations. A twolc file gives a transducer
        from lexical to surface strings.
        """
        return self._words(where).export(format, depth)

    def export_symbols(self, *, depth: int | None = None, where: str | None = None) -> str:
        """The symbol table that goes with the export for OpenFst."""
        return self._words(where).export_symbols(depth)

    def crosscheck(
        self,
        types: Sequence[str] = (),
        *,
        length: int | None = None,
        sample: int | None = None,
        seed: int = 0,
        compiled: CompiledLexicon | None = None,
        where: str | None = None,
        progress: Progress | None = None,
    ) -> CrossCheck:
        """Compare the engines on the given automaton types, or else on all of them and the entries.

        `compiled` is checked in place of what the lexicon compiles to now. For a grammar of
        lexical rules, `where` is the term that selects its words.
        """
        names = [types] if isinstance(types, str) else types
        return self._source.crosscheck(names, length, sample, seed, compiled, where, progress)


def _tidy(text: str) -> str:
    return normalize("NFC", text.strip())
