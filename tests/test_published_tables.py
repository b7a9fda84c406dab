import tomllib

import numpy as np
import pytest

from tests.published_tables.page import HERE, PAGE, all_rows, gaps, printed_cells, render

KNOWN_GAPS = tomllib.loads((HERE / "known_gaps.toml").read_text("utf-8"))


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
        published, ours = printed_cells(row)
        signed = (ours - published) / np.maximum(np.abs(published), 1e-9)
        pinned = KNOWN_GAPS[f"{row.source}: {row.what}"]
        assert [max(signed, key=abs), signed.mean()] == pytest.approx(pinned, rel=1e-3)


def test_the_manual_page_is_current():
    assert PAGE.read_text("utf-8") == render()
