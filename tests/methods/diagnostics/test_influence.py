import numpy as np
import pytest

from tests.stocks import simulate
from xlvpa import Settings, fit
from xlvpa.methods.diagnostics.influence import effect_of_m, effects_of_indices
from xlvpa.methods.diagnostics.residuals import runs_by_index
from xlvpa.methods.numerics.runs import runs_test

STOCK, _, _ = simulate(np.random.default_rng(2), noise=0.2)
RATIO = Settings(last_year="ratio")


def test_m_is_varied_even_when_a_setting_gives_it():
    base, higher = (fit(STOCK, Settings(last_year="ratio", M=M)) for M in (0.3, 0.36))
    assert effect_of_m(base, 0.2) == pytest.approx(higher.ssb[-1] / base.ssb[-1] - 1)


def test_each_index_is_left_out_in_turn():
    base, indices = fit(STOCK, RATIO), STOCK.indices
    others = [fit(STOCK.replace(indices=indices[:i] + indices[i + 1 :]), RATIO) for i in range(3)]
    expected = [other.ssb[-1] / base.ssb[-1] - 1 for other in others]
    assert list(effects_of_indices(base).values()) == pytest.approx(expected, abs=1e-6)


def test_an_index_that_alone_fixes_an_f_still_has_a_measured_effect():
    stock, _, _ = simulate(np.random.default_rng(2), noise=0.1, indices=6)
    effects = list(effects_of_indices(fit(stock, Settings(last_year="all"))).values())
    assert np.isfinite(effects).all()
    # Recruits are immature, so their index cannot move the spawners.
    assert effects[0] == pytest.approx(0, abs=0.01)


def test_only_the_indices_that_can_be_tested_count_as_tests():
    first, second, third = STOCK.indices
    drifting = first.replace(values=first.values * np.exp(np.linspace(0, 3, 15)))
    short = third.replace(values=np.r_[np.full(8, np.nan), third.values[8:]])
    result = fit(STOCK.replace(indices=[drifting, second, short]), RATIO)
    found = {title.en: p for title, p in runs_by_index(result).items()}
    assert list(found) == ["index 1", "index 2"]
    assert found["index 1"] == 2 * runs_test(result.residuals[0]) < 0.05
