import itertools

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from patsy import build_design_matrices

from xlvpa.core import limits
from xlvpa.core.errors import EstimationError, InputError
from xlvpa.methods.cpue.standardise import standardise_cpue
from xlvpa.methods.numerics.linear_model import Design, Factor, LinearFit

FACTORS = ("year", "fleet", "month")


def trips(size=400, seed=1):
    random = np.random.default_rng(seed)
    data = pd.DataFrame(
        {
            "year": random.choice(np.arange(2001, 2006), size, p=[0.1, 0.3, 0.2, 0.25, 0.15]),
            "fleet": random.choice(["a", "b", "c"], size, p=[0.5, 0.3, 0.2]),
            "month": random.choice([7, 8, 9], size),
            "temp": random.normal(22, 2, size),
        }
    )
    data["y"] = (
        np.sin(data.year) * (data.fleet == "a")
        + 0.3 * (data.month == 8)
        + 0.05 * data.temp * (data.year - 2000)
        + random.normal(0, 0.4, size)
    )
    return data


def ours(data, **arguments):
    effects = {"factors": {"month": list(data.month)}, "covariates": {"temp": data.temp}}
    arguments = {"fleet": list(data.fleet), **effects, **arguments}
    return standardise_cpue(np.exp(data.y), list(data.year), **arguments)


def oracle(data, terms):
    names = {name: f"C({name}, Sum)" for name in FACTORS} | {"temp": "center(temp)"}
    formula = " + ".join(":".join(names[name] for name in term) for term in terms)
    return smf.ols(f"y ~ {formula}", data).fit()


def oracle_mean(data, fit, **at):
    levels = [[at[name]] if name in at else data[name].unique() for name in FACTORS]
    grid = pd.DataFrame(itertools.product(*levels), columns=FACTORS).assign(temp=data.temp.mean())
    spec = getattr(fit.model.data, "model_spec", None) or fit.model.data.design_info
    row = np.asarray(build_design_matrices([spec], grid)[0]).mean(axis=0)
    return row @ fit.params, np.sqrt(row @ fit.cov_params() @ row)


def test_candidates_are_all_the_hierarchical_models_that_keep_year():
    names = (*FACTORS, "temp")
    terms = [(name,) for name in names] + list(itertools.combinations(names, 2))
    subsets = (set(itertools.compress(terms, on)) for on in itertools.product([0, 1], repeat=10))
    expected = {
        frozenset(model)
        for model in subsets
        if ("year",) in model and all((name,) in model for term in model for name in term)
    }
    found = [frozenset(model.terms) for model in ours(trips()).candidates]
    assert len(found) == len(expected) == 95
    assert set(found) == expected


def test_aic_matches_statsmodels_which_does_not_count_the_variance():
    data = trips()
    candidates = ours(data).candidates
    for model in candidates[::8]:
        fit = oracle(data, model.terms)
        assert model.aic == pytest.approx(fit.aic + 2, abs=1e-7)
        assert model.parameters == fit.df_model + 2
    assert {("year", "fleet"), ("year", "temp"), ("month",)} <= set(candidates[0].terms)


def test_type_three_table_matches_statsmodels():
    data = trips()
    result = ours(data, select=False)
    table = sm.stats.anova_lm(oracle(data, result.candidates[0].terms), typ=3)
    table.index = [tuple(n for n in (*FACTORS, "temp") if n in name) for name in table.index]
    assert len(result.type_three) == 10
    for test in result.type_three:
        expected = table.loc[[test.term], ["df", "sum_sq", "F", "PR(>F)"]].to_numpy()[0]
        assert [test.df, test.sum_of_squares, test.F, test.p] == pytest.approx(expected, rel=1e-7)


def test_least_squares_means_match_statsmodels():
    data = trips()
    result = ours(data, select=False)
    fit, both = oracle(data, result.candidates[0].terms), result.by_year_and_fleet
    for i, year in enumerate(range(2001, 2006)):
        found = result.by_year.ln_cpue[i], result.by_year.se[i]
        assert found == pytest.approx(oracle_mean(data, fit, year=year))
        assert result.by_year.nominal[i] == pytest.approx(data.y[data.year == year].mean())
        for j, fleet in enumerate(both.levels[1]):
            expected = oracle_mean(data, fit, year=year, fleet=fleet)
            assert (both.ln_cpue[i, j], both.se[i, j]) == pytest.approx(expected)
    slope = fit.params["center(temp)"], fit.bse["center(temp)"]
    assert result.slopes["temp"] == pytest.approx(slope)
    assert result.residuals == pytest.approx(fit.resid.to_numpy(), abs=1e-9)


def test_an_empty_cell_loses_its_own_mean_and_its_years_and_no_others():
    data = trips().query("not (year == 2003 and fleet == 'b')")
    result = ours(data, factors={}, covariates={}, select=False)
    cells = data.groupby(["year", "fleet"]).y.mean().unstack()
    both = result.by_year_and_fleet
    assert both.ln_cpue == pytest.approx(cells[list(both.levels[1])].to_numpy(), nan_ok=True)
    expected = cells.mean(axis=1, skipna=False).to_numpy()
    assert result.by_year.ln_cpue == pytest.approx(expected, nan_ok=True)
    assert "2003, 2003/b. There are no trips for year*fleet = 2003/b" in result.warnings[0].en
    assert [test.df for test in result.type_three] == [4, 2, 7]
    additive = oracle(data, [("year",), ("fleet",)]).ssr
    assert result.type_three[2].sum_of_squares == pytest.approx(
        additive - result.variance * result.df
    )


def test_an_additive_model_fills_an_empty_cell():
    data = trips().query("not (year == 2003 and fleet == 'b')")
    result = ours(data, interactions="none", select=False)
    fit = oracle(data, result.candidates[0].terms)
    assert result.by_year.ln_cpue[2] == pytest.approx(oracle_mean(data, fit, year=2003)[0])
    assert [warning.en[:27] for warning in result.warnings] == ["The model has no year*fleet"]


def test_type_three_with_an_empty_cell_compares_the_complete_columns():
    """With two years and one of three fleets absent once, year is tested on the other two."""
    data = trips().query("year < 2003 and not (year == 2002 and fleet == 'c')")
    result = ours(data, factors={}, covariates={}, select=False)
    cells = data.query("fleet != 'c'").groupby(["year", "fleet"]).y.agg(["mean", "size"])
    contrast = cells["mean"] @ [1, 1, -1, -1]
    expected = contrast**2 / (1 / cells["size"]).sum()
    assert result.type_three[0].sum_of_squares == pytest.approx(expected)


def test_a_factor_that_changes_only_with_the_year_gives_no_mean():
    data = trips()
    regime = {"regime": list(data.year > 2002)}
    with pytest.raises(EstimationError, match="always change together"):
        ours(data, factors=regime, interactions="none", select=False)
    chosen = ours(data, factors=regime, interactions="none").candidates[0]
    assert ("regime",) not in chosen.terms


def test_a_level_with_a_single_trip_is_pointed_out():
    data = trips()
    months = {"month": ["Agust", *data.month[1:]]}
    result = ours(data, factors=months, interactions=[("year", "fleet")])
    assert "as much as any other: month = Agust." in result.warnings[0].en


def test_auto_tries_only_complete_interactions_and_says_so():
    result = ours(trips().query("not (year == 2003 and month == 8)"))
    assert all(("year", "month") not in model.terms for model in result.candidates)
    assert "no trips: year*month." in result.warnings[0].en


@pytest.mark.parametrize("unit", [1e-3, 1e6])
def test_units_change_only_the_level(unit):
    data = trips()
    plain, scaled = ours(data), ours(data.assign(y=data.y + np.log(unit), temp=data.temp * unit))
    assert scaled.candidates[0].terms == plain.candidates[0].terms
    assert scaled.by_year.ln_cpue == pytest.approx(plain.by_year.ln_cpue + np.log(unit))
    assert [t.F for t in scaled.type_three] == pytest.approx([t.F for t in plain.type_three])


def test_each_trip_that_is_left_out_is_accounted_for():
    cpue, year = [5, 6, 0, 7, 1, 8, 9, np.nan, 0], [1, 1, 1, 2, 2, 2, 2, 2, 3]
    share = [1, 1, np.nan, 1, 0.1, 0.11, 1, 1, 0]
    result = standardise_cpue(cpue, year, target_share=share)
    kept = result.trips
    flagged = [list(np.flatnonzero(f)) for f in (kept.zero, kept.other_target, kept.incomplete)]
    assert flagged == [[2], [4, 8], [7]]
    assert result.by_year.ln_cpue == pytest.approx(
        [np.log([5, 6]).mean(), np.log([7, 8, 9]).mean()]
    )
    words = " ".join(warning.en for warning in result.warnings)
    assert "zero catch has no logarithm: 1 (most in 3, 100%" in words
    assert "No trip is left in 3" in words


def test_a_constant_keeps_the_zero_catches():
    result = standardise_cpue([0, 2, 3, 5], [1, 1, 2, 2], add=1)
    assert result.by_year.ln_cpue == pytest.approx(np.log([3, 24]) / 2)
    assert "not small beside the CPUE" in result.warnings[-1].en
    assert not standardise_cpue([20, 25, 30, 50], [1, 1, 2, 2], add=1).warnings


@pytest.mark.parametrize(
    ("cpue", "year", "arguments", "message"),
    [
        ([1, 2], [1, 2], {}, "too few"),
        ([1, 2, 3], [1, 1, 1], {}, "fewer than two years"),
        ([0, 0, 0], [1, 2, 2], {}, "fewer than two years"),
        ([1, -2, 3], [1, 2, 2], {}, "0 or more"),
        ([1, 2, 3], [1, 2], {}, "differ in length"),
        ([1, 2, 3], [1, 2, 2], {"interactions": [("year", "moon")]}, "must join two"),
        ([1, 2, 3], [1, 2, 2], {"covariates": {"year": [1, 2, 2]}}, "twice"),
    ],
)
def test_bad_input_has_a_cause(cpue, year, arguments, message):
    with pytest.raises(InputError, match=message):
        standardise_cpue(cpue, year, **arguments)


def test_too_many_models_or_coefficients_are_refused():
    data = trips()
    many = {f"x{n}": np.roll(data.temp, n) for n in range(12)}
    with pytest.raises(InputError, match="candidate models"):
        ours(data, covariates=many)
    with pytest.raises(InputError, match=f"{limits.CPUE_COEFFICIENTS:,}"):
        ours(data, factors={"id": range(len(data))}, interactions="all")


def test_walleye_means_of_guy_and_brown_box_3_8(corpus):
    data = pd.read_csv(corpus / "data" / "walleye_box3_8.txt", sep=r"\s+", comment="#")
    factors = {name: Factor.of(list(data[name])) for name in ("region", "bag_limit")}
    terms = [("region",), ("bag_limit",), ("region", "bag_limit")]
    means, errors = LinearFit(Design(data.catch.to_numpy(), factors, {}, terms), terms[:2]).means(
        "bag_limit"
    )
    assert means == pytest.approx([2.736667, 2.590978, 2.060350], abs=1e-6)
    assert errors == pytest.approx([0.18224, 0.16928, 0.14918], abs=1e-5)
