"""Running text: how it is cut into words, which spellings are tried, and how lemmas are scored."""

import json

import pytest

import tfs
from tests.running import loaded, run, written

WORDS = ["essen", "Essen", "Haus", "ılık", "iyi", "e-mail", "don't", "किताब"]
SMALL = ':begin :instance :status lower-case. a := "Iı". b := "İi". :end :instance.'
LEXICON = "plain := word & [ MORPH.ENDING /0/ ].\n" + "".join(
    f'w{n} := plain & [ LEMMA "{word}", MORPH.STEM /{{{word}}}/ ].\n'
    for n, word in enumerate(WORDS)
)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return written(tmp_path_factory.mktemp("text"), LEXICON + SMALL)


def lemmas(lexicon, text, **options):
    tokens = lexicon.analyze_text(text, **options)
    return " ".join("/".join(form.lemma for form in t.analyses) or f"?{t.word}" for t in tokens)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Essen Essen. Essen", "Essen/essen Essen Essen/essen"),
        ("Haus\nEssen\n\nEssen", "Haus Essen Essen/essen"),
        ("Haus Iyi \u201eİyi\u201c\nIlık", "Haus ?Iyi iyi ılık"),
        ("Haus HAUS ESSEN İYİ ILIK haus", "Haus Haus Essen/essen iyi ılık ?haus"),
        ("(e-mail), Haus-essen 3-xy don\u2019t 'don't'", "e-mail Haus essen ?xy don't don't"),
        ("\ufeffes\xadsen 12,5 % _किताब_ I\u0307YI\u0307", "essen किताब iyi"),
        ("# Haus\n1\tessen", "Haus essen"),
        ("", ""),
    ],
)
def test_words_and_their_spellings(path, text, expected):
    assert lemmas(tfs.load(path), text) == expected


def test_small_letters_hold_on_both_engines_and_in_a_compiled_file(path, tmp_path):
    tfs.load(path).compile(tmp_path / "text.tfsc")
    assert lemmas(tfs.load(tmp_path / "text.tfsc"), "ILIK İYİ") == "ılık iyi"
    assert lemmas(tfs.load(path), "ILIK İYİ", engine="unify") == "ılık iyi"
    assert lemmas(loaded(tmp_path, LEXICON), "ILIK IYI") == "?ILIK iyi"


@pytest.mark.parametrize("fault", ['a := "I".', 'a := "ıI".', "a := *top*.", 'a:="Iı". b:="Ii".'])
def test_a_bad_small_letter_is_an_error_at_its_line(tmp_path, fault):
    lexicon = loaded(tmp_path, f":begin :instance :status lower-case.\n{fault}\n:end :instance.")
    assert [error.location.line for error in lexicon.check().errors] == [2]
    with pytest.raises(tfs.TfsError, match="small letter"):
        lexicon.coverage("x")


def test_a_word_past_the_limit_is_unknown_and_the_text_goes_on(path):
    tokens = tfs.load(path).analyze_text("x" * (tfs.limits.limit("word") + 1) + "\nHaus")
    assert [(token.line, len(token.analyses)) for token in tokens] == [(1, 0), (2, 1)]


def conllu(*rows):
    return "".join("\t".join([*row.split(), *"______"] if row else []) + "\n" for row in rows)


TREEBANK = "# sent_id = 1\n" + conllu(
    *["1 Essen essen VERB", "2 Essen essen VERB", "2.1 Haus Haus NOUN", "3 . . PUNCT", ""],
    *["1-2 Haus _ _", "1 Ha x|Haus NOUN", "2 us y ADP", "3 Haus-essen _ X", "4 essen ess VERB"],
)


def test_lemmas_are_scored_by_part_of_speech(path):
    report = tfs.load(path).coverage(TREEBANK).to_json()
    assert report["scores"] == {
        "VERB": {"tokens": 3, "known": 3, "right": 1, "lemmas": 4},
        "NOUN": {"tokens": 1, "known": 1, "right": 1, "lemmas": 1},
        "all": {"tokens": 4, "known": 4, "right": 2, "lemmas": 5},
    }
    assert (report["tokens"], report["unknown"]) == (5, [{"word": "Haus-essen", "count": 1}])
    assert [each["lemma"] for each in report["wrong"]] == ["essen", "ess"]


def test_the_command(path):
    text = run("analyze", path, "--text", stdin="İyi, xy!\n")
    assert (text.returncode, text.stdout) == (1, "iyi\tİyi\t\n?\txy\t?\n")
    options = ["--coverage", "--lemma-endings", "mak,en", "--json"]
    scores = json.loads(run("analyze", path, *options, stdin=TREEBANK).stdout)["scores"]
    assert scores["VERB"]["right"] == 2
    broken = run("analyze", path, "--coverage", stdin=TREEBANK + "5\tHaus\n")
    assert broken.returncode == 2
    assert broken.stderr.startswith("<stdin>:12: error: a line of CoNLL-U")


def test_a_grammar_with_lexical_rules_reads_text(data):
    folder = data / "matrix" / "Cree"
    word = (folder / "words.tsv").read_text(encoding="utf-8").splitlines()[-1].split("\t")[0]
    report = tfs.load(folder / "ace" / "config.tdl").coverage(f"{word.upper()}, qqq.")
    assert (report.known, [*report.unknown]) == (1, ["qqq"])
