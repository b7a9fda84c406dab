from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from tests.stocks import frasyr_stock, takabe
from xlvpa import Index, InputError, Settings, Stock, fit, retrospective
from xlvpa.core.selection import pooled, selected
from xlvpa.methods.models.sensitivity import vary_m
from xlvpa.vpa.jackknife import jackknife

TUNED = {"catch_equation": "baranov", "last_year": "ratio"}
CHOSEN = {"from_year": 1995, "to_year": 2002, "plus_age": 4, "M": 0.3}


def by_hand(M=0.3):
    """Takabe over 1995-2002, with ages 4 and 5 pooled."""
    stock = takabe()
    fleets, weight = stock.fleet_catch[..., 1:9], stock.weight[:, 1:9]
    old = fleets.sum(axis=0)[3:]
    return Stock(
        np.concatenate([fleets[:, :3], fleets[:, 3:].sum(axis=1, keepdims=True)], axis=1),
        M,
        first_year=1995,
        first_age=1,
        weight=np.vstack([weight[:3], np.average(weight[3:], axis=0, weights=old)]),
        indices=[Index(stock.indices[0].values[1:9], logged=True, fleet=1)],
    )


def test_the_settings_give_the_fit_of_data_cut_and_pooled_by_hand():
    found, expected = fit(takabe(), Settings(**TUNED, **CHOSEN)), fit(by_hand(), Settings(**TUNED))
    assert_array_equal(found.years, expected.years)
    assert_allclose(found.N, expected.N)
    assert_allclose(found.biomass, expected.biomass)
    assert "M = 0.3 is used in place of the M of the data" in str(found.warnings[0])


def test_refits_do_not_apply_them_again():
    units = {"catch_unit": "thousands", "weight_unit": "t"}
    found = fit(takabe(), Settings(**TUNED, **CHOSEN, **units, index=[{"ages": [2, 5]}]))
    expected = fit(by_hand(), Settings(**TUNED, index=[{"ages": [2, 4]}]))
    assert_allclose(fit(found.stock, found.settings).biomass, 1000 * expected.biomass)
    peeled = [retrospective(one, 2).peels[1].biomass for one in (found, expected)]
    assert_allclose(peeled[0], 1000 * peeled[1])
    assert_allclose(jackknife(found).biomass, 1000 * jackknife(expected).biomass)
    other = vary_m(found, [50])[-1].fit
    assert_allclose(other.N, fit(by_hand(0.45), expected.settings).N, rtol=1e-6)
    assert_allclose(fit(found.stock, replace(found.settings, M=0.45)).N, other.N, rtol=1e-6)


def test_the_ridge_search_sees_the_years_in_use():
    stock = frasyr_stock("S1")
    settings = Settings(last_year="all", ridge="auto", peels=1)
    first, last = stock.years[[2, -2]]
    cut = stock.replace(from_year=first, to_year=last)
    found = fit(stock, replace(settings, from_year=first, to_year=last))
    assert_allclose(found.N, fit(cut, settings).N)


def test_a_list_of_m_is_for_all_ages_or_for_the_pooled_ones():
    stock = takabe()
    short = selected(stock, Settings(plus_age=4, M="0.5, 0.4, 0.3, 0.2"))[0]
    assert_array_equal(short.M[:, 0], [0.5, 0.4, 0.3, 0.2])
    long = selected(stock, Settings(plus_age=4, M=[0.5, 0.4, 0.3, 0.2, 0.1]))[0]
    assert_allclose(long.M[3, 0], np.average([0.2, 0.1], weights=stock.catch[3:, 0]))


def test_a_stock_may_leave_out_m_and_bad_years():
    catch = takabe().catch.copy()
    catch[:, 0], catch[2, -1] = -1, np.nan
    stock = Stock(catch, first_year=1994, from_year=1995, to_year=2002, indices=[Index(range(10))])
    assert_array_equal(stock.indices[0].values, range(1, 9))
    assert_allclose(fit(stock, Settings(M=0.3)).N, fit(Stock(catch[:, 1:9], 0.3)).N)
    with pytest.raises(InputError, match="no natural mortality"):
        fit(stock)


def test_an_index_of_a_part_of_the_plus_group_keeps_its_place_and_takes_no_part():
    ages = [(1, 3), (4, 4), (4, 5), (2, 4), (5, 5)]
    stock = takabe().replace(indices=[Index(range(1, 11), ages=span) for span in ages])
    indices = pooled(stock, 4).indices
    assert [(i.ages, i.weight) for i in indices if i.weight] == [((1, 3), 1), ((4, 4), 1)]
    fitted = fit(stock, Settings(**TUNED, plus_age=4))
    assert np.isnan(fitted.q).tolist() == [False, True, False, True, True]
    assert "Not used: index 2, index 4, index 5." in str(fitted.warnings[0])


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"from_year": 1990}, "from_year cannot be 1990.* from 1994 to 2002"),
        ({"from_year": 2000, "to_year": 2000}, "to_year cannot be 2000.* from 2001 to 2003"),
        ({"plus_age": 2}, "from 3 to 5"),
        ({"M": [0.2, 0.3]}, "M has 2 values for 5 ages"),
    ],
)
def test_values_that_the_data_cannot_meet_are_refused(keys, words):
    with pytest.raises(InputError, match=words):
        fit(takabe(), Settings(**keys))


def test_an_old_age_with_no_catch_points_to_a_plus_age_that_works():
    stock = Stock(np.vstack([takabe().catch, np.zeros((2, 10))]), 0.3, first_age=1)
    with pytest.raises(InputError, match=r"Age 7 has no catch.*set plus_age = 5\."):
        fit(stock)
    assert_allclose(fit(stock, Settings(plus_age=5)).N, fit(Stock(takabe().catch, 0.3)).N)
