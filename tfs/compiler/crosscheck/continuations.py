"""The cross-check of a lexc lexicon, on random paths through its entries and on near misses.

The paths take no heed of flags or rules, so many are no words, and both engines must say so.
"""

from __future__ import annotations

from random import Random

from tfs.analyses import plain
from tfs.compiler.compiled import CompiledContinuations
from tfs.compiler.crosscheck.report import CrossCheck, Disagreement, note
from tfs.compiler.lexc_analyzer import Analyzer
from tfs.errors import LimitError
from tfs.forms import Forms
from tfs.graphs import predecessors
from tfs.progress import Progress
from tfs.syntax.lexc import WORD_END
from tfs.unifier.lexc import LexcTypes, Step

_PATHS = 50
_LONGEST = 12  # steps, after which a path takes the shortest way to the end
_FORMS = 2  # of one analysis, that are analyzed


def crosscheck_continuations(
    analyzer: Analyzer,
    compiled: CompiledContinuations,
    sample: int | None,
    seed: int,
    progress: Progress | None,
) -> CrossCheck:
    report, random, types = CrossCheck(), Random(seed), analyzer.types
    paths, tried, asked = _Paths(types, random), set[int](), set[str]()
    report.of_entries = sum(1 for _ in analyzer.tree.entries())

    def compare(subject: str, text: str, theirs: Forms) -> None:
        try:
            ours = (types.generate if subject == "generate" else types.analyze)(text)
        except LimitError:
            ours = Forms((), more=True)
        said = [sorted({f"{f.analysis}:{f.form}" for f in forms}) for forms in (ours, theirs)]
        if ours.more or theirs.more:
            report.endless += 1
        elif said[0] != said[1]:
            note(report, Disagreement(subject, text, *(", ".join(s) or "nothing" for s in said)))

    for done in range(sample or _PATHS):
        if progress:
            progress(done, sample or _PATHS)
        path = paths.draw()
        tried.update(id(step.entry) for step in path)
        analysis = plain(types.symbols.analyses("".join(step.upper for step in path)))
        if not path or analysis in asked:
            continue
        asked.add(analysis)
        forms = compiled._continuations.generate(analysis)
        compare("generate", analysis, forms)
        report.forms += len(forms)
        for word in [row.form for row in forms[:_FORMS]]:
            cut = random.randrange(len(word) + 1)
            miss = word[:cut] + random.choice(["", *word]) + word[cut + 1 :]
            for text in (word, miss):
                in_table, on_graph = compiled.analyze(text), analyzer.words.analyze(text)
                compare("analyze", text, in_table)
                if in_table != on_graph:
                    compare("analyze on the graph", text, on_graph)
            report.analyses += 1
            report.near_misses += 1
    report.entries = len(tried)
    return report


class _Paths:
    def __init__(self, types: LexcTypes, random: Random) -> None:
        self._root = types.root
        self._random = random
        graph = {
            name: {s.following for s in row} & {*types.steps, WORD_END}
            for name, row in types.steps.items()
        }
        sources = predecessors({WORD_END: set[str](), **graph})
        self._distances, agenda = {WORD_END: 0}, [WORD_END]
        for name in agenda:
            for source in sources[name]:
                if source not in self._distances:
                    self._distances[source] = self._distances[name] + 1
                    agenda.append(source)
        self._steps = {
            name: [step for step in row if step.following in self._distances]
            for name, row in types.steps.items()
        }

    def draw(self) -> list[Step]:
        path: list[Step] = []
        name = self._root
        while self._distances.get(name):
            steps = self._steps[name]
            if len(path) >= _LONGEST:
                steps = [s for s in steps if self._distances[s.following] < self._distances[name]]
            path.append(self._random.choice(steps))
            name = path[-1].following
        return path
