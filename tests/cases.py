"""The invented inputs of tests/data/cases."""

import shutil
from pathlib import Path

CASES = Path(__file__).parent / "data" / "cases"


def copy_of(case, folder):
    """A copy of a case such as `reading/csv-first-year-dropped`, for commands to write beside."""
    return Path(shutil.copytree(CASES / case, folder / Path(case).name))
