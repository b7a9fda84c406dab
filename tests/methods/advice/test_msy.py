import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq

from xlvpa.core.errors import EstimationError
from xlvpa.methods.advice.msy import msy
from xlvpa.methods.advice.recruitment.curve import RecruitCurve
from xlvpa.methods.advice.recruitment.fit import fit_recruitment
from xlvpa.methods.advice.recruitment.pairs import make_pairs
from xlvpa.methods.advice.salmon import salmon_msy
from xlvpa.methods.advice.schedule import make_schedule

SELECTIVITY, WEIGHT, MATURITY, M = [0.2, 0.6, 1, 1], [1, 3, 5, 6], [0, 0.5, 1, 1], 0.4
SCHEDULE = make_schedule(SELECTIVITY, M, WEIGHT, maturity=MATURITY)
CURVES = [
    RecruitCurve("ricker", 1.0, 0.002),
    RecruitCurve("beverton_holt", 1.2, 0.01),
    RecruitCurve("hockey_stick", 3.0, 100),
]


def recruitment(curve, sd=0.0):
    S = np.linspace(20, 400, 10)
    found = fit_recruitment(make_pairs(S, curve(S) * np.exp(sd * np.resize([1, -1], 10))))
    return replace(found, curve=curve)


def by_the_manual(curve, F):
    """Yield and spawners by equations 5 to 10, one age at a time."""
    alive, spr, ypr = 1.0, 0.0, 0.0
    for s, w, m in zip(SELECTIVITY, WEIGHT, MATURITY, strict=True):
        spr += m * w * alive
        ypr += alive * w * s * F / (s * F + M) * (1 - math.exp(-s * F - M))
        alive *= math.exp(-s * F - M)
    a, b = curve.alpha, curve.beta
    R = {
        "ricker": math.log(a * spr) / (b * spr),
        "beverton_holt": (a * spr - 1) / (b * spr),
        "hockey_stick": a * b * (a * spr > 1),
    }[curve.model]
    return R * ypr, R * spr


@pytest.mark.parametrize("curve", CURVES)
def test_fra_manual_equations_5_to_10(curve):
    result = msy(SCHEDULE, recruitment(curve))
    best = max(np.arange(0, 4, 5e-4), key=lambda F: by_the_manual(curve, F)[0])
    assert result.Fmsy == pytest.approx(best, abs=5e-4)
    assert (result.MSY, result.SSBmsy) == pytest.approx(by_the_manual(curve, result.Fmsy))
    assert pytest.approx(by_the_manual(curve, 0)[1]) == result.SSB0
    assert not result.warnings


@pytest.mark.parametrize("curve", CURVES[:2])
def test_limit_and_ban_give_60_and_10_percent_of_msy(curve):
    result = msy(SCHEDULE, recruitment(curve))
    for level, share in ((result.limit, 0.6), (result.ban, 0.1)):
        F = brentq(lambda F, level=level: by_the_manual(curve, F)[1] - level, result.Fmsy, 5)
        assert by_the_manual(curve, F)[0] == pytest.approx(share * result.MSY)


@pytest.fixture
def few_runs(monkeypatch):
    monkeypatch.setattr("xlvpa.methods.advice.long_run.RUNS", 100)


def test_a_hockey_stick_may_peak_at_its_break_unless_recruitment_varies(few_runs):
    stick = recruitment(RecruitCurve("hockey_stick", 0.5, 100), sd=0.4)
    edge = msy(SCHEDULE, stick)
    assert edge.Fmsy == edge.Fcrash
    assert (edge.SSBmsy, edge.limit, edge.ban) == pytest.approx((100, 60, 10))
    assert "dies out" in str(edge.warnings[0])
    varying = msy(SCHEDULE, stick, method="stochastic")
    assert varying.Fmsy < 0.9 * edge.Fmsy
    assert varying.MSY < edge.MSY
    assert not varying.warnings


def test_stochastic_msy_with_little_noise_is_the_equilibrium(few_runs):
    quiet = recruitment(CURVES[1], sd=0.01)
    exact, simulated = msy(SCHEDULE, quiet), msy(SCHEDULE, quiet, method="stochastic")
    for name in ("Fmsy", "MSY", "SSBmsy", "limit"):
        assert getattr(simulated, name) == pytest.approx(getattr(exact, name), rel=2e-3)


def test_a_proxy_stands_for_fmsy_where_there_is_none():
    late = make_schedule([0, 0, 0, 1], M, WEIGHT, maturity=MATURITY)
    with pytest.raises(EstimationError, match="Fmsy does not exist"):
        msy(late, recruitment(CURVES[1]))
    result = msy(late, recruitment(CURVES[1]), proxy=0.5)
    assert result.Fmsy == 0.5
    assert 0 < result.ban < result.limit < result.SSBmsy
    assert "extrapolated" in str(result.warnings[0])


@pytest.mark.parametrize(
    ("curve", "words"),
    [(RecruitCurve("ricker", 0.01, 0.01), "no fishing"), (RecruitCurve("ricker", 1, 0), "ceiling")],
)
def test_curves_without_msy(curve, words):
    with pytest.raises(EstimationError, match=words):
        msy(SCHEDULE, recruitment(curve))


def test_spawners_in_another_unit_are_noticed():
    result = msy(SCHEDULE, recruitment(RecruitCurve("beverton_holt", 1200, 10)))
    assert "unit" in str(result.warnings[0])


@pytest.mark.parametrize("curve", CURVES)
def test_salmon_emsy_has_the_largest_surplus(curve):
    curve = replace(curve, alpha=3)
    E = np.linspace(1, 1000, 99_901)
    best = E[np.argmax(curve(E) - E)]
    result = salmon_msy(curve, M=0.1)
    assert result.Emsy == pytest.approx(best, abs=0.01)
    assert pytest.approx((curve(E) - E).max()) == result.MSY
    assert result.Fmsy == pytest.approx(-math.log(best / curve(best)) - 0.1, abs=1e-4)
    assert math.isnan(salmon_msy(curve, M=2).Fmsy)


def test_salmon_that_do_not_replace_themselves():
    with pytest.raises(EstimationError, match="Emsy does not exist"):
        salmon_msy(RecruitCurve("ricker", 0.9, 0.01))
