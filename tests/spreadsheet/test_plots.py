"""Plots as native charts and as SVG, and the layout of the pages that carry them."""

import re
from itertools import combinations

import numpy as np
import openpyxl
import pytest
from openpyxl.formatting.rule import CellIsRule
from openpyxl.styles import Font
from openpyxl.workbook.defined_name import DefinedName

from tests.spreadsheet import gallery
from tests.spreadsheet.validity import assert_valid
from xlvpa.report.charts import picture
from xlvpa.spreadsheet.arranging import arranged
from xlvpa.spreadsheet.page import Page
from xlvpa.spreadsheet.plot import BLUE, RED, Plot, Series, bubbles
from xlvpa.spreadsheet.saving import write_workbook


def values(page, area):
    return np.array(page.grid().within(area), dtype=float).ravel()


def test_charts_keep_clear_of_cells_of_each_other_and_of_page_breaks():
    page = arranged(gallery.gallery(times=4))
    assert len(page.drawings) == 24 and len(page.paper.breaks) >= 3
    for chart in page.drawings:
        assert not any(chart.cells.overlap(block.area) for block in page.blocks)
        assert not any(chart.cells.top < row <= chart.cells.bottom for row in page.paper.breaks)
        assert chart.cells.overlap(page.paper.area) == chart.cells
    for one, other in combinations(page.drawings, 2):
        assert not one.cells.overlap(other.cells) or one.left + one.width < other.left


def test_a_chart_uses_the_cells_that_hold_its_values_and_adds_the_others_off_the_paper():
    page = Page("s")
    years = page.down(20, 1, [2001, 2002])
    page.plot(1, [Plot("", "", "", [Series([2001, 2002], [3.5, np.nan])])])
    page = arranged(page)
    (trace,) = page.drawings[0].traces
    assert trace.x == years and trace.y.left > page.paper.area.right
    np.testing.assert_array_equal(values(page, trace.y), [3.5, np.nan])


def test_a_zone_is_painted_inside_its_corners_and_labels_stand_at_their_points():
    page = arranged(gallery.gallery())
    under, green, _, over, first, last = page.drawings[0].traces
    assert (under.x, under.y) == (over.x, over.y)
    x, y = values(page, green.x)[:-1], values(page, green.y)[:-1]
    assert [x.min(), x.max(), y.min(), y.max()] == pytest.approx([1.02, 1.98, 0.02, 0.98])
    marked = [(one.name, *values(page, one.x), *values(page, one.y)) for one in (first, last)]
    assert marked == [("first", 0.2, 1.7), ("last", 1.8, 0.4)]


def test_stacked_columns_stand_on_each_other_and_negative_ones_hang():
    drawn = picture(Plot("", "", "", [Series([2001], [y]) for y in (2, -1, 3)], "stacked"))
    ends = [re.search(r" ([\d.]+)H.*V([\d.]+)", path).groups() for _, path in drawn.paths]
    expected = [drawn.y.place(pair) for pair in ((2, 0), (-1, 0), (5, 2))]
    np.testing.assert_allclose(np.array(ends, dtype=float), expected)
    assert drawn.y.high >= 5


def test_the_area_of_a_bubble_shows_its_size_and_its_colour_its_sign():
    series = [one for one in bubbles([1, 2, 3], 0, [4, -1, np.nan]) if len(one.x)]
    assert [(*one.x, one.colour) for one in series] == [(1, BLUE), (2, RED)]
    assert (series[0].size / series[1].size) ** 2 == pytest.approx(4)


def test_a_square_plot_is_square():
    drawn = picture(gallery.every_plot()[0])
    assert np.ptp(drawn.x.pixels) == np.ptp(drawn.y.pixels)


def test_the_layout_of_a_new_workbook(tmp_path):
    write_workbook(tmp_path / "a.xlsx", [gallery.hidden(), gallery.gallery(), gallery.overview()])
    assert_valid(tmp_path / "a.xlsx")
    gallery.assert_laid_out(tmp_path / "a.xlsx")


def test_the_layout_within_a_users_workbook_keeps_their_names_and_rules(tmp_path):
    theirs = openpyxl.Workbook()
    theirs.active.title = "mine"
    theirs.active.defined_names.add(DefinedName("own", attr_text="mine!$A$1"))
    theirs.active.conditional_formatting.add("A1", CellIsRule("equal", ["1"], font=Font(i=True)))
    theirs.create_sheet("kept")["A1"] = "theirs"
    theirs.save(tmp_path / "a.xlsx")
    pages = [Page("kept", edit=True, hidden=True), gallery.overview()]
    assert not write_workbook(tmp_path / "b.xlsx", pages, base=tmp_path / "a.xlsx")
    assert not write_workbook(tmp_path / "c.xlsx", pages, base=tmp_path / "b.xlsx")
    assert_valid(tmp_path / "c.xlsx")
    gallery.assert_laid_out(tmp_path / "c.xlsx")
    result = openpyxl.load_workbook(tmp_path / "c.xlsx")
    assert "own" in result["mine"].defined_names and result["kept"]["A1"].value == "theirs"
    assert next(iter(result["mine"].conditional_formatting)).rules[0].dxf.font.i
