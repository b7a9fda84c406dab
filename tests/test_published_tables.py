import numpy as np
import pytest

from tests.published_tables.page import PAGE, all_rows, gaps, render


@pytest.mark.parametrize("row", all_rows(), ids=lambda row: f"{row.source}: {row.what}")
def test_agrees_with_the_paper_or_says_why_not(row):
    absolute, relative = gaps(row)
    assert np.isfinite(absolute)
    if row.relative is not None:
        assert relative <= row.relative
    if row.absolute is not None:
        assert absolute <= row.absolute
    if row.relative is None and row.absolute is None:
        assert row.note


def test_the_manual_page_is_current():
    assert PAGE.read_text("utf-8") == render()
