"""The tests run side by side, so none may change what the others read."""
import pytest

from patchwork.places import LIBRARY, ROOT

SHARED = [LIBRARY, *(ROOT / name for name in ("abstractions", "examples", "help-patches", "docs")),
          ROOT / "tests" / "fixtures"]


def times_of_change():
    return {path: path.stat().st_mtime_ns for folder in SHARED for path in folder.rglob("*")}


@pytest.fixture(scope="session", autouse=True)
def shared_files_stay_as_they_are():
    before = times_of_change()
    yield
    assert {path for path, _ in before.items() ^ times_of_change().items()} == set()
