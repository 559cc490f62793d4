"""A slow page holds up no other, and tells its progress."""

from concurrent.futures import ThreadPoolExecutor
from threading import Event

from tests.running import written
from tests.web.test_pages import Page, save
from tfs import Lexicon
from tfs.web.server import application

CAT = 'cat := word & [ LEMMA "cat", MORPH [ STEM /{cat}/, ENDING /s/ ] ].'


def held_up(monkeypatch):
    """Make `check` stop half way, until it is let go."""
    begun, let_go, check = Event(), Event(), Lexicon.check

    def slow(lexicon, progress):
        progress(1, 2)
        begun.set()
        assert let_go.wait(120)
        return check(lexicon)

    monkeypatch.setattr(Lexicon, "check", slow)
    return begun, let_go


def test_other_pages_are_answered_during_a_check(tmp_path, monkeypatch):
    path = written(tmp_path, CAT)
    app, (begun, let_go) = application(str(path)), held_up(monkeypatch)

    def get(url):
        return app.test_client().get(url, follow_redirects=True)

    with ThreadPoolExecutor() as pool:
        check = pool.submit(get, "/check")
        assert begun.wait(120)
        assert get("/progress").text == "checking 50%"
        pages = pool.map(get, ["/search?q=ca", "/paradigm?lemma=cat", "/analyze?word=cats"] * 3)
        assert all("cat" in Page(page).text for page in pages)
        save(path, path.read_text().replace("/s/", "/z/"))
        assert "catz" in Page(get("/paradigm?lemma=cat")).text
        assert not check.done()
        let_go.set()
        assert "no errors" in Page(check.result()).text
    assert "catz" in Page(get("/paradigm?lemma=cat")).text and not get("/progress").text


def test_the_last_good_state_is_shared_when_it_cannot_be_read_again(tmp_path, monkeypatch):
    path = written(tmp_path, CAT)
    app, (begun, let_go) = application(str(path)), held_up(monkeypatch)
    with ThreadPoolExecutor() as pool:
        pool.submit(app.test_client().get, "/check")
        assert begun.wait(120)
        save(path, "cat := [")
        waiting = pool.submit(app.test_client().get, "/paradigm?lemma=cat")
        let_go.set()
        assert "last good state" in (text := Page(waiting.result()).text) and "cats" in text
