import pytest

from tests.solver.books import write


@pytest.fixture
def solve(xlvpa, tmp_path):
    """The JSON entry for a workbook of one sheet, whose exit status must match it."""

    def run(cells, names, book_names=()):
        ran = xlvpa(
            "solve", write(tmp_path / "a.xlsx", {"S": (cells, names)}, book_names), "--json"
        )
        (entry,) = ran.json
        solved = entry["status"] == "solved"
        assert ran.status == (0 if solved else 1)
        assert (tmp_path / "a.solved.xlsx").exists() == solved
        assert solved or (entry["cells"], entry["objective"]) == ({}, None)
        (tmp_path / "a.solved.xlsx").unlink(missing_ok=True)
        return entry

    return run
