"""Comparing what a live writer left with what the file writer wrote."""

import pytest

from xlvpa.spreadsheet.grid import address


def assert_same_cells(live, written):
    got, wanted = ({address(r, c): v for r, c, v in grid.filled()} for grid in (live, written))
    assert wanted, written.name
    close = {k: pytest.approx(v, rel=1e-13) if type(v) is float else v for k, v in wanted.items()}
    assert got == close, written.name
