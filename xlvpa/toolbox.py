"""The further analyses as Python functions. Each gives a frozen result; see docs/python.md."""

from xlvpa.methods.advice import advise
from xlvpa.methods.age_composition import apply_key, raise_to_catch
from xlvpa.methods.allometry import fit_allometry, weight_at_age
from xlvpa.methods.catch_curve import catch_curve, m_from_lifespan
from xlvpa.methods.cpue import standardise_cpue
from xlvpa.methods.discrete_vpa import discrete_vpa
from xlvpa.methods.growth import fit_growth
from xlvpa.methods.matrix_model import MatrixModel
from xlvpa.methods.maturity import gonad_index, maturity_at_age
from xlvpa.methods.msy import msy, salmon_msy
from xlvpa.methods.pairs import make_pairs, pairs_of
from xlvpa.methods.per_recruit import per_recruit
from xlvpa.methods.plan import Plan
from xlvpa.methods.reading_error import draw_catches, estimate_reading_error
from xlvpa.methods.recruit import fit_recruitment
from xlvpa.methods.regression import regress
from xlvpa.methods.rings import back_calculate, marginal_growth_rate
from xlvpa.methods.schedule import make_schedule, schedule_of
from xlvpa.methods.sensitivity import catch_error, leave_out_indices, vary_m
from xlvpa.methods.separable import separable
from xlvpa.methods.split_stock import split_stock
from xlvpa.vpa.jackknife import jackknife
from xlvpa.vpa.profile import profile

__all__ = [
    "MatrixModel",
    "Plan",
    "advise",
    "apply_key",
    "back_calculate",
    "catch_curve",
    "catch_error",
    "discrete_vpa",
    "draw_catches",
    "estimate_reading_error",
    "fit_allometry",
    "fit_growth",
    "fit_recruitment",
    "gonad_index",
    "jackknife",
    "leave_out_indices",
    "m_from_lifespan",
    "make_pairs",
    "make_schedule",
    "marginal_growth_rate",
    "maturity_at_age",
    "msy",
    "pairs_of",
    "per_recruit",
    "profile",
    "raise_to_catch",
    "regress",
    "salmon_msy",
    "schedule_of",
    "separable",
    "split_stock",
    "standardise_cpue",
    "vary_m",
    "weight_at_age",
]
