import os
import shutil
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from tfs.shipped import shipped_folder

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory):
    os.environ["TFS_CACHE_DIR"] = str(tmp_path_factory.mktemp("cache"))


@pytest.fixture(scope="session")
def data():
    """The folder of public grammars and paradigms."""
    if not DATA.is_dir():
        pytest.skip("needs the public test data in ../shared/data")
    return DATA


@pytest.fixture(scope="session")
def compact(tmp_path_factory):
    """compact("turkish") is the path of a real lexicon that is small enough to take apart: the
    release's copy where the shipped one has word formation, and else the shipped one."""
    folder = tmp_path_factory.mktemp("compact")
    shutil.unpack_archive(Path(__file__).parent / "released" / "lexicons.zip", folder)
    grown = ("turkish",)
    return lambda name: (folder if name in grown else shipped_folder()) / f"{name}.tdl"


@pytest.fixture(scope="session")
def peer():
    """peer("foma") is the path of that program."""

    def find(program):
        return shutil.which(program) or pytest.skip(f"needs {program} on the PATH")

    return find


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"a skip fails in CI: {report.longrepr}"
    return report
