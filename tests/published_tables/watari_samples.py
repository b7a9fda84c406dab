import itertools

import numpy as np

from tests.published import published
from tests.published_tables.row import Row
from tests.stocks import MACRO, takabe
from xlvpa.core.settings import Settings
from xlvpa.examples.takabe_simulation import expected_ln_cpue, length_curve, weight_curve
from xlvpa.methods.ageing.age_composition import apply_key, raise_to_catch
from xlvpa.methods.ageing.reading_error import draw_catches
from xlvpa.methods.biology.allometry import WeightCurve, weight_at_age
from xlvpa.methods.biology.growth import GrowthCurve
from xlvpa.methods.biology.maturity import maturity_at_age
from xlvpa.methods.cpue.standardise import standardise_cpue
from xlvpa.vpa.bootstrap import bootstrap
from xlvpa.vpa.fitting import fit

THESIS, PRINTED = published("watari2006"), published("watari2006_samples")
AGES = np.arange(1, 8)


def source(table):
    return f"Watari (2006), table {table}"


def rows():
    return [*weights(), *maturity(), *cpue(), *catch_at_age(), *ageing_bootstrap()]


def weights():
    printed, table = PRINTED["weight_ages_1_to_7"], source("3.10")
    pooled = weight_at_age(
        GrowthCurve("von_bertalanffy", **PRINTED["growth"]["pooled"]),
        WeightCurve(**PRINTED["allometry"]["pooled"]),
        AGES,
    )
    groups = [group.split() for group in printed if group != "pooled"]
    apart = [weight_at_age(length_curve(*group), weight_curve(group[0]), AGES) for group in groups]
    return [
        Row(table, "Weight at ages 2-7, case 4 (g)", printed["pooled"][1:], pooled[1:], 0.01),
        Row(
            table,
            "Weight at age 1, case 4 (g)",
            printed["pooled"][0],
            pooled[0],
            note="Ours is from the rounded parameters of tables 3.7 and 3.9, to which the weight "
            "of the youngest fish is sensitive.",
        ),
        Row(
            table,
            "Weight at age, case 1 (g)",
            [printed[" ".join(group)] for group in groups],
            apart,
            note="The printed males of area 2-3 follow the females' K, and the females of area 2-1 "
            "the males' K. With those exchanged, every weight agrees to 2%.",
        ),
    ]


def maturity():
    found = []
    for sex, table in PRINTED["maturity_ages_1_to_7"].items():
        ours = maturity_at_age(
            AGES, np.round(np.multiply(table["share"], table["fish"])), table["fish"]
        )
        note = "Numbers mature are the printed share times the sample size, rounded."
        what = f"SE of maturity at ages 1 and 2, {sex}"
        found.append(Row(source("3.11"), what, table["se"], ours.se[:2], absolute=1e-4, note=note))
    return found


def cpue():
    """Unbalanced trips, in pairs either side of the printed model."""
    printed = PRINTED["cpue_area_2_3"]
    cells = list(itertools.product(map(int, printed["year"]), (7, 8, 9), (0, 1), (0, 1)))
    cells += cells[::5] + cells[::7]
    logs = [expected_ln_cpue(*cell) + error for error in (-0.5, 0.5) for cell in cells]
    year, *others = zip(*cells * 2, strict=True)
    factors = dict(zip(("month", "area", "kuroshio"), others, strict=True))
    result = standardise_cpue(np.exp(logs), year, factors=factors)
    means = {"year": result.by_year, **result.by_factor}
    note = "The trips are not printed. Ours are simulated to have the printed coefficients."
    return [
        Row(
            source("4.4, area 2-3"),
            f"Least-squares means by {name}",
            expected,
            means[name].ln_cpue,
            absolute=0.002,
            note=note,
        )
        for name, expected in printed["means"].items()
    ]


def corrected(fleet, year, *, oldest=7):
    """The printed catch, and ours from the scale rings up to `oldest`."""
    rings = PRINTED["scale_rings_1_to_7"][fleet][year]
    paired = np.transpose(THESIS["ageing"]["otolith_by_scale_counts"])
    catch = np.array(THESIS["area_2_3"]["catch"][fleet])[:, int(year) - 1994]
    return catch, raise_to_catch(apply_key([*rings[:4], sum(rings[4:oldest])], paired), catch.sum())


def catch_at_age():
    strata = [(f, year) for f, years in PRINTED["scale_rings_1_to_7"].items() for year in years]
    every, to_five = (zip(*(corrected(*s, oldest=n) for s in strata), strict=True) for n in (7, 5))
    what = "Catch at age from scale ages, "
    return [
        Row(source("5.1"), what + "bulk net 1994", *corrected("bulk net", "1994"), relative=0.03),
        Row(
            source("5.1"),
            what + "both fleets 1994-2002",
            *map(np.array, every),
            note="The printed catch leaves out the fish with 6 or 7 scale rings, which we count "
            "as 5+. So its plus group is smaller.",
        ),
        Row(
            source("5.1"),
            what + "without the fish of 6 or 7 rings",
            *map(np.array, to_five),
            relative=0.03,
        ),
    ]


def ageing_bootstrap():
    stock, printed = takabe(), PRINTED["bootstrap_area_2_3"]
    last = sum(PRINTED["otolith_rings_1_to_7_bulk_net_2003"]), PRINTED["gill_net_sample_size_2003"]
    sizes = [
        [*map(sum, years.values()), size]
        for years, size in zip(PRINTED["scale_rings_1_to_7"].values(), last, strict=True)
    ]
    fitted, found = fit(stock, Settings(**MACRO)), []
    for structure in ("otolith", "scale"):
        matrix = THESIS["ageing"][f"p_read_given_true_{structure}"]
        catches = draw_catches(stock.fleet_catch, sizes, matrix, 1000, 1)
        F = bootstrap(fitted, 1000, seed=1, method="macro", catches=catches).terminal_F
        for name, key, ours in (("Mean", "mean_F", F.mean()), ("SE", "se_F", F.std(ddof=1))):
            what = f"{name} of F in mode 4, with the reading error of {structure}s"
            note = (
                "A check of plausibility only. The thesis does not say which matrix of errors "
                "gave its figure."
            )
            found.append(Row(source("5.2, area 2-3"), what, printed[key], ours, note=note))
    return found
