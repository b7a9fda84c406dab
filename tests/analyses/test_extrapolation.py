"""No extrapolation passes as an estimate."""

import numpy as np
import pytest

from tests.cases import copy_of
from xlvpa import toolbox


def warnings_of(ran):
    return " ".join(ran.json["warnings"])


def csv(path, header, rows):
    path.write_text("\n".join([header, *(",".join(map(str, row)) for row in rows)]))
    return path


def test_an_age_at_maturity_outside_the_sample_is_left_empty(xlvpa, tmp_path):
    folder = copy_of("trust/maturity-negative-age50", tmp_path)
    ran = xlvpa("maturity", folder / "maturity.csv", "--json")
    assert (ran.json["age_50"], ran.json["age_50_se"]) == (None, None)
    assert "no age at 50% maturity" in warnings_of(ran)
    assert np.isnan(toolbox.maturity_at_age([1, 2, 3], [1, 2, 4], [40, 40, 40]).age_50)


def test_a_misspelt_area_is_named(xlvpa, tmp_path):
    folder = copy_of("reading/growth-one-misspelt-area", tmp_path)
    assert "(1 fish)" in warnings_of(xlvpa("growth", folder / "fish.csv", "--json"))
    assert "too few fish" not in warnings_of(xlvpa("growth", folder / "reference.csv", "--json"))


def test_a_group_of_young_fish_alone_is_named():
    age = np.r_[np.tile(np.arange(1.0, 9), 5), np.tile([1.0, 2.0], 10)]
    length = 40 * -np.expm1(-0.3 * age) + np.random.default_rng(1).normal(0, 0.5, len(age))
    growth = toolbox.fit_growth(age, length, area=["north"] * 40 + ["nursery"] * 20, by="area")
    assert [warning.en.endswith("extrapolation: nursery") for warning in growth.warnings] == [True]


def test_weights_of_fish_of_nearly_one_length_give_no_exponent():
    length = np.linspace(20, 21, 30)
    weight = 0.01 * length**3 * np.random.default_rng(1).lognormal(0, 0.05, 30)
    assert "standard error of beta" in toolbox.fit_allometry(length, weight).warnings[0].en


def test_a_first_ring_far_inside_the_smallest_fish_is_named(xlvpa, tmp_path):
    rows = [(10 + 5 * radius, radius, 1.0, 2.5) for radius in (3.0, 3.3, 3.6, 4.0)]
    path = csv(tmp_path / "rings.csv", "length,radius,r1,r2", rows)
    ran = xlvpa("back_length", path, "--relation", "linear", "--json")
    assert "extrapolation of the line" in warnings_of(ran)


@pytest.mark.parametrize(("lifespan", "warned"), [(4, True), (20, False)])
def test_an_f_within_the_error_of_z_sets_no_limit_to_the_stock(xlvpa, tmp_path, lifespan, warned):
    path = csv(tmp_path / "ages.csv", "age,count", [(1, 400), (2, 150), (3, 130), (4, 50)])
    ran = xlvpa("catch_curve", path, "--catch", 1000, "--lifespans", lifespan, "--json")
    assert ("no upper limit" in warnings_of(ran)) == warned


def test_a_discrete_vpa_beside_no_fishing_is_warned_of():
    deaths, numbers, catch = np.array([0.3, 0.3, 0.3, 1.0]), np.array([1e3, 700, 490, 340]), []
    for rate in (0.03, 0.02, 0.015, 0.005, 0.01, 0.01):
        catch.append(numbers * rate)
        numbers = np.r_[1000, (numbers * (1 - deaths - rate))[:-1]]
    vpa = toolbox.discrete_vpa(np.array(catch).T, deaths)
    assert vpa.E[-2, -1] == pytest.approx(0.01)
    assert "under 2%" in vpa.warnings[0].en
