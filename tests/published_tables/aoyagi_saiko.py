import numpy as np

from tests.published import published
from tests.published_tables.row import Row
from xlvpa.examples import saiko
from xlvpa.methods.models.catch_curve import abundance, catch_curve, m_from_lifespan
from xlvpa.methods.models.split_stock import split_stock
from xlvpa.methods.numerics.regression import regress
from xlvpa.vpa.fitting import fit

SOURCE = "Aoyagi et al., table"
KUNIMASU_BY_LIFESPAN = [
    [3241, 2896, 2704, 2581],
    [5041, 4269, 3873, 3633],
    [4973, 4120, 3697, 3444],
    [6009, 5263, 4862, 4610],
]


def rows():
    data = published("aoyagi_saiko")
    curve = data["catch_curve"]
    Z = np.array([catch_curve(range(1, 6), counts).Z for counts in curve["counts_ages_1_to_5"]])
    catch, M = np.c_[curve["total_catch"]], m_from_lifespan(curve["lifespans"])
    N = abundance(catch, np.c_[curve["Z"]], M)
    split = split_stock(fit(saiko.stock(), saiko.SETTINGS).N, data["kunimasu_share"])
    mixed_x, mixed_y, kunimasu_x, kunimasu_y = saiko.TABLE_9.values()
    mixed, kunimasu = regress(mixed_y, mixed_x), regress(kunimasu_y, kunimasu_x)
    return [
        Row(f"{SOURCE} 4", "Z of the catch curve", curve["Z"], Z, absolute=0.01),
        Row(
            f"{SOURCE} 4",
            "Mixed stock by lifespan, from the printed Z",
            curve["N"],
            N,
            relative=0.002,
            note="M is 2.5 over the lifespan, as in the table; the text has the ratio upside down.",
        ),
        Row(
            f"{SOURCE} 4",
            "Mixed stock by lifespan, from our Z",
            curve["N"],
            abundance(catch, np.c_[Z], M),
            relative=0.01,
            note="The printed counts are rounded to whole fish, which moves Z by up to 0.007.",
        ),
        Row(
            f"{SOURCE} 4",
            "Kunimasu by lifespan",
            KUNIMASU_BY_LIFESPAN,
            N * np.c_[list(saiko.SAMPLE_SHARES)],
            relative=0.0005 / 0.028,
            note="The shares are printed to three decimals.",
        ),
        Row(
            f"{SOURCE} 8",
            "Kunimasu from the VPA",
            data["kunimasu_total"],
            split.species_total,
            relative=0.01,
            note="The shares are printed to three decimals.",
        ),
        Row(
            f"{SOURCE} 9",
            "Adjusted R², mixed stock and kunimasu",
            [-0.15, 0.86],
            [mixed.adjusted_r2, kunimasu.adjusted_r2],
            absolute=0.005,
        ),
        Row(f"{SOURCE} 9", "P of the regression, mixed stock", 0.66, mixed.p_value, absolute=0.005),
        Row(f"{SOURCE} 9", "P of the regression, kunimasu", 0.002, kunimasu.p_value, absolute=5e-4),
    ]
