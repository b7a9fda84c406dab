"""The years, plus group, M, name and units of a workbook, all the way to its result."""

import re

import numpy as np
import openpyxl
import pytest
from numpy.testing import assert_allclose

import tests.stocks
import xlvpa as api
from tests.addin.calling import call
from tests.cases import copy_of
from tests.core.test_selection import CHOSEN, by_hand
from tests.macro_workbook import (
    AREA,
    BOOTSTRAP,
    MODEL,
    across,
    book,
    catch_rows,
    saved,
    table,
    takabe,
)
from xlvpa.core.errors import InputError
from xlvpa.core.text import LANGUAGES, speaking
from xlvpa.spreadsheet.grid import Book, address
from xlvpa.spreadsheet.read.any_format import read_book
from xlvpa.spreadsheet.saving import write_workbook
from xlvpa.workbook.inputs import bootstrap_data
from xlvpa.workbook.inputs.job import read_job
from xlvpa.workbook.inputs.key_rows import key_rows
from xlvpa.workbook.inputs.pages import Draft, draft_pages, input_pages

KEYS = list(CHOSEN.items())
MACRO = api.Settings(catch_equation="baranov", last_year="fleet_ratio")
GRAMS = {address(row, 6): grams for row, grams in enumerate(AREA["weight_g"], start=11)}


def value_of(path, key):
    grid = read_book(path).sheet(MODEL)
    return grid[key_rows(grid)[key], 2]


def test_years_left_out_may_hold_anything_and_m_may_be_absent():
    spoilt = {"F4": None, "B20": None, "B29": "?", "K22": -5, "K25": "n.d."}
    job = read_job(book(takabe(spoilt, keys=KEYS)))
    assert_allclose(job.assess().fit.N, api.fit(by_hand(), MACRO).N)
    assert [str(warning)[:25] for warning in job.warnings] == ["to_year = 2002 leaves out"]


def test_the_optional_sheets_need_only_the_years_in_use():
    years = [*range(1995, 2003), 2003, 2005]
    further = {
        "maturity": table(1, 1, [["age", *years], *([a, *[a / 5] * 8, "?"] for a in range(1, 6))]),
        "indices": table(1, 1, [["name", *years], ["survey", *range(1, 9), -1, 3]]),
    }
    stock = read_job(book(takabe(keys=KEYS, **further))).stock
    assert_allclose(stock.maturity[2], [0.6] * 8)
    assert_allclose(stock.indices[1].values, range(1, 9))


def test_first_years_with_no_catch_point_to_from_year():
    blank = {f"{column}{row}": None for column in "BC" for row in (*range(20, 25), *range(29, 34))}
    with pytest.raises(InputError, match="set from_year = 1996"):
        read_job(book(takabe(blank)))
    assert read_job(book(takabe(blank)), {"from_year": 1996}).stock.first_year == 1996


@pytest.mark.parametrize("key", [("to_year", 2010), ("plus_age", 9), ("M", "0.2, 0.3")])
def test_a_value_that_does_not_suit_the_data_is_traced_to_its_cell(key):
    with pytest.raises(InputError, match=f"'model_info'!B26: {key[0]}"):
        read_job(book(takabe(keys=[key, ("xlvpa_format", 2)])))


def test_the_result_shows_what_was_used_and_repeats_itself(xlvpa, tmp_path):
    source, result = saved(tmp_path / "in.xlsx", takabe()), tmp_path / "out.xlsx"
    sets = [f"--set={key}={value}" for key, value in (*KEYS, ("mode", 2), ("replicates", 5))]
    first = xlvpa("run", source, "-o", result, "--audit", "--json", *sets).json
    assert_allclose(first["N"], api.fit(by_hand(), MACRO).N)
    sheets = read_book(result)
    vpa, rows = sheets.sheet("VPA"), sheets.sheet(BOOTSTRAP)
    assert [vpa[row, 1] for row in (10, 14, 16, 25)] == ["N(尾数)", 4, "N(重量)", "F total"]
    assert (vpa[10, 2], vpa[40, 1]) == (1995, "F-1")
    assert (rows[1, 2], rows[2, 2], rows[2, 11]) == (1994, None, None)
    record = {row[0]: row[1:2] for row in sheets.sheet("VPA_record").rows if row}
    assert (record["to_year"], record["M"]) == ([2002], [0.3])
    assert value_of(result, "xlvpa_format") == 2
    for mode in (2, 1):
        again = xlvpa("run", result, "-o", tmp_path / "again.xlsx", "--json", f"--set=mode={mode}")
        assert_allclose(
            again.json["bootstrap"]["biomass"]["se"], first["bootstrap"]["biomass"]["se"]
        )


def test_catch_rows_have_every_year_and_age_of_the_sheet():
    sheets = takabe(model={"B22": 3, "B24": 2}, keys=KEYS, **{BOOTSTRAP: catch_rows([1, 2])})
    assessment = read_job(book(sheets)).assess()
    assert_allclose(assessment.bootstrap.total_N, np.outer([1, 2], assessment.fit.total_N), 1e-5)


def test_drawn_catches_of_a_pooled_stock_go_back_to_the_ages_of_the_sheet():
    job = read_job(book(takabe(keys=KEYS)))
    rows = bootstrap_data.catch_edit(job.stock, 3 * job.stock.fleet_catch[None], job.book).grid()
    filled = Book.of([*job.book, rows])
    assert_allclose(read_job(filled, {"mode": 3}).catches[0], 3 * job.stock.fleet_catch)
    unpooled = read_job(filled, {"mode": 3, "plus_age": "default"})
    assert_allclose(unpooled.catches[0], 3 * unpooled.stock.fleet_catch)


def test_thousands_and_grams_give_tonnes_and_the_input_keeps_its_units(xlvpa, tmp_path):
    keys = [("name", "タカベ"), ("catch_unit", "千尾"), ("weight_unit", "ｇ"), ("peels", 1)]
    source = saved(tmp_path / "in.xlsx", takabe(GRAMS, keys=keys))
    ran = xlvpa("run", source, "--json", "--audit").json
    assert_allclose(ran["biomass"], np.array(AREA["weight_g"]) @ ran["N"] / 1000)
    assert (ran["name"], ran["units"]["biomass"]) == ("タカベ", "t")
    result = read_book(ran["output"])
    assert result.sheet("data input")[11, 6] == AREA["weight_g"][0]
    assert result.sheet("VPA")[17, 1] == "N(重量)(t)"
    audit = {row[0]: row[1:] for row in result.sheet("VPA_audit").rows if row}
    assert_allclose(audit["Biomass (t)"][:10], ran["biomass"])
    assert_allclose(api.run(ran["output"]).fit.biomass, ran["biomass"])
    separable = xlvpa("separable", source, "--json").json["yearly"]["biomass"]
    unscaled = xlvpa("separable", source, "--json", "--set=catch_unit=default").json
    assert_allclose(separable, np.divide(unscaled["yearly"]["biomass"], 1000))
    lines = xlvpa("run", source).out
    assert f"= {ran['biomass'][-1]:,.0f} t" in lines
    assert "thousand fish" in lines


def test_one_unit_alone_changes_nothing_and_is_warned_of():
    plain, lone = (read_job(book(takabe()), keys).assess() for keys in ({}, {"weight_unit": "g"}))
    assert_allclose(lone.fit.biomass, plain.fit.biomass)
    assert "give catch_unit" in str(lone.warnings[0])


def test_a_workbook_stays_in_format_1_until_it_uses_a_later_key(tmp_path):
    source = saved(tmp_path / "in.xlsx", takabe(keys=[("xlvpa_format", 1)]))
    for keys, expected in (({"peels": 1}, 1), ({"name": "Takabe"}, 2)):
        api.run(source, tmp_path / "out.xlsx", **keys)
        assert value_of(tmp_path / "out.xlsx", "xlvpa_format") == expected


@pytest.mark.parametrize(
    "note",
    [
        across(26, 1, ["Weight unit", "kg"]),
        across(26, 1, ["From year", 1998]),
        across(26, 1, ["M", "0.3 (Tanaka)"]),
        across(26, 1, ["M = 0.3"]),
        across(26, 1, ["names", "mine"]),
        across(3, 1, ["体重の単位", "kg"]),
        across(3, 1, ["M", 0.3]),
    ],
)
def test_a_note_of_format_1_is_still_a_note(note):
    assert read_job(book(takabe(model=note))).settings == read_job(book(takabe())).settings


@pytest.mark.parametrize("language", LANGUAGES)
def test_each_entry_of_the_drop_downs_is_read(language):
    with speaking(language):
        choices = draft_pages(Draft.blank(4, 6, 1))[1].choices
        data, model = input_pages(by_hand(), MACRO)[:2]
    factors = []
    for catch, weight in zip(choices[3, 2], [*choices[4, 2], "g"], strict=True):
        model.down(3, 2, [catch, weight])
        factors.append(read_job(Book.of([data.grid(), model.grid()])).settings.units.weight_factor)
    assert factors == [1e-6, 1, 1e4, 1]


def test_new_takes_the_name_and_units(xlvpa, tmp_path):
    target = tmp_path / "new.xlsx"
    xlvpa(
        "--lang",
        "ja",
        "new",
        target,
        "--name",
        "=マアジ",
        "--catch-unit=thousand",
        "--weight-unit=g",
    )
    cells = openpyxl.load_workbook(target)[MODEL]["B2:B4"]
    assert [(cell.value, cell.data_type) for (cell,) in cells] == [
        (value, "s") for value in ("=マアジ", "千尾", "g")
    ]


def test_the_plus_age_that_a_message_gives_works_as_typed(xlvpa, tmp_path):
    xlvpa(
        "convert", copy_of("reading/convert-no-plus-age-option", tmp_path), "-o", tmp_path / "out"
    )
    converted = tmp_path / "out" / "book.xlsx"
    remedy = re.search(r"set (plus_age = \d+)\.", xlvpa("run", converted).err)[1]
    ran = xlvpa("run", converted, "--set", remedy, "--json").json
    catch = read_job(read_book(converted)).stock.catch
    pooled = api.Stock(np.vstack([catch[:5], catch[5:].sum(axis=0)]))
    settings = api.Settings(M=read_job(read_book(converted)).stock.M[0, 0])
    assert_allclose(ran["N"], api.fit(pooled, settings).N)
    assert "plus_group = dynamic is used" in " ".join(ran["warnings"])


def test_an_export_holds_the_data_in_use(xlvpa, tmp_path):
    stock = tests.stocks.takabe()
    stock = stock.replace(catch=stock.catch, weight=AREA["weight_g"])
    keys = CHOSEN | {"M": [0.5, 0.4, 0.3, 0.2, 0.1], "catch_unit": "千尾", "weight_unit": "g"}
    settings = api.Settings(last_year="ratio", **keys)
    write_workbook(tmp_path / "in.xlsx", input_pages(stock, settings))
    assert xlvpa("export", tmp_path / "in.xlsx", "-o", tmp_path / "csv").status == 0
    exported = api.run(tmp_path / "csv")
    assert_allclose(exported.fit.biomass, api.fit(stock, settings).biomass, rtol=1e-6)


def test_adding_a_year_moves_to_year_on_and_keeps_the_replicates(xlvpa, tmp_path):
    sheets = takabe(model={"B22": 3}, keys=KEYS, **{BOOTSTRAP: catch_rows([1, 2])})
    source, longer = saved(tmp_path / "in.xlsx", sheets), tmp_path / "longer.xlsx"
    added = xlvpa("add-year", source, "-o", longer)
    assert "to_year" in added.out + added.err
    before, after = (read_job(read_book(path)) for path in (source, longer))
    assert after.layout.years == 11
    assert_allclose(after.catches[..., :-1], before.catches)


def test_cell_ranges_take_the_same_settings():
    stock = tests.stocks.takabe()
    rows = zip(range(1, 6), stock.catch.tolist(), strict=True)
    catch = [["age", *range(1994, 2004)], *([age, None, *row[1:]] for age, row in rows)]
    found = call("VPA_N", catch, None, None, CHOSEN)
    assert_allclose(found, api.fit(by_hand().replace(indices=())).N)
