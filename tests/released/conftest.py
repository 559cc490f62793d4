import shutil

import pytest

from tests.released.digests import HERE


def unpacked(name, tmp_path_factory):
    folder = tmp_path_factory.mktemp(name)
    shutil.unpack_archive(HERE / f"{name}.zip", folder)
    return folder


@pytest.fixture(scope="session")
def lexicons(tmp_path_factory):
    """The release's lexicon files, as a user's copy of them. `std/` comes from the package."""
    return unpacked("lexicons", tmp_path_factory)


@pytest.fixture(scope="session")
def stored(tmp_path_factory):
    """Compiled files and pickles that the release wrote."""
    return unpacked("stored", tmp_path_factory)
