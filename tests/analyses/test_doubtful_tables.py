"""Tables that can be read in more than one way get a warning or an error, never a quiet guess."""

import pytest

from tests.analyses.test_samples import run, words
from xlvpa.core.errors import InputError

PAIRS = "|spawners|recruits; {}|1|2; {}|2|3; {}|3|3.5; {}|4|3.2; {}|5|4"
BY_AGE = "age|F|M|weight; {}|.1|.3|10; {}|.4|.3|30; {}|.5|.3|50"
COUNTS = "age|count; 1|1000; 2|100; 3|10"


@pytest.mark.parametrize(
    ("command", "tables", "warning"),
    [
        ("recruit", {"recruit": PAIRS.format(2000, 2001, 2003, 2004, 2005)}, "A1 is empty"),
        ("recruit", {"recruit": "year" + PAIRS.format(1, 1, 2, 3, 4)}, "year appears twice"),
        ("age_samples", {"age_samples": "age|; 1|5; 2|70"}, "B1 is empty"),
        ("age_samples", {"age_samples": "age|匹; 1|5; 2|70"}, "counted as one fish"),
        (
            "age_samples",
            {"age_samples": "age|weight (g); 1|90; 2|110", "landings": "landed_weight; 2000"},
            "only one of",
        ),
        ("gonad_index", {"fish": "month|gonad (mg)|weight; 1|5|100; 2|50|100"}, "only one of"),
        ("growth", {"fish": "age|length; 1|10; 2|17; 3|21; 4|24; 5+|27"}, "fitted as age 5"),
        ("maturity", {"maturity_samples": "age|mature; 1|0; 2|0"}, "no age at 50% maturity"),
        ("cpue", {"trips": "year|catch; 2001|5; 2001|5; 2002|7; 2002|7"}, "variances are 0"),
    ],
)
def test_it_warns(command, tables, warning):
    assert warning in words(run(command, **tables))


@pytest.mark.parametrize(
    ("command", "options", "tables", "message"),
    [
        ("growth", {}, {"fish": "|length; 1|10; 2|17"}, "no column 'age'.*A1 is empty"),
        ("catch_curve", {}, {"age_counts": COUNTS[3:]}, "no column 'age'.*A1 is empty"),
        (
            "catch_curve",
            {},
            {"age_counts": COUNTS, "total_catch": "year|catch; 2001|5; 2002|6"},
            "no column 'year' to match",
        ),
        ("per_recruit", {"shift": 6}, {"per_recruit": BY_AGE.format(1, 2, 3)}, "smaller shift"),
        ("maturity", {"months": 5}, {"maturity_samples": "age|mature|month; 1|0|3"}, "months 5"),
        ("marginal_growth", {}, {"ring_radii": "month|radius|r1|r2|r3; 1|5|2||4"}, "with no gap"),
        ("back_length", {}, {"ring_radii": "length|radius|r1; 9|2; 14|3; 18|4"}, "has a ring"),
        (
            "split_stock",
            {},
            {"species_share": "share; .5", "mixed_numbers": "|2001|2002; 1|10|; 2|5|6"},
            "lacks the numbers of some age in 2002",
        ),
    ],
)
def test_it_refuses(command, options, tables, message):
    with pytest.raises(InputError, match=message):
        run(command, options, **tables)


def test_the_row_numbers_that_r_writes_need_no_header():
    assert "is empty" not in words(run("recruit", recruit=PAIRS.format(1, 2, 3, 4, 5)))


def test_a_plus_on_every_age_makes_no_plus_group():
    plain, every, oldest = (
        run("per_recruit", per_recruit=BY_AGE.format(*ages))["YPR"]
        for ages in ((0, 1, 2), ("0+", "1+", "2+"), (0, 1, "2+"))
    )
    assert every == plain < oldest
    curve = run("catch_curve", age_counts="age|count; 0+|100; 1+|50; 2+|20; 3+|9")
    assert curve["mortality"]["last_age"] == [3]


def test_counts_with_no_year_take_the_only_total_catch():
    by_table = run("catch_curve", age_counts=COUNTS, total_catch="year|catch; 2001|500")
    assert by_table == run("catch_curve", {"catch": 500}, age_counts=COUNTS)


def test_a_constant_estimate_has_no_r_squared():
    assert run("compare", two_estimates="x|y; 1|.1; 2|.1; 3|.1")["r2"] is None


def test_an_area_named_age_leaves_the_ages_alone():
    rows = [
        f"{age}|{limit * (1 - 0.5**age) + 0.1 * (-1) ** age}|{area}"
        for area, limit in (("age", 20), ("north", 30))
        for age in range(1, 6)
    ]
    result = run("growth", {"by": "area"}, fish="age|length|area;" + ";".join(rows))
    assert result["length_at_age"]["age"] == [1, 2, 3, 4, 5]
