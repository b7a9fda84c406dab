"""recruit, per_recruit, msy and project, as a user meets them."""

import numpy as np
import pytest

from tests.published import FRASYR, frasyr_run
from xlvpa import toolbox
from xlvpa.analyses.advice import msy, per_recruit, project, recruit
from xlvpa.analyses.pages import input_page, outcome_cells, outcome_json, outcome_pages
from xlvpa.analyses.request import make_request, perform
from xlvpa.core.errors import InputError
from xlvpa.core.text import speaking
from xlvpa.examples import recruitment as example
from xlvpa.examples import takabe
from xlvpa.spreadsheet.grid import Book
from xlvpa.vpa.fitting import fit

SALMON = example.salmon()
BY_AGE = "age,F,M,weight,maturity\n1,0.1,0.3,1,0\n2,0.3,0.3,2,0.5\n{oldest},0.6,0.3,3,1\n"


def written(folder, name, text, encoding="utf-8"):
    (folder / name).write_text(text, encoding=encoding)
    return folder / name


def pairs_file(folder, header="year,spawners,recruits", encoding="utf-8"):
    rows = [",".join(map(str, row)) for row in zip(*SALMON.values(), strict=True)]
    return written(folder, "pairs.csv", "\n".join([header, *rows]), encoding)


def request_for(module, *more_pages, **options):
    book = Book.of(page.grid() for page in [*example.pages(), *more_pages])
    return make_request(module.ANALYSIS, book=book, options=options)


def result_of(module, *more_pages, **options):
    return outcome_json(perform(request_for(module, *more_pages, **options)))


@pytest.mark.parametrize(
    ("file", "model", "errors", "alpha", "beta"),
    [
        ("SockeyeKL.csv", "ricker", "normal", 3.0849, 0.0060932),
        ("SockeyeKL.csv", "ricker", "log", 2.95145, 0.00658437),
        ("SockeyeKL.csv", "beverton_holt", "normal", 6.161, 0.02793),
        ("SockeyeKL.csv", "beverton_holt", "log", 6.031, 0.03135),
        ("crappie_sr_box4_7.txt", "beverton_holt", "log", 0.016980, 0.001423),
    ],
)
def test_sockeye_and_crappie(xlvpa, corpus, file, model, errors, alpha, beta):
    result = xlvpa(
        "recruit", corpus / "data" / file, "--model", model, "--errors", errors, "--json"
    )
    assert (result.json["alpha"], result.json["beta"]) == pytest.approx((alpha, beta), rel=4e-4)


@pytest.mark.parametrize(
    ("header", "encoding"),
    [("year,stock,recruits", "utf-8"), ("年,親魚尾数（千尾）,加入尾数（千尾）", "cp932")],
)
def test_a_ricker_curve_from_a_file_is_the_manuals_regression(xlvpa, tmp_path, header, encoding):
    file = pairs_file(tmp_path, header, encoding)
    result = xlvpa("recruit", file, "--model", "ricker", "--salmon", "--json").json
    S, R = SALMON["spawners"], SALMON["recruits"]
    slope, intercept = np.polyfit(S, np.log(R / S), 1)
    assert (result["alpha"], result["beta"]) == pytest.approx((np.exp(intercept), -slope))
    # At Emsy the curve's slope is 1, from which the share caught is beta Emsy.
    assert 1 - np.exp(-result["Fmsy"]) == pytest.approx(result["beta"] * result["Emsy"])


def test_every_bad_cell_is_named(xlvpa, tmp_path):
    file = written(tmp_path, "bad.csv", "spawners,recruits\n1,2\n-2,3\n3,0\n4,4\n5,5\n")
    ran = xlvpa("recruit", file)
    assert ran.status == 2
    assert "A3" in ran.err
    assert "B4" in ran.err


def test_an_unidentifiable_curve_exits_1(xlvpa, tmp_path):
    file = written(tmp_path, "flat.csv", "spawners,recruits\n1,9\n2,8\n3,7\n4,6\n5,5\n")
    ran = xlvpa("recruit", file, "--model", "beverton_holt")
    assert ran.status == 1
    assert "cannot be identified" in ran.err


def test_a_frasyr_folder(xlvpa):
    points = frasyr_run("S2", "refF_01_untuned_pope")["exact_numpy"]
    result = xlvpa("per_recruit", FRASYR / "S2", "--set", "last_year=mean", "--json").json
    for name in ("F0.1", "Fmax", "Fmed"):
        assert result[name] == pytest.approx(points[name], rel=1e-3)


def test_the_label_of_the_oldest_age_makes_a_plus_group(xlvpa, tmp_path):
    def spr0(oldest, *flags):
        file = written(tmp_path, "ages.csv", BY_AGE.format(oldest=oldest))
        return xlvpa("per_recruit", file, *flags, "--json").json["SPR0"]

    alive = np.exp(-0.3)
    assert spr0("3") == pytest.approx(alive + 3 * alive**2)
    assert spr0("3+") == pytest.approx(alive + 3 * alive**2 / (1 - alive))
    assert spr0("3歳以上") == spr0("3", "--table-plus-group") == spr0("3+")


def test_a_missing_age_is_refused(xlvpa, tmp_path):
    ran = xlvpa("per_recruit", written(tmp_path, "ages.csv", BY_AGE.format(oldest=4)))
    assert ran.status == 2
    assert "A4" in ran.err


def test_msy_from_two_files(xlvpa, tmp_path):
    ages = written(tmp_path, "ages.csv", BY_AGE.format(oldest=3))
    pairs = pairs_file(tmp_path)
    result = xlvpa("msy", pairs, "--per-recruit", ages, "--model", "ricker", "--json").json
    spr = xlvpa("per_recruit", ages, "--f", result["Fmsy"], "--json").json["SPR"]
    assert result["SSBmsy"] == pytest.approx(np.log(result["alpha"] * spr) / result["beta"])
    alone = xlvpa("msy", pairs)
    assert alone.status == 2
    assert "sheet 'per_recruit'" in alone.err


def test_one_table_is_mixed_with_the_vpa_only_on_request():
    (grams,) = (page for page in takabe.pages() if page.name == "per_recruit")
    result = result_of(msy, grams)
    assert result["MSY"] == result_of(msy)["MSY"]
    assert "was not used" in result["warnings"][0]
    assert result_of(per_recruit, grams)["F0.1"] == pytest.approx(0.79, abs=0.01)
    assert result_of(per_recruit, grams, per_recruit_source="vpa")["per_recruit_source"] == "VPA"
    pairs = result_of(recruit)["pairs"]
    table = input_page(recruit.PAIRS, {key: pairs[key] for key in ("spawners", "recruits")})
    mixed = result_of(msy, table, recruit_source="table", msy_method="equilibrium")
    expected = result_of(msy, msy_method="equilibrium")["MSY"]
    assert (mixed["recruit_source"], mixed["MSY"]) == ("table", pytest.approx(expected))


def test_the_example_recovers_the_stock_that_was_simulated():
    curve = result_of(recruit)
    assert abs(curve["alpha"] - example.CURVE.alpha) < 2 * curve["alpha_se"]
    assert abs(curve["beta"] - example.CURVE.beta) < 2 * curve["beta_se"]
    with pytest.raises(InputError, match="one unit"):
        result_of(recruit, salmon=True)


def test_msy_and_project_follow_the_model_of_recruit():
    reference, advice = result_of(msy), result_of(project)
    assert reference["model"] == advice["model"] == example.KEYS["recruit.model"]
    assert (advice["Fmsy"], advice["target"]) == (reference["Fmsy"], reference["SSBmsy"])
    assert advice["replicates"] == example.SETTINGS.replicates
    assert advice["ABC_lower"] < advice["ABC"] < advice["ABC_upper"]
    vpa = fit(example.stock(), example.SETTINGS)
    expected = toolbox.msy(toolbox.schedule_of(vpa), toolbox.fit_recruitment(toolbox.pairs_of(vpa)))
    found = result_of(msy, model="hockey_stick", msy_method="equilibrium")
    assert (found["msy_method"], found["MSY"]) == (expected.method, pytest.approx(expected.MSY))


@pytest.mark.parametrize("module", [recruit, per_recruit, msy, project])
def test_each_has_its_charts_and_cell_functions(module):
    with speaking("ja"):
        request = request_for(module)
        outcome = perform(request)
        (page,) = outcome_pages(module.ANALYSIS, request, outcome)
    assert not outcome.warnings
    assert sum(len(row.plots) for row in page.charts) == len(outcome.plots) >= 2
    for function in module.ANALYSIS.functions:
        rows = outcome_cells(outcome, function.shows)
        assert any(isinstance(cell, float) for row in rows for cell in row)


def test_a_setting_of_the_data_reaches_a_plain_table_or_is_warned_of(xlvpa, tmp_path):
    rows = (f"{2000 + n},{10 + n},{50 + n * 7 % 11}\n" for n in range(12))
    (path := tmp_path / "pairs.csv").write_text("year,spawners,recruits\n" + "".join(rows))
    found = xlvpa("recruit", path, "--json", "--set=from_year=2004", "--set=plus_age=3").json
    assert found["n"] == 8 and "plus_age is not used" in found["warnings"][0]
