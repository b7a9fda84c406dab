"""A workbook filled in by reading, with no English typed."""

import numpy as np
import openpyxl
import pytest

import xlvpa as package
from tests.addin.calling import call
from xlvpa.analyses.dotted_keys import options_for
from xlvpa.analyses.topics import declaration
from xlvpa.core.errors import InputError, Problems
from xlvpa.core.settings import Settings
from xlvpa.core.text import LANGUAGES, speaking
from xlvpa.exchange.settings_file import read_keys
from xlvpa.spreadsheet.grid import Book, Grid
from xlvpa.spreadsheet.page import Page
from xlvpa.spreadsheet.saving import write_workbook
from xlvpa.workbook.inputs.job import read_job
from xlvpa.workbook.inputs.key_rows import KEY_COLUMN
from xlvpa.workbook.inputs.model_info import read_settings
from xlvpa.workbook.inputs.pages import Draft, draft_pages

RECRUITS = np.array([9, 5, 14, 7, 11, 4, 12, 8, 15, 6, 10, 13]) * 1000.0
#: Ages 0 to 3 of 9 years under M = 0.3 and F = 0.5, the oldest being no plus group.
N = np.array([RECRUITS[3 - age : 12 - age] * np.exp(-0.8 * age) for age in range(4)])
CATCH = N * 0.5 / 0.8 * (1 - np.exp(-0.8))
SURVEY = N[0] / 100


def filled(settings=(), survey=None, described=(), language="ja"):
    with speaking(language):
        pages = {page.name: page for page in draft_pages(Draft.blank(4, 9, 1))}
    data, model, indices = (pages[name] for name in ("data input", "model_info", "indices"))
    for cell, value in {(4, 2): 2011, (4, 6): 0.3, (6, 2): 0}.items():
        data.put(*cell, value)
    data.down(11, 6, [10, 50, 100, 150])
    data.table(19, 2, CATCH)
    rows = {row[0]: place for place, row in enumerate(model.grid().rows, 1) if row}
    for name, value in dict(settings).items():
        model.across(rows.get(name) or model.size[0] + 1, 1, [name, value])
    headers = indices.grid().rows[4]
    indices.across(5, len(headers) - 8, range(2011, 2020))
    if survey is not None:
        indices.across(6, len(headers) - 8, survey)
        for header, value in dict(described).items():
            indices.put(6, headers.index(header) + 1, value)
    return Book.of(page.grid() for page in pages.values())


OF_AGE_0 = {"名前": "稚魚調査", "対象": "資源尾数", "最小年齢": 0, "最大年齢": 0}
NO_PLUS = {"プラスグループの扱い": "なし"}


def warnings_of(book):
    job = read_job(book)
    return [warning.ja for warning in (*job.warnings, *job.assess().fit.warnings)]


def test_an_index_and_no_cpue_row_give_the_true_stock():
    chosen = NO_PLUS | {"最近年の F の決め方": "選択率更新法"}
    book = filled(chosen, SURVEY, OF_AGE_0)
    fit = read_job(book).assess().fit
    assert fit.settings.last_year == "selectivity_update"
    np.testing.assert_allclose(fit.N[:, :9], N, rtol=1e-4)
    assert warnings_of(book) == []


def test_with_no_index_it_says_what_to_choose_and_that_works():
    with pytest.raises(InputError) as caught:
        read_job(filled(NO_PLUS)).check()
    (problem,) = caught.value.problems
    rule = "チューニングなし（過去の F の平均）"
    assert problem.cell == "B18" and rule in problem.text.ja
    assert read_job(filled(NO_PLUS | {"最近年の F の決め方": rule})).check() == []


def test_the_advice_has_cells():
    chosen = {
        "調整係数 β": 0.7,
        "再生産曲線": "リッカー",
        "ABC の算定年": 2022,
        "Fmsy の代替値": "現状の F",
    }
    options = options_for(declaration("project"), read_job(filled(chosen)).analysis_keys)
    found = [options[key] for key in ("beta", "model", "abc_year", "fmsy", "msy_method")]
    assert found == [0.7, "ricker", 2022, "Fcurrent", "stochastic"]


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_entry_of_every_list_is_read_in_the_other_language(language):
    with speaking(language):
        page = draft_pages(Draft.blank(4, 9, 1))[1]
    for (row, column), entries in page.choices.items():
        key, read, problems = page.grid()[row, KEY_COLUMN], set(), Problems()
        for entry in entries:
            page.put(row, column, entry)
            with speaking("en" if language == "ja" else "ja"):
                settings, of_analyses = read_settings(page.grid(), {}, problems, [])
            read.add((settings.to_keys() | of_analyses)[key])
        assert (len(read), problems.found) == (len(entries), []), key


@pytest.mark.parametrize(
    ("key", "value", "label"),
    [("catch_equation", "pope", None), ("catch_unit", "fish", None), ("catch_unit", "fish", "尾")],
)
def test_a_value_that_has_lost_its_name_is_read_by_the_key_beside_it(key, value, label):
    page = draft_pages(Draft.blank(4, 9, 1))[1]
    row = [cells[KEY_COLUMN - 1] for cells in page.grid().rows].index(key) + 1
    page.across(row, 1, [label, value])
    assert getattr(read_settings(page.grid(), {}, Problems(), [])[0], key) == value


def test_a_value_with_neither_name_nor_key_is_warned_of():
    page, warnings = draft_pages(Draft.blank(4, 9, 1))[1], []
    cell = page.put(page.size[0] + 1, 2, "pope")
    read_settings(page.grid(), {}, Problems(), warnings)
    assert f"A{cell.top} (pope): not a setting" in warnings[0].en


@pytest.mark.parametrize(
    ("survey", "described", "words"),
    [
        (SURVEY, {"名前": "稚魚調査"}, "対象の指定がない"),
        (np.log(SURVEY), OF_AGE_0, "対数値のようです"),
        ([*SURVEY[:-1], None], OF_AGE_0, "最近年（2019年）の指標値がありません"),
    ],
)
def test_a_doubtful_index_gets_a_warning(survey, described, words):
    assert any(words in warning for warning in warnings_of(filled(NO_PLUS, survey, described)))


def test_saying_that_it_is_logged_ends_the_warning():
    assert warnings_of(filled(NO_PLUS, np.log(SURVEY), OF_AGE_0 | {"値の種類": "自然対数"})) == []


def test_a_logged_row_passed_to_a_cell_function_is_not_ok():
    def status(index):
        return str(call("VPA_STATUS", CATCH, 0.3, [index], {"プラスグループの扱い": "なし"}))

    total = N.sum(axis=0)
    assert "row of logs" in status(np.log(total)) and "row of logs" not in status(total)


def test_a_mistyped_name_is_refused_with_a_suggestion():
    with pytest.raises(InputError) as caught:
        read_job(filled({"調整係数": 0.7}))
    assert "調整係数 β" in caught.value.problems[0].text.ja


def test_toml_and_python_take_names(tmp_path):
    path = tmp_path / "設定.toml"
    lines = [
        "最近年の F の決め方 = 選択率更新法  # 昨年と同じ",
        "調整係数β = 0.7",
        "[[指標値]]",
        '対象 = "親魚量"',
    ]
    path.write_text("\n".join(lines), "utf-8")
    assert read_keys(path) == {
        "last_year": "選択率更新法",
        "project.beta": 0.7,
        "index.1.measures": "親魚量",
    }
    named = Settings(**{"漁獲方程式": "Baranov の式", "index": [{"対象": "親魚量"}]})
    assert named == Settings(catch_equation="baranov", index=[{"measures": "ssb"}])
    assert package.Index([1, 2], **{"時期": "年平均"}).timing == "mean"


def test_a_list_too_long_for_excel_is_kept_in_cells(tmp_path):
    page, entries = Page("lists"), [f"choice number {number}" for number in range(30)]
    page.put(1, 1, entries[0])
    page.choices[1, 1] = entries
    write_workbook(tmp_path / "lists.xlsx", [page])
    sheet = openpyxl.load_workbook(tmp_path / "lists.xlsx").active
    (rule,) = sheet.data_validations.dataValidation
    assert [cell.value for (cell,) in sheet[rule.formula1.replace("$", "")]] == entries


def test_in_a_sheet_of_the_macro_a_name_is_a_note_unless_it_has_its_key():
    def read(*rows):
        cells = [[None, {10: 1, 13: 2, 15: 1, 18: 1, 20: 3}.get(row)] for row in range(1, 26)]
        warnings, problems = [], Problems()
        settings, keys = read_settings(Grid("model_info", [*cells, *rows]), {}, problems, warnings)
        problems.raise_any()
        return settings, keys, " ".join(warning.en for warning in warnings)

    settings, keys, said = read(["漁獲方程式", "Pope"], ["beta", 0.5], ["自然死亡係数（M）", 0.4])
    assert (settings.catch_equation, settings.M, keys) == ("baranov", None, {})
    assert "type catch_equation there" in said and "type project.beta there" in said
    settings, keys, said = read(
        ["漁獲方程式（catch_equation）", "Pope"], ["msy_method", "平衡状態"]
    )
    assert (settings.catch_equation, keys, said) == ("pope", {"msy.msy_method": "equilibrium"}, "")
