"""`tfs serve` in Chromium, worked mostly by keyboard."""

import re
import subprocess
import sys
from contextlib import contextmanager
from urllib.parse import urlencode

import pytest
from selenium import webdriver
from selenium.common.exceptions import NoSuchElementException, StaleElementReferenceException
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.wait import WebDriverWait

from tests.awkward import FORM, LEMMA, NAME, SCRIPT, STRING, awkward
from tests.formed import DERIVED
from tests.running import written
from tests.web.test_pages import save

LIT = "rgba(255, 223, 112, 1)"
HEAD = ':include "std/morphology".\n'


class Browser:
    def __init__(self, driver, address):
        self.driver, self.address = driver, address

    def open(self, path, **arguments):
        self.driver.get(f"{self.address}{path}?{urlencode(arguments)}")

    def all(self, selector):
        return self.driver.find_elements("css selector", selector)

    def until(self, condition):
        redrawn = (NoSuchElementException, StaleElementReferenceException, IndexError)
        return WebDriverWait(self.driver, 60, 0.05, redrawn).until(lambda _: condition())

    def shows(self, selector, text):
        """The first such element that holds the text, once there is one."""
        return self.until(lambda: [each for each in self.all(selector) if text in each.text])[0]

    def press(self, *keys):
        ActionChains(self.driver).send_keys(*keys).perform()


@pytest.fixture(scope="module")
def driver(peer):
    peer("dot")
    options = webdriver.ChromeOptions()
    options.binary_location = peer("chromium")
    for flag in ("headless=new", "no-sandbox", "disable-dev-shm-usage", "window-size=1300,900"):
        options.add_argument(f"--{flag}")
    with webdriver.Chrome(options, webdriver.ChromeService(peer("chromedriver"))) as chromium:
        yield chromium


@contextmanager
def serving(driver, lexicon):
    command = [sys.executable, "-m", "tfs", "serve", str(lexicon), "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            address = server.stdout.readline().strip()
            assert address.startswith("http://127.0.0.1:")
            yield Browser(driver, address)
            # A script's error, a refused resource and a broken policy would all be logged.
            assert [entry["message"] for entry in driver.get_log("browser")] == []
        finally:
            driver.get("about:blank")
            server.terminate()


@pytest.fixture(scope="module")
def krieger(driver):
    with serving(driver, "krieger") as browser:
        yield browser


def test_search_by_keyboard_and_follow_the_hierarchy(krieger):
    krieger.open("")
    krieger.press("/", "weak")
    krieger.shows("[role=option]", "weak-verb")
    krieger.press(Keys.DOWN, Keys.ENTER)
    krieger.shows("h1", "weak-verb")
    krieger.shows(".graph a", "epenth-1").send_keys(Keys.ENTER)
    krieger.shows("h1", "epenth-1")


def test_a_query_is_completed_and_its_clash_marked(krieger):
    krieger.open("query")
    for typed, offered in (("1s", "1sg"), (" & [ num", "NUMBER")):
        krieger.press(typed)
        krieger.shows("[role=option]:first-child", offered)
        krieger.press(Keys.TAB)
    krieger.press(" pl ]", Keys.ENTER)
    krieger.shows(".avm .clash", "no common subtype")
    assert krieger.all("#field-q")[0].get_attribute("value") == "1sg & [ NUMBER pl ]"


def test_tags_light_up_together(krieger):
    krieger.open("query", q="< #a, #b, #a, #b >")

    def lit():
        tags = krieger.all(".tag")
        return [tag.text for tag in tags if tag.value_of_css_property("background-color") == LIT]

    assert lit() == []
    ActionChains(krieger.driver).move_to_element(krieger.shows(".tag", "2")).perform()
    assert lit() == ["2", "2"]
    ActionChains(krieger.driver).move_to_element(krieger.all("header")[0]).perform()
    krieger.shows(".tag", "1").send_keys(Keys.SHIFT)
    assert lit() == ["1", "1"]


def test_a_matrix_folds_and_a_value_leads_to_its_line(krieger):
    krieger.open("type", name="2sg")
    value, fold = krieger.shows(".avm a", "second"), krieger.all(".avm summary")[0]
    fold.send_keys(Keys.ENTER)
    assert not value.is_displayed()
    fold.send_keys(Keys.ENTER)
    value.send_keys(Keys.ENTER)
    krieger.shows("#panel .marked", "2sg := agr")
    krieger.press(Keys.ESCAPE)
    krieger.until(lambda: not krieger.all("#panel")[0].is_displayed())
    assert krieger.driver.switch_to.active_element == value


def test_a_cell_is_explained_at_a_url_of_its_own(krieger):
    krieger.open("paradigm", lemma="beten")
    krieger.shows(".paradigm a", "betest").click()
    krieger.shows("#panel", "required by epenth-1")
    krieger.driver.refresh()
    krieger.shows("#panel", "required by epenth-1")
    krieger.all("#field-form")[0].send_keys("betst", Keys.ENTER)
    krieger.shows("#panel .violated", "+")
    krieger.driver.back()
    krieger.until(lambda: not krieger.all("#panel .violated"))


def test_stepping_moves_through_the_graph_and_the_history(krieger):
    krieger.open("automaton", term="/ a b* c /", word="abc")
    for key, state, depth in (
        (Keys.RIGHT, 1, 1),
        (Keys.RIGHT, 1, 2),
        (Keys.RIGHT, 2, 3),
        (Keys.LEFT, 1, 2),
    ):
        krieger.press(key)
        krieger.shows("#where", f"after {depth} of 3")
        assert [node.text for node in krieger.all(".node.current text")] == [str(state)]
        marked = krieger.all(".matrix.marked")[0]
        assert marked.get_attribute("data-path") == ".".join(["NEXT"] * depth)


def test_a_switch_shows_the_forms_that_change(krieger):
    krieger.open("experiment", type="weak-verb")
    krieger.all("#switch-s-deletion")[0].send_keys(Keys.SPACE)
    krieger.shows("#outcome ins", "mixst")
    krieger.shows("#outcome del", "mixt")
    krieger.shows("#legend del", "is lost")
    krieger.press(Keys.SPACE)
    krieger.shows("#outcome", "Switch a rule")


def test_awkward_text_is_shown_and_a_save_reloads_it(driver, tmp_path):
    lexicon = awkward(tmp_path)
    with serving(driver, lexicon) as browser:
        browser.open("")
        browser.press("/", "<script>")
        browser.shows("[role=option]", LEMMA)
        browser.press(Keys.DOWN, Keys.ENTER)
        browser.shows(".paradigm a", FORM).click()
        browser.shows("#panel h1", LEMMA)
        browser.open("type", name=NAME)
        browser.shows(".docstring", SCRIPT)
        browser.shows(".avm .string", STRING).click()
        browser.shows("#panel .marked", SCRIPT)
        assert driver.title.startswith(NAME)

        good = lexicon.read_text()
        save(lexicon, good.replace("F_1", "F_1 ["))
        browser.shows("#broken", "last good state")
        browser.shows(".avm", "F_1")
        save(lexicon, good.replace("H #x", "RENAMED #x"))
        browser.shows(".avm", "RENAMED")
        assert not browser.all("#broken")


def test_a_query_shows_the_word_and_folds_its_rules(krieger):
    krieger.open("query", q="beten & [ AGR 2sg ]")
    assert krieger.shows("h3", "betest") and "epenth-1" not in krieger.all(".avm")[0].text
    assert "b,e,t,+:e,s,t" in "".join(krieger.all(".avm")[0].text.split())
    krieger.shows(".more summary", "more").click()
    krieger.shows(".avm", "epenth-1")


def test_automata_keep_the_size_of_their_letters(driver, tmp_path):
    rule = "rK == allomorphy & [ MORPH.FORM / K:x <=> {Kbcdefg} _ {hi} / ]."
    rules = (rule.replace("K", letter) for letter in "klmnop")
    with serving(
        driver, written(tmp_path, " ".join(rules) + "c := word & rk & rl & rm & rn & ro & rp.")
    ) as browser:
        browser.open("automaton", term="rk")
        assert min(each.rect["height"] for each in browser.all(".machine .node text")) > 12
        assert len(browser.all(".machine .node")) > 10
        browser.open("automaton", term="c")
        assert [each.text[1] for each in browser.all(".machine h2")] == list("KLMNOP")


NEW = {
    "formations": ("x.tdl", HEAD + DERIVED, "unlesbar", ["BASE", "lesen"]),
    "ordered rules": (
        "x.tdl",
        HEAD + "raising == allomorphy & [ MORPH.FORM / e -> i || _ .#. / ].\n"
        'vete := lexeme & raising & [ LEMMA "vete", MORPH.FORM /{vete}/ ].',
        "veti",
        ["raising", "veti"],
    ),
    "lexc": ("x.lexc", "LEXICON Root\ncat Number ;\nLEXICON Number\n+Pl:s # ;", "cats", ["Number"]),
}


@pytest.mark.parametrize("kind", [*NEW, "lexical rules"])
def test_each_kind_of_word_is_explained(driver, tmp_path, kind, request):
    if kind in NEW:
        name, text, word, shown = NEW[kind]
        (path := tmp_path / name).write_text(text)
    else:
        folder = request.getfixturevalue("data") / "matrix" / "morphotactics-req-fbd"
        rows = (line.split("\t") for line in (folder / "words.tsv").read_text().splitlines())
        word, entry, chain = max(rows, key=lambda row: len(row[0]))
        path, shown = folder / "ace" / "config.tdl", [entry, re.split("[ ;]", chain)[0]]
    with serving(driver, path) as browser:
        browser.open("analyze", word=word)
        browser.shows("a.aside", "Explain").click()
        for text in shown:
            browser.shows("#panel", text)
