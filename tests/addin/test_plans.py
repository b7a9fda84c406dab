import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from tests.spreadsheet import gallery
from xlvpa.addin.buttons.plans import plan
from xlvpa.addin.released import as_released
from xlvpa.spreadsheet.arranging import arranged
from xlvpa.spreadsheet.footprint import covered
from xlvpa.spreadsheet.page import HEADER, LABEL, PLAIN, Page

SIZE = st.integers(1, 6)
BLOCKS = st.lists(st.tuples(SIZE, SIZE, SIZE, SIZE, st.sampled_from([PLAIN, HEADER, LABEL])))


@given(BLOCKS)
def test_a_plan_writes_and_records_exactly_the_cells_of_its_page(blocks):
    page = Page("s")
    for number, (row, column, height, width, style) in enumerate(blocks):
        page.table(row, column, np.full((height, width), float(number)), style)
    made = plan(page, "s")
    written = [
        ((area.top + r, area.left + c), value)
        for area, rows in made.values
        for r, row in enumerate(rows)
        for c, value in enumerate(row)
    ]
    assert sorted(written) == sorted({(r, c): value for r, c, value, _ in page.cells()}.items())
    areas = [block.area for block in page.blocks]
    assert (covered(made.record.values(), 12, 12) == covered(areas, 12, 12)).all()
    # LibreOffice refuses to format no cells.
    assert all(areas for _, areas in made.looks)


def test_a_large_table_goes_in_a_few_writes():
    page = Page("s")
    page.across(1, 1, range(60), HEADER)
    page.table(2, 1, np.ones((10_000, 60)))
    assert len(plan(page, "s").values) == 13


def test_the_bridge_of_the_first_release_gets_charts_as_it_knew_them():
    page = arranged(gallery.overview())
    charts = as_released(plan(page, page.name))["charts"]
    assert len(charts) == len(page.drawings)
    for chart in charts:
        assert set(chart) == {"name", "beside", "width", "title", "curves"} | {
            f"{axis}_{part}" for axis in "xy" for part in ("title", "scale")
        }
        assert chart["curves"] and chart["width"] > 100
        assert {one["draw"] for one in chart["curves"]} <= {"line", "dashed", "points", "column"}
