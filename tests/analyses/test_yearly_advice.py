"""Adopting reference points, the next year's update, and stocked species, as a user meets them."""

import numpy as np
import pytest

from tests.published import FRASYR
from xlvpa.analyses.advice import project, recruit
from xlvpa.analyses.advice.releases import RELEASE, releases_from
from xlvpa.analyses.pages import input_page, outcome_json
from xlvpa.analyses.request import make_request, perform
from xlvpa.assessment.findings import find
from xlvpa.core.errors import InputError
from xlvpa.examples import recruitment as example
from xlvpa.spreadsheet.grid import Book, Grid
from xlvpa.spreadsheet.read.any_format import read_book
from xlvpa.workbook.inputs.job import read_job
from xlvpa.workbook.inputs.model_info import read_analysis_keys
from xlvpa.workbook.inputs.pages import Draft, draft_pages, input_pages

FIXED = ("Fmsy", "target", "limit", "ban", "curve_a", "curve_b", "curve_sd", "curve_rho")
S2 = (FRASYR / "S2", "--set", "last_year=mean")
QUICK = ("--seed", 1, "--runs", 100, "--json")
YEARS = list(range(2005, 2025))
RELEASES = {"year": [2004, *YEARS], "released": [1e5] * 21, "share": [0] + [0.25] * 20}


@pytest.fixture(autouse=True)
def few_runs(monkeypatch):
    monkeypatch.setattr("xlvpa.methods.advice.long_run.RUNS", 50)


def book_with(*grids, **keys):
    settings = example.Settings(last_year="selectivity_update", seed=1)
    pages = input_pages(example.stock(), settings, example.KEYS | keys)
    return Book.of([*(page.grid() for page in pages), *grids])


def result_of(module, book, **options):
    return outcome_json(perform(make_request(module.ANALYSIS, book=book, options=options)))


def test_adopted_values_stay_while_the_vpa_moves_on(xlvpa, tmp_path):
    book, renewed = tmp_path / "adopted.xlsx", tmp_path / "renewed.xlsx"
    choices = ("--set", "to_year=2022", "--autocorrelation", "two_step", "--limit", 6e5)
    estimated = xlvpa("project", *S2, *choices, *QUICK).json
    assert xlvpa("adopt", *S2, *choices, "-o", book).status == 0
    same = xlvpa("project", book, *QUICK).json
    assert same["curve_source"] == "adopted"
    for key in (*FIXED, "ABC"):
        assert same[key] == pytest.approx(estimated[key], rel=1e-6)

    later = xlvpa("project", *S2, "--settings", settings_of(book), *QUICK).json
    assert later["ABC_year"] == same["ABC_year"] + 1
    assert [later[key] for key in FIXED] == [same[key] for key in FIXED]
    assert later["F_at_age"]["Fmsy"] == same["F_at_age"]["Fmsy"]
    assert later["F_at_age"]["Fcurrent"] != same["F_at_age"]["Fcurrent"]

    again = xlvpa("adopt", book, "--model", "ricker", "-o", renewed)
    assert "already been adopted" in again.err
    fresh = xlvpa("project", *S2, *choices, "--model", "ricker", *QUICK).json
    kept = xlvpa("project", renewed, *QUICK).json
    assert [kept[key] for key in FIXED] == pytest.approx([fresh[key] for key in FIXED], rel=1e-6)


def settings_of(book):
    lines = [f'{key} = "{value}"' for key, value in read_analysis_keys(read_book(book)).items()]
    book.with_suffix(".toml").write_text("\n".join(lines))
    return book.with_suffix(".toml")


@pytest.mark.parametrize(
    "choices",
    [
        ("--models", "ricker,hockey_stick", "--noise", "autocorrelated"),
        ("--regimes", 2005, "--future-regime", 1, "--noise", "backward", "--fmsy", "F40%SPR"),
    ],
)
def test_adopting_changes_no_advice(xlvpa, tmp_path, choices):
    xlvpa("adopt", *S2, *choices, "-o", tmp_path / "adopted.xlsx")
    before = xlvpa("project", *S2, *choices, *QUICK).json["projection"]
    terms = ("--beta-by-year", "2025=0.8", "-o", tmp_path / "projected.xlsx")
    after = xlvpa("project", tmp_path / "adopted.xlsx", *terms, *QUICK).json["projection"]
    assert after["catch"] == pytest.approx(before["catch"], rel=1e-6)


def test_only_msy_in_an_older_workbook_keeps_the_equilibrium(xlvpa):
    assert xlvpa("msy", *S2, "--json").json["msy_method"] == "equilibrium"
    assert xlvpa("project", *S2, *QUICK).json["msy_method"] == "stochastic"
    for told in (("--noise", "none"), ("--set", "msy.msy_method=equilibrium")):
        assert xlvpa("project", *S2, *told, *QUICK).json["msy_method"] == "equilibrium"
    blank = Book.of(page.grid() for page in draft_pages(Draft.blank(3, 5, 1)))
    assert read_analysis_keys(blank) == {"msy.msy_method": "stochastic"}


def test_a_stocked_species():
    book = book_with(input_page(RELEASE, RELEASES).grid(), **{"project.future_release": 2e5})
    everyone, wild = result_of(recruit, book_with())["pairs"], result_of(recruit, book)["pairs"]
    total = np.array(everyone["recruits"])
    assert wild["recruits"] == pytest.approx(
        total * np.where(np.isin(wild["year"], YEARS), 0.75, 1)
    )
    found, recent = result_of(project, book), 0.25 * total[-5:].mean()
    catches = found["release_catch"]
    assert catches["added_recruits"] == pytest.approx([0, recent, 2 * recent])
    assert catches["2026"][2] == found["ABC"]
    assert catches["2036"][0] < catches["2036"][1] < catches["2036"][2]
    without = result_of(project, book, future_release=0)
    assert catches["2026"][0] == without["ABC"]
    assert found["target"] == without["target"]
    first = found["projection"]["recruits"][0] - without["projection"]["recruits"][0]
    assert first == pytest.approx(2 * recent)
    job = read_job(book)
    assert find(job).advice.abc == found["ABC"]


def sheet(header, share):
    return Grid("release", [["年", header], *([float(year), share] for year in YEARS)])


@pytest.mark.parametrize(
    "typed", [("混入率", 0.25), ("混入率（％）", 25.0), ("混入率", "25%"), ("share (%)", "２５％")]
)
def test_shares_may_be_percentages(typed):
    request = make_request(recruit.ANALYSIS, book=Book.of([sheet(*typed)]))
    assert releases_from(request).share == dict.fromkeys(YEARS, 0.25)


@pytest.mark.parametrize(
    ("header", "share", "words"), [("share", 25.0, "below 1"), ("share (%)", 0.25, "Remove %")]
)
def test_a_share_in_doubt_is_refused_with_its_cell(header, share, words):
    with pytest.raises(InputError, match=f"B2.*{words}"):
        result_of(recruit, book_with(sheet(header, share)))


@pytest.mark.parametrize("key", ["interim_catch", "added_recruits"])
@pytest.mark.parametrize(
    ("typed", "read", "warned"),
    [
        ("500,600", 500600, True),
        ("１２００，１３００", 1200.13, True),
        ("1,200", 1200, False),
        ("20,000", 20000, False),
    ],
)
def test_one_number_that_may_be_meant_for_two_years_is_warned_of(key, typed, read, warned):
    book = book_with()
    quick = {"noise": "none", "runs": 1, "years": 3}
    found, plain = (result_of(project, book, **quick, **{key: x}) for x in (typed, read))
    assert found["ABC"] == plain["ABC"]
    further = [one for one in found["warnings"] if one not in plain["warnings"]]
    assert [key in one and f"read as {read}," in one for one in further] == [True] * warned
