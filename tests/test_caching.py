import pytest

from tfs import caching


@pytest.mark.parametrize(
    ("edited", "counts"),
    [
        ("errors.py", True),
        ("logic/solver.py", True),
        ("logic/explanation/tracer.py", True),
        ("logic/__pycache__/solver.py", False),
        ("render/text.py", False),
    ],
)
def test_the_key_covers_the_named_layers_and_no_other(tmp_path, monkeypatch, edited, counts):
    for package in ("logic", "logic/explanation", "render"):
        (tmp_path / package).mkdir()
        (tmp_path / package / "__init__.py").touch()
    (tmp_path / "logic/__pycache__").mkdir()
    monkeypatch.setattr(caching, "__file__", str(tmp_path / "caching.py"))
    before = caching.code_digest("logic")
    (tmp_path / edited).write_text("changed")
    caching._folder_digest.cache_clear()
    assert (caching.code_digest("logic") != before) == counts
