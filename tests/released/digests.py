"""What a lexicon says of each lemma, in a few characters that can be recorded and compared."""

import json
from hashlib import sha256
from pathlib import Path

HERE = Path(__file__).parent


def recorded(name):
    return json.loads((HERE / f"{name}.json").read_text(encoding="utf-8"))


def digest(lines):
    return sha256("\n".join(lines).encode()).hexdigest()[:6]


def paradigm(forms):
    """Which forms there are, and then in what order."""
    rows = [*map(str, forms)]
    return f"{digest(sorted(rows))} {digest(rows)[:3]}"


def by_lemma(forms):
    found = {}
    for form in forms:
        found.setdefault(form.lemma, []).append(form)
    return found


def morphs(compiled, forms):
    """How the glosses divide a lemma's forms, on the surface and underlyingly."""
    glosses = (g for form in forms for g in compiled.gloss(form.form) if g.analysis == form)
    return digest(sorted({f"{g.analysis}\t{g.surface}\t{g.underlying}" for g in glosses}))


def alignment(relation, lemma):
    """The lemma's traces in the multi-tape relation, morpheme by morpheme."""
    return digest(sorted(str(trace.parts("morpheme")) for trace in relation.given(lemma=lemma)))
