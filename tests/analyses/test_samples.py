"""The analyses of samples, from cells as people type them."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from xlvpa.analyses.catalogue import ANALYSES
from xlvpa.analyses.pages import outcome_json
from xlvpa.analyses.request import make_request, perform
from xlvpa.core.errors import InputError
from xlvpa.spreadsheet.grid import Area, Grid
from xlvpa.spreadsheet.read.any_format import read_book

BY_COMMAND = {analysis.command: analysis for analysis in ANALYSES}


def grid(name, text):
    """Rows are split at `;` and cells at `|`."""

    def cell(typed):
        typed = typed.strip()
        return float(typed) if typed.replace(".", "", 1).isdecimal() else typed or None

    return Grid(name, [[cell(typed) for typed in row.split("|")] for row in text.split(";")])


def run(command, options=None, **tables):
    grids = {name: t if isinstance(t, Grid) else grid(name, t) for name, t in tables.items()}
    request = make_request(BY_COMMAND[command], tables=grids, options=options or {})
    return outcome_json(perform(request))


def by_age(table):
    return np.array([values for key, values in table.items() if key.startswith("age_")], float).T


def words(result):
    return " ".join(result["warnings"])


@pytest.mark.parametrize(
    ("aged", "measured"),
    [
        ("length|1|2; 10-15|3|1; 15-20||2", "length|count; 10-15|40; 15-20|10"),
        ("length|age|n; 10|1|3; 10|2|1; 15|2|2", "length|n; 12.5|40; 17.5|10"),
        (
            "全長(cm)|年齢; 10|1歳; 14.9|1歳; 12|１; 11|2; 15|2; 19|2; 13|不明",
            "全長(cm)|2003; 10～15|40; 15以上|10; 合計|50",
        ),
        ("length|1|2; <15|.75|.25; 15+|0|1", "length; " + "14;" * 40 + "22;" * 10),
    ],
)
def test_a_key_is_the_same_however_it_is_typed(aged, measured):
    result = run("age_key", aged_fish=aged, length_samples=measured)
    assert_allclose(by_age(result["sample"]), [[30, 20]])


@pytest.mark.parametrize("unit", [1e-3, 0.1, 1, 1e6])
def test_length_classes_are_chosen_alike_in_any_unit(unit):
    lengths = np.arange(100, 300)
    aged = Grid("a", [["length", "age"], *([unit * float(x), float(x // 100)] for x in lengths)])
    measured = Grid("m", [["length"], *([unit * float(x)] for x in lengths[::-1][:150])])
    result = run("age_key", aged_fish=aged, length_samples=measured)
    assert len(result["key"]["length"]) == 20
    assert_allclose(by_age(result["sample"]), [[50, 100]])


def test_each_year_has_its_own_key_and_borrowing_is_reported():
    result = run(
        "age_key",
        aged_fish="year|length|1|2; 2001|10|1|; 2001|15||1; 2002|10|1|1",
        length_samples="length|2001|2002; 10|10|10; 15|5|20; 20||10",
    )
    assert_allclose(by_age(result["sample"]), [[10, 5], [5, 35]])
    assert "Share of the fish: 75.0% (2002)" in words(result)


@pytest.mark.parametrize(
    ("aged", "measured", "message"),
    [
        ("length|age; 10-12|1; 12-20|2", "length; 10-15", "A2 holds .10-15.*spans more than one"),
        ("length (mm)|age; 100|1", "length (cm); 10", "different units"),
        ("length|age; 10|1.5; big|2", "length; 10", "B2 holds .1.5.*whole age"),
        ("length|age|year; 10|1|2001; 10|2|2002", "length; 10", "no column 'year'"),
        ("length|sex; 10|m", "length; 10", "no column 'age'"),
        ("length|1|2; 10|1|1; 10|2|1", "length; 10", "A3.*earlier row has the same labels"),
    ],
)
def test_a_faulty_key_has_a_cause(aged, measured, message):
    with pytest.raises(InputError, match=message):
        run("age_key", aged_fish=aged, length_samples=measured)


GRADE_AGES = "銘柄|||年齢|; |1|2|3|合計; 大||1|3|4; 小|4|1||5; 豆|2|||2"


@pytest.mark.parametrize(
    ("landed", "options"),
    [
        ("銘柄|2001|2002; 大|400|; 小|1000|500", {}),
        ("銘柄|平均体重(g)|2001|2002; 大|250|100|0; 小|100|100|50", {"unit": "kg"}),
        (
            "年|銘柄|漁獲量(t)|平均体重(g); H13|大|.1|250; 2001|小|.1|100; 平成14年|小 |.05|100",
            {},
        ),
    ],
)
def test_grades_in_numbers_or_weights_give_the_same_catch(landed, options):
    result = run("grades", options, grade_catch=landed, grade_ages=GRADE_AGES)
    assert result["catch"]["year"] == [2001, 2002]
    assert_allclose(by_age(result["catch"]), [[800, 300, 300], [400, 100, 0]])
    assert not result["warnings"]


def test_a_grade_with_no_ages_is_named():
    with pytest.raises(InputError, match=r"A3 holds .中.*No fish of this grade was aged"):
        run("grades", grade_catch="銘柄|2001; 大|4; 中|9", grade_ages=GRADE_AGES)


def test_grades_of_the_fra_manual(corpus):
    sheet = next(iter(read_book(corpus / "workbooks" / "fra_6-vpa.xls")))

    def cells(typed):
        area = Area.parse(typed)
        rows = sheet.rows[area.top - 1 : area.bottom]
        return Grid(typed, [row[area.left - 1 : area.right] for row in rows])

    result = run("grades", grade_catch=cells("B14:G19"), grade_ages=cells("B25:J32"))
    assert_allclose(by_age(result["catch"]).T[1:], cells("C39:G44").rows, rtol=1e-12)


PAIRED = "otolith_age|1|2+; 1|8|1; 2+|2|9"
SAMPLES = "year|structure|1|2|3; 2001|scale|10|15|5; 2002|耳石|10|15|5"


def test_only_scale_ages_are_corrected_and_landed_weight_raises_them():
    landings = "year|landed weight (t)|mean weight (g); 2001|.1|100; 2001|.4|200; 2002|.6|200"
    result = run("age_samples", age_samples=SAMPLES, paired_ages=PAIRED, landings=landings)
    assert result["ages"] == ["1", "2+"]
    assert_allclose(
        by_age(result["sample"]), [[10 * 0.8 + 20 * 0.1, 10 * 0.2 + 20 * 0.9], [10, 20]]
    )
    assert_allclose(by_age(result["catch"]), [[1000, 2000], [1000, 2000]])
    result = run("age_samples", age_samples=SAMPLES.replace("e|10", "e|30"), paired_ages=PAIRED)
    assert_allclose(by_age(result["sample"])[0], [26, 24])


def test_the_mean_weight_may_come_from_the_sampled_fish():
    result = run(
        "age_samples",
        age_samples="age|weight (g); 0+|100; 1+|250; 1+|250; 2+|",
        landings="year|landed weight (kg); 2001|80",
    )
    assert result["ages"] == ["0", "1", "2"]
    assert_allclose(by_age(result["catch"]), [[100, 200, 100]])


def test_gaps_and_doubtful_units_in_the_landings_are_reported():
    landings = "year|landed weight|mean weight (g); 2001|500|100; 2003|1|1"
    told = words(run("age_samples", age_samples=SAMPLES, landings=landings))
    for expected in ("no sample: 2003", "no landings: 2002", "Fewer fish", "only one of"):
        assert expected in told
    assert "Scale ages are not corrected" in told


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"paired_ages": "scale_age|otolith_age; 1|1; 2|3"}, "scale ages of 3"),
        ({"landings": "year|landed weight; 2001|5"}, "B2.*mean weight of one fish"),
        ({"landings": "catch; 500"}, "cannot be matched"),
    ],
)
def test_faulty_samples_have_a_cause(tables, message):
    with pytest.raises(InputError, match=message):
        run("age_samples", age_samples=SAMPLES, **tables)


def test_a_gap_in_the_header_loses_no_age_in_silence():
    samples = "year|1||3|4; 2001|5||2|; 2002|4|7|2|; 2003|3||2|1"
    result = run("age_samples", age_samples=samples)
    assert_allclose(by_age(result["sample"]), [[5, 0, 2, 0], [4, 0, 2, 0], [3, 0, 2, 1]])
    assert "C1 is empty, so its values were not read" in words(result)


def test_any_number_of_readings_is_used():
    result = run("reading_error", repeated_readings="id|1st|2nd|3rd|4th; 7|1|1|1|2; 8|2+|2|2|3")
    assert_allclose(by_age(result["matrix"]), [[0.75, 0], [0.25, 1]])


TRIPS = (
    "年|漁獲量|努力量|月|{name}|他魚種; 2001|20|2|7月|a|; 2001|40|1|7|b|5; 2001|11|1|Jul|A |0;"
    "2002|60|2|2002/7/3|a|0; 2002|90|1|37440|b|0; 2002|1|1|7|b|9; 2002|0|1|7|a|0; 2002|5|1|7||0"
)


@pytest.mark.parametrize("name", ["point no", "=1+1", "__import__('os').getpid()", "C(a) ~ b"])
def test_a_column_name_is_only_a_name(name):
    options = {"factors": f"month, {name}, ", "select": False, "interactions": f"年*{name}"}
    result = run("cpue", options, trips=TRIPS.format(name=name))
    assert result["model"] == f"year + {name} + year*{name}"
    expected = [(np.log(10 * 11) / 2 + np.log(40)) / 2, np.log(30 * 90) / 2]
    assert_allclose(result["by_year"]["ln_cpue"], expected)
    assert [result[key] for key in ("other_target", "zero_catch", "incomplete")] == [1, 1, 1]
    assert "'month' has the same value" in words(result)


def test_one_odd_month_does_not_make_each_date_a_level():
    days = [f"{y}|{y}/{m}/{d}|{m * d}" for y in (2001, 2002) for m in (7, 8) for d in (1, 2)]
    trips = ";".join(["year|month|catch", *days, "2002|autumn|3"])
    assert run("cpue", {"select": False}, trips=trips)["by_factor"]["level"] == ["7", "8", "autumn"]


def test_columns_that_the_model_does_not_use_are_named():
    assert "not in the model: tide." in words(run("cpue", trips=TRIPS.format(name="tide")))


@pytest.mark.parametrize(
    ("trips", "options", "message"),
    [
        ("year|effort; 2001|1", {}, "no column 'catch' or 'cpue'"),
        ("year|catch; 2001|1", {"factors": "moon"}, "no column 'moon'"),
        ("year|catch|effort|temp; 2001|-1|0|warm", {}, "(?s)D2.*C2.*B2"),
    ],
)
def test_faulty_trips_have_a_cause(trips, options, message):
    with pytest.raises(InputError, match=message):
        run("cpue", options, trips=trips)


def test_weight_at_age_joins_the_two_curves():
    lengths = 200 * (1 - np.exp(-0.5 * (np.arange(1, 7) + 0.2)))
    rows = [[age + 1.0, length, 1e-5 * length**3] for age, length in enumerate(lengths.tolist())]
    result = run("growth", {"year_fraction": 0.5}, fish=Grid("f", [["age", "FL", "体重"], *rows]))
    expected = 200 * (1 - np.exp(-0.5 * (np.arange(1.5, 7) + 0.2)))
    assert_allclose(result["length_at_age"]["all"], expected)
    assert_allclose(result["weight_at_age"]["all"], 1e-5 * expected**3)


def test_every_faulty_cell_of_the_fish_is_named_at_once():
    with pytest.raises(InputError, match=r"(?s)A2.*B3.*C4.*m, f or u"):
        run("growth", fish="age|length|sex; x|10|m; 2|0|雌; 3|30|1")


def test_the_growth_command_gives_the_parameters_on_top(xlvpa, tmp_path):
    rows = [f"{age},{50 * (1 - np.exp(-0.4 * (age + 1)))}" for age in range(8)]
    (path := tmp_path / "fish.csv").write_text("\n".join(["age,length", *rows]), "utf-8")
    result = xlvpa("growth", path, "--json").json
    assert [result[key] for key in ("Linf", "K", "t0")] == pytest.approx([50, 0.4, -1])


def test_spot_of_the_fsa_package(xlvpa, corpus):
    result = xlvpa("growth", corpus / "data" / "SpotVA1.csv", "--json").json
    found = [result[f"{key}{part}"] for part in ("", "_se") for key in ("Linf", "K", "t0")]
    assert_allclose(found, [16.798, 0.22493, -2.5574, 1.935, 0.0692, 0.475], rtol=1e-3)


@pytest.mark.parametrize(
    ("fish", "options"),
    [
        ("age|mature|count; 1|1|4; 2|2|2", {}),
        ("年齢|成熟|尾数; 1|未成熟|3; 1.9|成熟|1; 2|成熟|2", {}),
        (
            "age|month|gonad (g)|weight (kg); 1|10|1|.1; 1|10|.5|.1; 1|11|0|.1; 1|10|2|.1;"
            "2|10|9|.2; 2|11|8|.2; 2|5|1|.2",
            {"mature_index": 1, "months": "10, 11"},
        ),
    ],
)
def test_maturity_from_counts_words_or_the_gonad_index(fish, options):
    at_age = run("maturity", options, maturity_samples=fish)["at_age"]
    assert (at_age["fish"], at_age["share"]) == ([4, 2], [0.25, 1])
    assert_allclose(at_age["se"], [np.sqrt(0.25 * 0.75 / 4), 0])


def test_a_share_typed_as_the_number_mature_is_refused():
    with pytest.raises(InputError, match=r"B2.*not a share"):
        run("maturity", maturity_samples="age|mature|count; 1|.25|4")


def test_gonad_index_by_month_and_sex():
    fish = "month|gonad|weight|sex; 10|4|100|f; 10|12|200|♀; 5|1|100|f; 10|3|100|m; |1|9|m"
    result = run("gonad_index", fish=fish)
    assert result["means"] == {"month": [5, 10], "female": [1, 5], "male": [None, 3]}
    assert result["by_month"]["se"] == [None, pytest.approx(1), None]
    assert (result["highest_month"], result["fish"]) == (10, 4)


RADII = "月|FL|R|r1|r2|r3|r4; 5|40|2|2|0|0|0; 5|60|3|1|2|2.5|2.9; 9|80|4|2|3||; 9|70|3.5|2|3||"


def test_marginal_growth_by_month_and_rings():
    table = run("marginal_growth", {"plus_rings": 3}, ring_radii=RADII)["by_month"]
    assert table["group"] == ["Rings 1", "Rings 2", "Rings 3+"]
    assert_allclose(table["mean"], [0, 0.75, 0.25])


def test_back_calculated_lengths_by_number_of_rings():
    table = run("back_length", {"relation": "linear"}, ring_radii=RADII)["by_rings"]
    assert (table["rings"], table["fish"]) == ([1, 2, 4, "all"], [1, 2, 1, 4])
    assert_allclose(table["length_1"], [40, 40, 20, 35])
    with pytest.raises(InputError, match=r"G3 holds .3.9.*not pass the whole radius"):
        run("back_length", ring_radii=RADII.replace("2.9", "3.9"))
