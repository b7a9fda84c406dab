"""Mean F over some ages, the oldest F from some ages, and spawning later in the year."""

from dataclasses import replace

import numpy as np
import pytest

import xlvpa as api
from xlvpa import toolbox
from xlvpa.assessment.opening import open_job
from xlvpa.core.errors import EstimationError, InputError
from xlvpa.examples.plaice import FILES
from xlvpa.methods.advice.long_run import Simulated, equilibrium
from xlvpa.methods.advice.projection.runs import Runs, Start, simulate
from xlvpa.methods.advice.recruitment.curve import RecruitCurve
from xlvpa.methods.advice.recruitment.variation import variation_of
from xlvpa.vpa.model import Trials
from xlvpa.vpa.solution import estimator_for

OF_F, OF_M = np.linspace(0.2, 0.6, 9), 0.4
LATER = {"f_before_spawning": tuple(OF_F), "m_before_spawning": OF_M}


@pytest.fixture(scope="module")
def stock():
    return api.read(FILES, from_year=2008)[0]


def alive(F, M):
    return np.exp(-OF_F * F - OF_M * M)


def assert_exact_gradient(fit):
    estimator = estimator_for(fit.stock, fit.settings)
    count = len(fit.terminal_F)
    moves = 1e-5 * np.hstack([np.zeros((count, 1)), np.eye(count), -np.eye(count)])
    points = np.log(fit.terminal_F)[:, None] + 0.2 + moves
    trials, rows = Trials(estimator.model, estimator.data, points), np.arange(2 * count + 1)
    trials(points, rows)
    point = trials(points + 1e-12, rows)
    by_differences = np.subtract(*point.value[1:].reshape(2, -1)) / 2e-5
    np.testing.assert_allclose(point.gradient[:, 0], by_differences, rtol=1e-4, atol=1e-7)


@pytest.mark.parametrize(
    ("rule", "plus_group", "equation", "ages"),
    [
        ("all", "dynamic", "pope", (6, 9)),
        ("all", "none", "baranov", (5, 8)),
        ("ratio", "steady", "pope", (6, 9)),
        ("ratio", "dynamic", "baranov", (7, 9)),
        ("selectivity_update", "steady_pope", "pope", (5, 7)),
        ("mean", "dynamic", "pope", (6, 9)),
        ("given", "none", "pope", (6, 9)),
    ],
)
def test_the_oldest_F_is_the_mean_of_its_ages(stock, rule, plus_group, equation, ages):
    model = {"last_year": rule, "plus_group": plus_group, "catch_equation": equation}
    given = {"terminal_f": 0.4} if rule == "given" else {}
    alpha = 1 if rule == "mean" else 0.9
    fit = api.fit(stock, api.Settings(**model, **given, alpha=alpha, oldest_f_ages=ages))
    mean = fit.F[ages[0] - 2 : ages[1] - 1].mean(axis=0)
    np.testing.assert_allclose(fit.F[-1], alpha * mean, rtol=1e-5)
    if plus_group == "dynamic":
        left = (fit.N * np.exp(-fit.F - fit.M))[-2:, :-1].sum(axis=0)
        np.testing.assert_allclose(left, fit.N[-1, 1:], rtol=1e-9)
    if rule != "given":
        assert_exact_gradient(fit)


@pytest.mark.parametrize("plus_group", ["dynamic_exact", "steady", "none"])
def test_the_mean_of_the_age_below_is_the_usual_rule(stock, plus_group):
    usual = api.Settings(last_year="ratio", plus_group=plus_group, alpha=0.8)
    ranged = api.fit(stock, replace(usual, oldest_f_ages=(9, 9)))
    np.testing.assert_allclose(ranged.N, api.fit(stock, usual).N, rtol=1e-6)


@pytest.mark.parametrize(
    "keys", [{"mean_f_ages": (1, 4)}, {"oldest_f_ages": (8, 10)}, {"m_before_spawning": (0.1, 0.2)}]
)
def test_ages_that_the_stock_lacks_are_refused(stock, keys):
    with pytest.raises(InputError, match=next(iter(keys))):
        api.fit(stock, api.Settings(**keys))


def test_a_range_that_overfills_the_plus_group_gets_one_that_does_not():
    with pytest.raises(EstimationError, match=r"an estimate with oldest_f_ages = \[2, 4\]"):
        api.fit(*api.read("workbooks/takabe.xlsx", oldest_f_ages=(2, 3)))


@pytest.fixture(scope="module")
def later(stock):
    settings = api.Settings(last_year="ratio", mean_f_ages=(3, 6), **LATER)
    plain = api.fit(stock, settings)
    eggs = api.Index(plain.ssb * 1e-3, measures="ssb")
    return api.fit(stock.replace(indices=[*stock.indices, eggs]), settings)


def test_spawning_biomass_and_its_index_are_at_spawning(later):
    spawners = later.N * later.weight * later.maturity * alive(later.F.T, later.M.T).T
    np.testing.assert_allclose(later.ssb, spawners.sum(axis=0))
    np.testing.assert_allclose(later.mean_F, later.F[1:5].mean(axis=0))
    np.testing.assert_allclose(later.residuals[-1], 0, atol=1e-5)
    assert_exact_gradient(later)
    same = api.bootstrap(later, 1, log_indices=later.log_observed[None])
    np.testing.assert_allclose([same.ssb[0], same.mean_F[0]], [later.ssb, later.mean_F], rtol=1e-5)


def test_spawners_per_recruit_are_at_spawning(later):
    ages = toolbox.schedule_of(later)
    by_hand = ages.survivors(0.3) * ages.weight * ages.maturity
    assert ages.spr(0.3) == pytest.approx(by_hand @ alive(0.3 * ages.selectivity, ages.M))


@pytest.mark.parametrize("lag", [0, 2])
def test_a_projected_F_is_the_rules_for_the_spawners_that_it_leaves(later, lag):
    ages, curve = toolbox.schedule_of(later), RecruitCurve("beverton_holt", 8, 1e-3)

    def rule(step, ssb, N):
        return 0.5 * np.clip((ssb - 500) / 9000, 0, 1)

    start = Start(later.next_N * [[0.2], [1], [9]], np.full((3, lag), 2000.0))
    runs = Runs.over(simulate([ages] * 200, curve, start, np.ones((200, 3)), rule), (200, 3))
    N = np.where(np.isnan(start.N), runs.recruits[:, :1], start.N)
    left = N * alive(runs.F[:, :1] * ages.selectivity, ages.M)
    np.testing.assert_allclose(runs.ssb[:, 0], left @ (ages.weight * ages.maturity), rtol=1e-8)
    settled = curve.equilibrium_spawners(ages.spr(runs.F[:, -1]))
    np.testing.assert_allclose(runs.ssb[:, -1], settled, rtol=1e-6)


def test_the_warning_of_a_lowestoft_set_can_be_typed(tmp_path):
    for file in FILES.glob("*.dat"):
        (tmp_path / file.name).write_bytes(file.read_bytes())
    (tmp_path / "mprop.dat").write_text("mprop\n1 8\n1980 2023\n2 10\n3\n0.25\n", "utf-8")

    def warnings(**keys):
        return " ".join(text.en for text in open_job(tmp_path, keys).warnings)

    assert "set m_before_spawning = 0.25." in warnings()
    assert "before spawning" not in warnings(m_before_spawning=0.25)


@pytest.mark.parametrize("lag", [0, 2])
def test_the_simulated_long_run_spawns_as_the_equilibrium_does(later, lag):
    ages, spawners = toolbox.schedule_of(later), np.linspace(500, 9000, 20)
    recruits = np.roll(RecruitCurve("beverton_holt", 8, 1e-3)(spawners), lag)
    pairs = toolbox.make_pairs(spawners, recruits * (1 + 1e-6 * (-1) ** np.arange(20)), lag=lag)
    variation = variation_of(toolbox.fit_recruitment(pairs, model="beverton_holt"), "lognormal")
    F = np.array([0.1, 0.4])
    simulated, settled = Simulated(ages, variation, None), equilibrium(ages, variation)
    np.testing.assert_allclose(simulated(F), settled(F), rtol=1e-4)
