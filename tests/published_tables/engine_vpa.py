"""The VPA tables of Watari, Hiramatsu and Aoyagi."""

import numpy as np

from tests.published import published
from tests.published_tables.row import Row
from tests.stocks import MACRO, takabe
from xlvpa.core.settings import Settings
from xlvpa.core.stock import Index, Stock
from xlvpa.vpa.catch_equations import pope_step
from xlvpa.vpa.fitting import fit

WATARI, HIRAMATSU = "Watari (2006)", "Hiramatsu (1999)"


def rows():
    return [*_takabe(), *_exercises(), *_primer_tables(), _laurec_shepherd(), _saiko()]


def _takabe():
    area, ours = published("watari2006")["area_2_3"], fit(takabe(), Settings(**MACRO))
    yield Row(WATARI, "Area 2-3: terminal F", area["terminal_F"], ours.terminal_F[0], absolute=1e-3)
    yield Row(WATARI, "Area 2-3: last-year F", area["last_year_F"], ours.F[:, -1], absolute=1e-3)
    yield Row(
        WATARI,
        "Area 2-3: N",
        area["N"],
        ours.N,
        relative=5e-4,
        note="Two catches that the scan lost were recovered from the printed N.",
    )
    yield Row(
        WATARI,
        "Area 2-3: q",
        0.01011,
        ours.q[0],
        note="The printed q does not follow from the printed N and CPUE, which give 0.0111.",
    )


def _exercises():
    primer = published("hiramatsu1999")
    M, problem = primer["M"], primer["problem2"]
    *younger, last = problem["catch"]
    N = [pope_step(0, last / problem["share_caught_mid_year_at_last_age"], M)]
    for catch in reversed(younger):
        N.insert(0, pope_step(N[0], catch, M))
    note = "The paper rounds at each step."
    yield Row(HIRAMATSU, "Problem 2: N", problem["N"], N, absolute=3, note=note)

    problem = primer["problem3"]
    for times, note in ((2, "Age 1 in 1995 is misprinted as 2135 for 2185."), (4, "")):
        settings = Settings(
            last_year="given",
            terminal_exploitation=[1 / times] * 5,
            plus_group="none",
            oldest_f="constant",
        )
        yield Row(
            HIRAMATSU,
            f"Problem 3: N when terminal N is {times} times the catch",
            problem[f"N_when_terminal_N_is_{times}C"],
            fit(Stock(problem["catch"], M), settings).N,
            absolute=0.5,
            note=note,
        )


def _primer_tables():
    primer = published("hiramatsu1999")
    table = primer["table1"]
    stock = Stock(table["catch"], primer["M"], indices=[Index(table["index"])])
    true_F = np.array(table["true_F"])
    truth = fit(
        stock,
        Settings(plus_group="none", last_year="given", terminal_f=true_F[:, -1], alpha=1 / 0.9),
    )
    yield Row(
        HIRAMATSU, "Table 1: N from the true last-year F", table["true_N"], truth.N, absolute=0.5
    )
    note = "From the unrounded catch; the printed integers of table 1 miss it by up to 11%."
    untuned = fit(stock, Settings(plus_group="none"))
    yield Row(
        HIRAMATSU, "Table 2: untuned N", primer["table2"]["N"], untuned.N, absolute=0.5, note=note
    )
    tuned = fit(stock, Settings(plus_group="none", last_year="fixed_selectivity", objective="ls"))
    yield Row(
        HIRAMATSU, "Table 3: tuned N", primer["table3"]["N"], tuned.N, absolute=0.5, note=note
    )
    yield Row(HIRAMATSU, "Table 3: terminal F", 0.80, tuned.terminal_F[0], absolute=0.005)


def _laurec_shepherd():
    """The paper gives one age's F alone, so every age of a stock is fished at that F."""
    example = published("hiramatsu1999")["laurec_shepherd"]
    F = np.array([*example["F"], example["last_F"]])
    N = np.full((4, 5), 1000.0)
    for year in range(1, 5):
        survivors = N[:, year - 1] * np.exp(-F[year - 1] - 0.4)
        N[1:, year] = survivors[:-1]
        N[-1, year] += survivors[-1]
    stock = Stock(N * np.exp(-0.2) * (1 - np.exp(-F)), 0.4, effort=example["effort"])
    ours = fit(stock, Settings(last_year="effort", alpha=1)).F[:, -1]
    return Row(
        HIRAMATSU, "Laurec-Shepherd: last-year F", [example["last_F"]] * 4, ours, absolute=1e-6
    )


def _saiko():
    paper = published("aoyagi_saiko")
    settings = Settings(
        plus_group="steady", last_year="given", terminal_f=paper["terminal_F_ages_4_and_5"]
    )
    return Row(
        "Aoyagi et al.",
        "Lake Saiko VPA: N",
        np.array(paper["N"], dtype=float),
        fit(Stock(paper["catch"], paper["M"]), settings).N,
        relative=2e-3,
        note="Age 5+ in 2012 had no catch: the paper omits it; xlvpa gives 0 and a warning.",
    )
