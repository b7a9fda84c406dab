import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from xlvpa.core.errors import InputError
from xlvpa.core.index_options import INDEX_OPTIONS
from xlvpa.core.settings import Settings
from xlvpa.core.stock import Index, Stock
from xlvpa.core.text import LANGUAGES, speaking
from xlvpa.core.vpa_options import OPTIONS
from xlvpa.spreadsheet.grid import Book
from xlvpa.spreadsheet.page import FLAGGED
from xlvpa.spreadsheet.read.any_format import read_book
from xlvpa.spreadsheet.saving import write_workbook
from xlvpa.workbook.inputs.job import INPUT_SHEETS, read_job
from xlvpa.workbook.inputs.key_rows import key_rows
from xlvpa.workbook.inputs.model_info import CELLS
from xlvpa.workbook.inputs.pages import Draft, draft_pages, input_pages

share = st.floats(0.001, 1)
NAMES = st.sampled_from(["", "建切網", "=1+1", "7", "2003", "# one", "total", "name"])
VALUES = {
    "name": st.sampled_from(["Takabe", "マアジ 太平洋系群"]),
    **dict.fromkeys(("from_year", "to_year", "plus_age"), st.none()),
    "catch_timing": share | st.tuples(share, share),
    "back_years": st.integers(1, 9),
    "terminal_f": share | st.tuples(share, st.just(np.nan), share),
    "terminal_exploitation": share | st.tuples(share),
    "selectivity": st.tuples(share, share, share),
    "estimate_b": st.booleans(),
    "ignore_last_catch": st.booleans(),
    "selected": st.booleans(),
    "ridge": share | st.just("auto"),
    "ridge_eta": share | st.just("auto"),
    "sigma_group": st.none() | st.integers(0, 3),
    "catch_share": st.none() | st.integers(1, 3) | st.tuples(share, share, share),
    "ridge_ages": st.tuples(st.integers(0, 9)) | st.just((1, 234)),
    "mode": st.integers(0, 5),
    "replicates": st.integers(0, 2000),
    "interval": st.floats(0.5, 0.999),
    "peels": st.integers(0, 9),
    "seed": st.integers(0, 2**32 - 1),
    "ages": st.none() | st.tuples(st.integers(0, 3), st.integers(3, 9)),
    "timing": st.none() | share | st.just("mean"),
    "season": st.none() | st.tuples(share, share),
    "mean_f_ages": st.tuples(st.integers(0, 3), st.integers(3, 9)),
    "oldest_f_ages": st.tuples(st.integers(0, 3), st.integers(3, 9)),
    "fleet": st.none() | st.integers(1, 3),
}


def keys_of(options):
    def values(option):
        listed = option.kind.choices
        return VALUES.get(option.key, st.sampled_from(listed) if listed else share)

    return st.fixed_dictionaries({}, optional={option.key: values(option) for option in options})


@st.composite
def stocks(draw):
    rng = np.random.default_rng(draw(st.integers(0, 10**6)))
    fleets, ages, years = draw(st.tuples(st.integers(1, 3), st.integers(3, 6), st.integers(2, 7)))
    catch = rng.lognormal(6, 2, (fleets, ages, years)).round(draw(st.sampled_from([0, 12])))
    if ages > 3 and years > 2 and draw(st.booleans()):
        catch[:, -1, : draw(st.sampled_from([2, years]))] = np.nan
    if years > 2 and draw(st.booleans()):
        catch[:, :, -1] = np.nan
    names = draw(st.lists(NAMES, min_size=fleets, max_size=fleets))

    def table():
        return rng.uniform(0, 1, draw(st.sampled_from([(), (ages,), (ages, years)])))

    def series():
        return np.where(rng.random(years) < 0.2, np.nan, rng.uniform(0.1, 5, years))

    def index(**described):
        return Index(
            series(), variance=rng.uniform(0.1, 1, years) if weighted else None, **described
        )

    weighted = draw(st.booleans())
    cpue = range(draw(st.integers(0, fleets)))
    indices = [index(name=names[i], logged=True, fleet=i + 1) for i in cpue]
    for described in draw(st.lists(keys_of(INDEX_OPTIONS), max_size=2)):
        indices.append(index(name=draw(NAMES), logged=draw(st.booleans()), **described))
    optional = {name: table() for name in ("weight", "catch_weight", "maturity")}
    optional["effort"] = series()
    stock = Stock(
        catch,
        table(),
        first_year=draw(st.sampled_from([0, 1, 95, 1994])),
        first_age=draw(st.integers(0, 3)),
        indices=indices,
        fleet_names=names,
        **{name: values for name, values in optional.items() if draw(st.booleans())},
    )
    chosen = draw(keys_of(OPTIONS)) | ({} if weighted else {"weighting": "equal"})
    if chosen.get("mode") in (1, 3, 4) and not chosen.get("replicates"):
        chosen["replicates"] = 1  # with none, the rows of the sheet are counted
    overrides = draw(st.lists(keys_of(INDEX_OPTIONS).filter(len), max_size=2))
    return stock, Settings(**chosen, index=overrides)


def assert_same(job, stock, chosen):
    def plain(stock):
        return vars(stock) | {"indices": [vars(index) for index in stock.indices]}

    np.testing.assert_equal(plain(job.given), plain(stock))
    np.testing.assert_equal(job.settings.to_keys(), chosen.to_keys())


@settings(max_examples=40)
@given(stocks(), st.sampled_from(LANGUAGES))
def test_any_stock_and_settings_come_back_exactly(case, language):
    with speaking(language):
        pages = input_pages(*case, {"recruit.model": "ricker"})
    job = read_job(Book.of(page.grid() for page in pages))
    assert_same(job, *case)
    assert job.analysis_keys == {"recruit.model": "ricker"}


@settings(max_examples=6)
@given(stocks())
def test_they_come_back_exactly_from_a_file_too(tmp_path_factory, case):
    path = tmp_path_factory.mktemp("round") / "資源.xlsx"
    write_workbook(path, input_pages(*case))
    assert_same(read_job(read_book(path)), *case)


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_blank_workbook_shows_every_setting_and_optional_sheet(language):
    with speaking(language):
        pages = {page.name: page for page in draft_pages(Draft.blank(4, 6, 2))}
    assert set(pages) == set(INPUT_SHEETS)
    model = pages["model_info"]
    listed = key_rows(model.grid())
    assert {option.key for option in OPTIONS} - set(listed) == set(CELLS) - {"replicates"}
    assert [entry[0] for entry in model.choices[22, 2]] == list("012345")
    assert "Baranov" in model.choices[listed["catch_equation"], 2][1]


def test_what_a_draft_does_not_know_is_empty_flagged_and_reported():
    catch = np.arange(12.0).reshape(3, 4)
    catch[1, 2] = np.nan
    pages = draft_pages(Draft(catch=catch, first_year=2000, first_age=0))
    last_styles = {(row, column): style for row, column, _, style in pages[0].cells()}
    assert {cell for cell, style in last_styles.items() if style == FLAGGED} == {(4, 6), (19, 4)}
    with pytest.raises(InputError) as caught:
        read_job(Book.of(page.grid() for page in pages))
    assert [problem.cell for problem in caught.value.problems] == ["F4", "D19"]
