"""Workbooks as the macro would have left them, computed by the scalar model."""

import math
from dataclasses import replace

import numpy as np

from tests.convert.layouts import sheet
from tests.scalar_vpa import ScalarVPA
from tests.stocks import takabe
from xlvpa.spreadsheet.grid import address

WEIGHT = [54e-6, 117e-6, 135e-6, 139e-6, 140e-6, 141e-6, 142e-6]


def takabe_model(**changes):
    stock = takabe()
    cpue = [stock.indices[0].values.tolist()]
    return replace(ScalarVPA(stock.fleet_catch.tolist(), cpue, float(stock.M[0, 0])), **changes)


def blanks(values):
    return [[None if math.isnan(x) else float(x) for x in row] for row in np.atleast_2d(values)]


def inputs(model, mode=0, replicates=0):
    """`data input` and `model_info`, with no labels."""
    cells = {"B4": 1994, "D4": model.years, "F4": model.M, "B6": 1, "D6": model.ages, "C11": 0.5}
    cells |= {"B8": len(model.catch), "C8": 1, "F11": [[w] for w in WEIGHT[: model.ages]]}
    for fleet, catch in enumerate(model.catch, start=1):
        rows = catch + (model.ln_cpue if fleet == 1 else [])
        cells[address(11 + (model.ages + 4) * fleet, 2)] = blanks(rows)
    info = {"B10": 1, "B13": 2 - model.constant_oldest, "B15": model.alpha, "B20": model.k}
    info |= {"B18": 1 + model.by_fleet, "B22": mode, "B24": replicates}
    return [sheet("data input", **cells), sheet("model_info", **info)]


def results(model, f=None, slip=False):
    """The blocks of `VPA` by address. With `slip`, the next year's N has the macro's defect."""
    f = f or model.fit()
    N, F = map(np.array, model.tables(f))
    survivors = N[:, -1] * np.exp(-F[:, -1] - model.M)
    middle = N[:-2, -1] * np.exp(-F[1:-1, -1] - model.M) if slip else survivors[:-2]
    N = np.column_stack([N, [np.nan, *middle, survivors[-2:].sum()]])
    ssq, q = model.ssq_and_q(f)
    ages = model.ages
    return {
        "A8": [[ssq, *q]],
        "B11": blanks(N),
        address(13 + ages, 2): blanks(N * np.array(WEIGHT[:ages])[:, None]),
        address(18 + 2 * ages, 2): blanks(F),
        address(26 + 5 * ages, 2): blanks(model.ln_cpue),
    }


def without_last(model, dropped):
    kept = model.years - dropped
    catch = np.array(model.catch)[..., :kept].tolist()
    return replace(model, catch=catch, ln_cpue=[row[:kept] for row in model.ln_cpue])
