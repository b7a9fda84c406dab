import pytest

from tests.macro_workbook import MODEL, book, saved, takabe
from xlvpa.core.errors import InputError
from xlvpa.core.settings import Settings
from xlvpa.spreadsheet.grid import CellError
from xlvpa.workbook.inputs.job import read_job
from xlvpa.workbook.inputs.model_info import read_analysis_keys


def job(model=None, keys=(), **overrides):
    return read_job(book(takabe(model=model, keys=keys)), overrides)


def fault(model=None, keys=()):
    with pytest.raises(InputError) as caught:
        job(model, keys).check()
    (problem,) = caught.value.problems
    assert problem.sheet == MODEL
    return problem


def test_the_macro_cells_give_the_macro_model():
    cells = {"B10": 1, "B13": 1, "B15": 0.8, "B18": 1, "B20": 5, "B22": 2, "B24": 70}
    expected = {"oldest_f": "constant", "alpha": 0.8, "last_year": "ratio", "back_years": 5}
    assert job(cells).settings == Settings(
        catch_equation="baranov", mode=2, replicates=70, **expected
    )


def test_key_rows_override_the_cells_and_given_keys_override_both():
    assert job(keys=[("back_years", 2)]).settings.back_years == 2
    assert job({"B20": "x"}, [("back_years", "y")], back_years="4").settings.back_years == 4
    assert job(keys=[("peels", 2)], peels="default").settings.peels == 0


def test_b24_counts_only_in_the_bootstrap_modes():
    assert job({"B24": 50}).settings.replicates == 0
    assert job({"B24": "many", "B22": 5}).settings.replicates == 0
    assert job({"B24": 50}, mode=2).settings.replicates == 50
    assert job({"B24": 50, "B22": 2}, mode=0).settings.replicates == 0
    assert job({"B24": 50}, [("replicates", 7)]).settings.replicates == 7


@pytest.mark.parametrize(
    ("cell", "value"),
    [("B10", None), ("B13", 0), ("B15", None), ("B18", 1.5), ("B20", 0), ("B22", 6), ("B20", 10)],
)
def test_a_bad_macro_cell_is_named(cell, value):
    assert fault({cell: value}).cell == cell


@pytest.mark.parametrize("count", [None, 0])
def test_mode_2_needs_a_count(count):
    assert fault({"B22": 2, "B24": count}).cell == "B24"


def test_a_count_past_the_limit_is_refused():
    with pytest.raises(InputError, match=r"B24.*100000"):
        job({"B22": 2, "B24": 100_001})


def test_alpha_is_not_needed_for_a_constant_oldest_f():
    assert job({"B13": 1, "B15": 0}).settings.alpha == 1


@pytest.mark.parametrize("key", ["Back Years", "ｂａｃｋ＿ｙｅａｒｓ", " back-years: "])
def test_a_key_may_be_typed_loosely(key):
    assert job(keys=[(key, "２")]).settings.back_years == 2


@pytest.mark.parametrize(
    ("row", "cell"),
    [
        (("replicats", 100), "A26"),
        (("sed", 1), "A26"),
        (("catch_eqn", "pope"), "A26"),
        (("index.1.age", "1, 2"), "A26"),
        (("indx.1.ages", "1, 2"), "A26"),
        (("index.ages", "1, 2"), "A26"),
        (("seed = 5",), "A26"),
        (("seed", None, 5), "C26"),
        ((None, "seed", 5), "B26"),
        (("objective", "best"), "B26"),
        (("seed", CellError("#REF!")), "B26"),
    ],
)
def test_a_mistyped_setting_is_an_error(row, cell):
    assert fault(keys=[row]).cell == cell


def test_a_key_given_twice_must_agree():
    assert fault(keys=[("seed", 1), ("seed", 2)]).cell == "B26"
    assert job(keys=[("seed", None, "a note"), ("seed", 2), ("seed", 2)]).settings.seed == 2


def test_old_notes_are_tolerated():
    notes = [("0: 点推定のみ",), (1, "CPUE のブートストラップ"), ("# seed", 4), (None, "memo")]
    assert job(keys=notes).warnings == ()
    (warning,) = job(keys=[("反復回数", 100), ("Model", "tuned VPA")]).warnings
    assert "A26 (反復回数), A27 (Model)" in str(warning)


def test_a_key_above_the_key_rows_gets_a_warning():
    (warning,) = job({"A25": "seed", "B25": 3, "A15": "alpha"}).warnings
    assert "A25 is not read" in str(warning)


def test_dotted_keys_go_to_the_indices_or_unparsed_to_the_analyses():
    keys = [("index.1.ages", "2, 4"), ("Recruit.model", "anything"), ("msy.x", None)]
    assert job(keys=keys).settings.index == ({"ages": (2, 4)},)
    assert job(keys=keys).analysis_keys == {"recruit.model": "anything"}
    broken = book(takabe({"D4": None}, {"B22": 9}, [*keys, ("sede", 1)]))
    assert read_analysis_keys(broken) == {"recruit.model": "anything"}
    assert read_analysis_keys(book({})) == {}


def test_a_newer_format_is_refused_before_anything_else_is_judged():
    problem = fault({"B22": 9}, [("xlvpa_format", 3), ("some_new_key", 1)])
    assert problem.cell == "B26"
    assert "Update xlvpa" in str(problem)


@pytest.mark.parametrize("note", [0.9, 20])
def test_a_row_of_m_in_format_1_stays_a_note(note):
    found = job(keys=[("M", note)])
    assert (found.stock.M == job().stock.M).all()
    assert any("xlvpa_format = 2" in warning.en for warning in found.warnings)


def test_a_row_of_m_counts_in_format_2_or_when_the_data_have_none():
    for data, keys in (({}, [("xlvpa_format", 1), ("xlvpa_format", 2)]), ({"F4": None}, [])):
        assert read_job(book(takabe(data, keys=[("M", 0.9), *keys]))).stock.M[0, 0] == 0.9


def test_a_note_on_m_stays_one_when_a_run_marks_the_sheet_as_format_2(xlvpa, tmp_path):
    source = saved(tmp_path / "old.xlsx", takabe(keys=[("M", 0.9)]))
    first = xlvpa("run", source, "--json", "--set", "name=Takabe").json
    assert xlvpa("run", first["output"], "--json").json["N"] == first["N"]
