import math
from pathlib import Path
from unittest import mock

import numpy as np
import pytest

from tests.addin.calling import Workbook, call, cells, reason
from tests.published import published
from xlvpa.addin.functions import cache, call_status
from xlvpa.addin.functions.catalogue import FUNCTIONS
from xlvpa.addin.functions.declaration import Argument, legal
from xlvpa.addin.functions.formulas import repaired
from xlvpa.addin.help import reference
from xlvpa.analyses.catalogue import ANALYSES
from xlvpa.core.text import speaking
from xlvpa.examples import takabe
from xlvpa.spreadsheet.grid import CellError
from xlvpa.vpa.fitting import fit
from xlvpa.workbook import cached_results
from xlvpa.workbook.inputs import job
from xlvpa.workbook.inputs.job import INPUT_SHEETS
from xlvpa.workbook.inputs.pages import input_pages


@pytest.fixture
def book():
    return Workbook.of(input_pages(takabe.stock(), takabe.SETTINGS))


def test_the_workbook_form_matches_the_thesis(book):
    table = published("watari2006")["area_2_3"]["N"]
    np.testing.assert_allclose(call("VPA_N", book=book), np.array(table, float)[:, :10], rtol=5e-4)
    assert call("VPA_STATUS", book=book)[0][0].endswith("terminal F = 1.048")


def test_the_short_form_picks_from_the_workbook(book):
    table = call("VPA_N", book=book)
    assert call("VPA_N", 3, 2001, book=book) == [[table[2][7]]]
    assert call("VPA_N", None, None, None, None, 3, 2001, book=book) == [[table[2][7]]]
    assert call("VPA_N", "", 2001, book=book) == [[row[7]] for row in table]


def test_settings_override_the_workbook(book):
    before = call("VPA_N", book=book)
    assert call("VPA_N", None, None, None, {"back_years": 2}, book=book) != before
    book.put("model_info", 20, 2, 2.0)
    assert call("VPA_N", None, None, None, {"back_years": 3}, book=book) == before


def test_every_input_sheet_is_seen_however_it_is_spelt():
    stock = takabe.stock()
    stock = stock.replace(M=stock.M * np.linspace(0.8, 1.2, 10))
    book = Workbook.of(input_pages(stock, takabe.SETTINGS))
    assert "natural_mortality" in set(book.sheet_names) & set(INPUT_SHEETS)
    for grid in book.grids:
        grid.name = f" {grid.name.upper()}"
    np.testing.assert_allclose(call("VPA_N", book=book), fit(stock, takabe.SETTINGS).N)


def test_cells_share_one_fit_until_the_input_changes(book):
    book.put("model_info", 22, 2, 2.0)
    with (
        mock.patch.object(job, "fit", wraps=fit) as fits,
        mock.patch.object(cached_results, "bootstrap") as bootstraps,
    ):
        for name in ("VPA_N", "VPA_F", "VPA_SSB", "VPA_Q", "VPA_STATUS", "VPA_FREF"):
            assert isinstance(call(name, book=book), list)
        assert fits.call_count == 1
        book.put("data input", 22, 9, 123456.0)
        call("VPA_N", book=book)
        assert (fits.call_count, bootstraps.call_count) == (2, 0)


def test_an_error_in_a_cpue_cell_is_not_a_missing_year(book):
    book.put("data input", 25, 4, CellError("#NUM!"))
    assert "'data input'!D25 holds \"#NUM!\"" in reason("VPA_N", book=book)
    assert "D25" in call("VPA_STATUS", book=book)[0][0]


def test_no_estimate_is_a_different_error_from_bad_input():
    assert "not less than N" in reason("VPA_BARANOV_F", 200, 100, 0.2, error="#NUM!")


@pytest.mark.parametrize("mode", [0, 2])
def test_the_interval_is_that_of_the_command_line(book, mode, takabe_file, xlvpa):
    keys = {"mode": mode, "replicates": 200, "seed": 7}
    ran = xlvpa("run", takabe_file, "--json", *(f"--set={k}={v}" for k, v in keys.items())).json
    wanted = ran["bootstrap"]["ssb"]
    got = call("VPA_INTERVAL", None, None, None, keys, "ssb", book=book)
    np.testing.assert_allclose(got, [wanted["lower"], wanted["upper"]], rtol=1e-9)


def test_an_interval_with_no_seed_does_not_flicker(book):
    first = call("VPA_INTERVAL", "N", 2003, book=book)
    cache.forget()
    assert call("VPA_INTERVAL", "N", 2003, book=book) == first
    assert first[0][0] < sum(row[-1] for row in call("VPA_N", book=book)) < first[1][0]


def test_status_says_what_an_interval_leaves_out(book):
    value = call("VPA_INTERVAL", "N", 2003, book=book)
    status = call("VPA_STATUS", cells(value[:1], formula='=VPA_INTERVAL("N",2003)'))[0][0]
    assert "They leave out error in the catch at age" in status


def test_modes_that_refit_given_rows_have_a_fit_but_no_interval(book):
    book.put("model_info", 22, 2, 3.0)
    assert len(call("VPA_N", book=book)) == 5
    assert "bootstrap_data" in reason("VPA_INTERVAL", book=book)


def test_rho_is_the_mean_bias_in_the_retrospective_table(book):
    full, *peels = call("VPA_RETRO", book=book)
    assert full == call("VPA_BIOMASS", book=book)[0]
    assert [row.count("") for row in peels] == [1, 2, 3, 4]
    bias = [row[-n - 1] / full[-n - 1] - 1 for n, row in enumerate(peels, start=1)]
    assert call("VPA_MOHN_RHO", book=book) == [[pytest.approx(np.mean(bias))]]


def test_single_steps():
    assert call("VPA_POPE", 100, 50, 0.2) == [[pytest.approx(100 * math.e**0.2 + 50 * math.e**0.1)]]
    assert call("VPA_POPE", [[0, 0]], [[50, 60]], 0.2, 0) == [[50, 60]]
    season = 50 * (math.e**0.2 - 1) / 0.2
    assert call("VPA_POPE", 0, 50, 0.2, [[0, 1]]) == [[pytest.approx(season)]]
    catch = 1000 * 0.5 / 0.7 * (1 - math.exp(-0.7))
    assert call("VPA_BARANOV_F", catch, 1000, 0.2) == [[pytest.approx(0.5)]]
    assert call("VPA_M_FROM_LIFESPAN", [[5], [10]]) == [[0.5], [0.25]]
    assert "shapes" in reason("VPA_POPE", [[1, 2]], [[1], [2]], 0.2)
    assert "'s'!B2 is empty" in reason("VPA_POPE", [[None]], 50, 0.2)


def test_an_analysis_of_a_range_is_that_of_the_command_line(xlvpa, tmp_path):
    ages = np.repeat(np.arange(1.0, 9), 3)
    lengths = 300 * (1 - np.exp(-0.4 * (ages + 0.5))) + np.tile([-4, 1, 3], 8)
    rows = [["age", "length"], *zip(ages.tolist(), lengths.tolist(), strict=True)]
    (tmp_path / "fish.csv").write_text("\n".join(f"{a},{b}" for a, b in rows), encoding="utf-8")
    wanted = xlvpa("growth", tmp_path / "fish.csv", "--json").json
    for given in (rows, rows[1:]):
        shown = dict(call("VPA_GROWTH", given))
        assert all(shown[key] == pytest.approx(wanted[key]) for key in ("Linf", "K", "t0"))
    assert "'s'!C4 holds" in reason("VPA_GROWTH", [*rows[:2], [1, "long"], *rows[2:]])


def test_a_range_is_never_ignored(book):
    pairs = [["spawners", "recruits"], *([n, 10 * n**0.5] for n in range(1, 9))]
    assert "would not be used" in reason("VPA_MSY", pairs, book=book)


def test_status_gives_the_warnings_of_a_cell_that_has_a_value(book):
    for row in range(11, 16):
        book.put("data input", row, 6, None)
    value = call("VPA_N", 3, 2001, book=book)
    assert "no weights" in call("VPA_STATUS", cells(value, formula="=VPA_N(3,2001)"))[0][0]
    assert call("VPA_STATUS", book=book)[0][0].startswith("Warning: ")


def test_an_analysis_takes_options_and_settings_of_the_vpa(book):
    ricker = call("VPA_SR_FIT", None, "ricker", book=book)
    assert ricker == call("VPA_SR_FIT", None, None, None, {"Model": "ricker"}, book=book)
    assert ricker != call("VPA_SR_FIT", None, "ricker", None, {"back_years": 1}, book=book)
    assert "Try: model" in reason("VPA_SR_FIT", None, None, None, {"modle": "x"}, book=book)
    assert "#N/A" in reason("VPA_SR_FIT", None, [[CellError("#N/A")]], book=book)


def test_status_gives_the_reason_for_the_cell_that_it_is_shown(book):
    def status(formula):
        return call("VPA_STATUS", cells([[CellError("#VALUE!")]], formula=formula))[0][0]

    reason("VPA_N", 9, 2001, book=book)
    reason("VPA_N", 3, 1800, book=book)
    reason("VPA_M_FROM_LIFESPAN", cells([["old"]], top=7))
    assert status("=VPA_N(9,2001)").startswith('age is "9"')
    assert status("=2*vpa_n(3; 1800)").startswith('year is "1800"')
    assert status("=VPA_M_FROM_LIFESPAN($B$7)").startswith("'s'!B7 holds")
    assert status("=VPA_M_FROM_LIFESPAN(B8)").startswith("No xlvpa function")


def test_status_says_ok_only_of_a_value_that_it_has_seen_calculated(book):
    def status(value, formula):
        return call("VPA_STATUS", cells(value, formula=formula))[0][0]

    value = call("VPA_N", 3, 2001, book=book)
    assert status(value, "=VPA_N(3,2001)") == status([[1]], "=VPA_N(3,2001)/1e5") == "OK"
    for formula in ("", "=D20*2", '="VPA_N(3,2001)"'):
        assert status(value, formula).startswith("Not known: no xlvpa formula")
    # Another workbook's value, and a formula of which one call was not seen.
    assert "not been calculated" in status([[7]], "=VPA_N(3,2001)")
    assert "not been calculated" in status([[7]], "=VPA_N(3,2001)*VPA_F(3,2001)")
    call_status._recent.clear()
    assert "not been calculated" in status(value, "=VPA_N(3,2001)")


def test_a_later_clean_call_does_not_hide_a_warning_in_the_same_formula(book):
    for row in range(11, 16):
        book.put("data input", row, 6, None)
    call("VPA_N", 3, 2001, book=book)
    call("VPA_M_FROM_LIFESPAN", 10)
    cell = cells([[1]], formula="=VPA_N(3,2001)*VPA_M_FROM_LIFESPAN(10)")
    assert call("VPA_STATUS", cell)[0][0].startswith("Warning: ")


def test_reasons_are_in_the_users_language(book):
    with speaking("ja"):
        assert "1〜5 の値" in reason("VPA_N", 9, 2001, book=book)


def test_the_table_has_every_function_once_with_help_in_both_languages():
    declared = [function.name for analysis in ANALYSES for function in analysis.functions]
    assert len(FUNCTIONS) == 14 + len(declared)
    for function in FUNCTIONS.values():
        assert function.arguments == legal(function.arguments)
        for words in (function.help, *(argument.help for argument in function.arguments)):
            assert words.en and not words.ja.isascii(), function.name


def test_argument_names_are_made_legal():
    names = ("to", "K", "k", "lambda", "data input", "caller", "2x")
    made = [argument.name for argument in legal(Argument(n, "", "") for n in names)]
    assert made == ["to_", "K", "k_", "lambda_", "data_input", "caller_", "x2x"]


@pytest.mark.parametrize(
    ("formula", "wanted"),
    [
        (r"='C:\Users\O''Neil 山田\XLSTART\xlvpa.xlam'!VPA_N(A1:B2,0.3)", "=VPA_N(A1:B2,0.3)"),
        ("=1+xlvpa.xlam!VPA_F()*[1]!vpa_q()", "=1+VPA_F()*VPA_Q()"),
        ("=_xludf.VPA_N('VPA_F('!A1)", "=VPA_N('VPA_F('!A1)"),
        ("=\"'x.xlam'!VPA_N(\"&A1", None),
        ("='other.xlam'!VPA_OTHER()+MY_VPA_N()", None),
    ],
)
def test_repair_takes_the_link_off_our_functions_only(formula, wanted):
    assert repaired(formula, FUNCTIONS) == wanted


def test_the_function_reference_is_current():
    page = Path(__file__).parents[2] / "docs" / "functions.md"
    assert page.read_text("utf-8") == reference.manual_page(), (
        "run: python -m xlvpa.addin.help.reference docs/functions.md"
    )
