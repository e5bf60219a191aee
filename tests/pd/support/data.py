"""Other people's files, which are not part of the project."""
import csv
import os
from pathlib import Path

import pytest

SOUNDS = Path("/usr/share/puredata/doc/sound")
# Another Pd may come without them. A patch finds them by name, and a program as ../doc/sound.
LENT_SOUNDS = ["-path", str(SOUNDS), "-path", str(SOUNDS.parent)] * ("PD" in os.environ)


def data_file(name):
    if "ORRERY_TEST_DATA" not in os.environ:
        pytest.skip("ORRERY_TEST_DATA is not set")
    return Path(os.environ["ORRERY_TEST_DATA"]) / name


def data_table(name):
    with data_file(name).open() as table:
        return list(csv.DictReader(table, delimiter="\t"))
