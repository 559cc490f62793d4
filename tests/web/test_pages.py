"""The workbench's pages, as a browser without scripts would get them."""

import os
import re
import socket
import subprocess
import sys
from html import unescape
from html.parser import HTMLParser
from urllib.parse import quote

import pytest

from tests.awkward import LEMMA, NAME, SCRIPT, awkward
from tests.formed import DERIVED, agglutinating
from tests.running import run, written
from tfs.web.server import application


class Page(HTMLParser):
    """`text` is that of the part of the page that differs between views."""

    def __init__(self, response):
        super().__init__()
        self.status, self.html = response.status_code, response.text
        self.elements, self.links, self._texts = [], [], []
        self.feed(self.html[self.html.index('id="page"') :])
        self.text = " ".join("".join(self._texts).split())

    def handle_starttag(self, tag, attributes):
        self.elements.append(tag)
        self.links += [value for name, value in attributes if name.endswith("href")]
        self._texts.append(" " * (tag in ("td", "th", "li")))
        assert not [name for name, _ in attributes if name.startswith("on")]

    def handle_data(self, data):
        self._texts.append(data)


def visitor(lexicon):
    client = application(str(lexicon)).test_client()

    def visit(url, **arguments):
        return Page(client.get(url, query_string=arguments or None, follow_redirects=True))

    visit.client = client
    return visit


def save(path, text):
    """A later time, whatever the resolution of the file system's clock."""
    later = path.stat().st_mtime + 2 if path.exists() else None
    path.write_text(text)
    os.utime(path, later and (later, later))


@pytest.fixture(scope="module")
def krieger():
    return visitor("krieger")


def test_a_class_says_from_where_it_has_each_rule(krieger):
    text = krieger("/type", name="beten").text
    assert "s-deletion two-level verb › weak-verb › beten krieger.tdl:45" in text
    assert "epenth-3" not in krieger("/type", name="adjective").text


def test_search_ranks_beginnings_first_and_goes_straight_to_an_exact_name(krieger):
    found = krieger.client.get("/complete?q=FREI&kind=lemma").json
    assert [each["name"] for each in found] == ["frei", "freien", "befreien"]
    assert "The present singular" in krieger("/search", q="Weak-Verb").text
    assert "did you mean adjective?" in krieger("/search", q="adjektive").text


@pytest.mark.parametrize(
    ("arguments", "line"),
    [
        ({"name": "beten", "path": "LEMMA"}, 56),
        ({"q": "beten & [ AGR 2sg ]", "path": "AGR.PERSON"}, 19),
        ({"name": "verb"}, 45),
        ({"word": "betest", "lemma": "beten", "tags": "V;IND;SG;2;PRS", "path": "AGR"}, 51),
        ({"word": "betest", "lemma": "beten", "tags": "V;IND;SG;2;PRS", "path": "MORPH.STEM"}, 56),
        ({"q": "beten", "solution": 2, "path": "AGR"}, 51),
        ({"q": "beten", "solution": 2, "path": "AGR.PERSON"}, 20),
        ({"q": "beten & [ AGR 2sg ]", "path": "MORPH.ENDING.FIRST"}, 50),
        ({"q": "beten & [ AGR 2sg ]", "path": "MORPH.STEM.REST.FIRST"}, 56),
    ],
)
def test_a_value_leads_to_the_line_that_set_it(krieger, arguments, line):
    marked = re.search(r'class="marked"><span>(\d+)', krieger("/origin", **arguments).html)
    assert int(marked[1]) == line


def test_a_clash_is_marked_at_its_path(krieger):
    page = krieger("/query", q="beten & [ AGR 2sg & [ NUMBER pl ] ]")
    assert re.search(r'NUMBER</span><span class="clash">', page.html)
    assert "2sg, at AGR, says NUMBER is sg krieger.tdl:19" in page.text


def test_a_word_has_its_gloss_and_a_wrong_form_its_culprit(krieger):
    text = krieger("/analyze", word="betest betst").text
    assert "bet-estbet-stbeten-2" in text
    assert "betst unknown word" in text
    text = krieger("/explain", lemma="beten", tags="2;SG", form="betst").text
    assert "not generated" in text
    assert "epenth-1" in text


def test_a_rejected_word_falls_off_the_automaton(krieger):
    text = krieger("/automaton", term="epenth-1", word="b e t +:0 s t", step=5).text
    assert "rejected after 5 of 6: no state" in text


def test_of_a_large_automaton_the_words_states_are_drawn(krieger, peer):
    peer("dot")
    page = krieger("/automaton", term="/ [a|b]* a [a|b]^7 /", word="abb", step=2)
    assert "256 states" in page.text
    assert (page.html.count('class="node"'), page.html.count('class="node current"')) == (3, 1)


@pytest.mark.parametrize(
    ("url", "message"),
    [
        ("/type?name=verbb", "did you mean verb?"),
        ("/query?q=[ AGR", "<query>:1"),
        ("/paradigm?lemma=betten", "did you mean beten?"),
        ("/origin?name=verb&path=NO.SUCH", "no value at NO.SUCH"),
        ("/origin?q=sg&solution=7", "no such solution"),
        ("/automaton?term=sg", "word class"),
        ("/explain?lemma=beten&tags=PLL", "no tag PLL"),
    ],
)
def test_bad_input_gets_its_message(krieger, url, message):
    page = krieger(url)
    assert page.status == 400
    assert message in page.text


def test_every_link_leads_to_a_page_on_which_text_stays_text(tmp_path, peer):
    peer("dot")
    visit = visitor(awkward(tmp_path, "it's <b>.tdl"))
    starts = ["/", "/check", "/source", "/experiment", f"/type?name={quote(NAME)}"]
    starts += [f"/automaton?term=tricky&word={quote('<' + SCRIPT)}"]
    for text in (quote(SCRIPT), quote(LEMMA)):
        starts += [f"/search?q={text}", f"/analyze?word={text}", f"/query?q={text}"]
    queue, seen = [*starts], {}
    for url in queue:
        page = visit(url)
        assert page.status == 200 or url in starts, (url, page.text)
        assert not {"script", "img", "i"} & {*page.elements}, url
        for link in page.links:  # a few of each kind will do
            kind = seen.setdefault(link.partition("?")[0], set())
            if link not in kind and len(kind) < 6:
                kind.add(link)
                queue.append(link)
    assert {"/origin", "/explain", "/paradigm", "/source"} <= seen.keys()
    assert LEMMA in visit("/paradigm", lemma=LEMMA).text
    assert SCRIPT in unescape(visit("/type", name=NAME).html)


@pytest.mark.parametrize("host", ["example.test", "localhost.example.test", "localhost:80@a", ""])
@pytest.mark.parametrize("url", ["/", "/version", "/static/workbench.js"])
def test_other_hosts_are_refused(krieger, host, url):
    assert krieger.client.get(url, environ_overrides={"HTTP_HOST": host}).status_code == 400


def test_other_sites_may_link_but_not_load(krieger):
    def status(destination):
        headers = {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": destination}
        return krieger.client.get("/query", headers=headers).status_code

    assert (status("document"), status("script")) == (200, 403)


def test_only_the_lexicons_own_files_are_served(tmp_path):
    lexicon, neighbour = written(tmp_path, "a := *top*."), tmp_path / "other.tdl"
    neighbour.write_text("private := *top*.")
    visit = visitor(lexicon)
    assert "a := *top*." in visit("/source", file=str(lexicon)).text
    for file in (neighbour, neighbour.name, f"{lexicon}/../other.tdl", tmp_path, ""):
        assert visit("/source", file=str(file)).status == 404
    assert visit("/static/../server.py").status == 404


def test_a_broken_save_keeps_the_last_good_state(tmp_path):
    lexicon = written(tmp_path, "a := *top*.", include=None)
    visit = visitor(lexicon)
    save(lexicon, '\nb := a.\n:include "part".')
    page = visit("/type", name="a")
    assert page.status == 200
    assert "last good state" in page.text
    assert "there is no file 'part'" in page.text
    assert "a := *top*." in visit("/source", file=str(lexicon)).text
    assert "b := a." in visit(next(link for link in page.links if "saved" in link)).text
    save(tmp_path / "part.tdl", "a := *top*.")
    assert "errors" not in visit("/type", name="b").text
    lexicon.unlink()
    assert "last good state" in visit("/type", name="b").text


def test_a_lexicon_that_starts_broken_shows_its_findings(tmp_path):
    visit = visitor(written(tmp_path, "a := ghost.\nb := *top* & [ F #once ]."))
    assert visit("/").status == 200
    assert re.search("lexicon.tdl:1.*ghost.*lexicon.tdl:2.*#once", visit("/check").text)


def test_a_large_grammar_is_shown_a_neighbourhood_at_a_time(data, peer):
    peer("dot")
    visit = visitor(data / "tdl/erg/top.tdl")
    for name in ("*top*", "v_np_le", "glbtype1", "hd-cmp_u_c"):
        page = visit("/type", name=name)
        assert page.status == 200
        assert 1 < page.html.count('class="node"') < 80
    assert "lextypes.tdl" in visit("/origin", name="v_np_le", path="SYNSEM.LOCAL.CAT.HEAD").text


def test_without_graphviz_relatives_are_listed(monkeypatch, krieger):
    monkeypatch.setenv("PATH", "")
    page = krieger("/type", name="verb")
    assert "apt install graphviz" in page.text
    assert "Children weak-verb" in page.text


def test_without_flask_the_remedy_is_named():
    program = "import sys, tfs.cli; sys.modules['flask'] = None; sys.exit(tfs.cli.main())"
    command = [sys.executable, "-c", program, "serve", "krieger"]
    result = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert result.returncode == 2
    assert "pip install 'tfs[web]'" in result.stderr


def test_a_taken_port_is_an_error():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = run("serve", "krieger", "--port", taken.getsockname()[1], timeout=60)
    assert result.returncode == 2
    assert "choose another --port" in result.stderr


def test_a_formed_word_shows_its_parts_and_a_wrong_one_what_stops_it(tmp_path):
    visit = visitor(written(tmp_path, DERIVED))
    text = visit("/explain", word="unlesbar").text
    assert "un+les+bar un ADJ NEG BASE les+bar bar ADJ BASE les lesen, sign V" in text
    (unknown,) = (link for link in visit("/analyze", word="freibar").links if "/explain" in link)
    assert "frei in the cell ADJ does not fit BASE of bar" in visit(unknown).text
    assert "bildsämter" in visit("/paradigm", lemma="bildsamt").text


def test_a_million_cells_are_narrowed_by_their_tags(tmp_path):
    visit = visitor(written(tmp_path, agglutinating()))
    page = visit("/paradigm", lemma="gelmek")
    assert "1,048,576 cells" in page.text and "/paradigm?lemma=gelmek&tags=TI" in page.links
    text = visit("/paradigm", lemma="gelmek", tags="PA;TI;KA;MA;NA;SA;LA;RA").text
    assert "16 cells" in text and "gelpatikumanasalarabedo" in text


def test_a_value_in_a_daughter_leads_to_its_entry(tmp_path):
    word = {"word": "lesbar", "lemma": "lesen", "tags": "V;ADJ"}
    page = visitor(written(tmp_path, DERIVED))("/origin", **word, path="BASE.MORPH.FORM")
    assert "the entry lesen gives MORPH.FORM lexicon.tdl:16" in page.text


def test_a_lexc_analyzer(tmp_path):
    path = tmp_path / "x.lexc"
    path.write_text("Multichar_Symbols +Pl\nLEXICON Root\ncat %<N ;\nLEXICON %<N\n+Pl:s # ;")
    visit = visitor(path)
    assert "2 continuation classes" in visit("/").text and "cats" in visit("/search", q="cats").text
    assert "+Pl:s" in visit("/search", q="Root").text
    assert "cats" in visit("/paradigm", lemma="cat").text
    for url in ("/check", "/query?q=a", "/type?name=a", "/automaton", "/experiment", "/origin"):
        assert visit(url).status in (200, 400), url
