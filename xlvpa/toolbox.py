"""The further analyses as Python functions. Each gives a frozen result; see docs/python.md."""

from xlvpa.methods.advice.catch_advice import advise
from xlvpa.methods.advice.msy import msy
from xlvpa.methods.advice.per_recruit import per_recruit
from xlvpa.methods.advice.projection.plan import Plan
from xlvpa.methods.advice.recruitment.fit import fit_recruitment
from xlvpa.methods.advice.recruitment.pairs import make_pairs, pairs_of
from xlvpa.methods.advice.recruitment.releases import Releases
from xlvpa.methods.advice.salmon import salmon_msy
from xlvpa.methods.advice.schedule import make_schedule
from xlvpa.methods.advice.vpa_schedule import schedule_of
from xlvpa.methods.ageing.age_composition import apply_key, raise_to_catch
from xlvpa.methods.ageing.reading_error import draw_catches, estimate_reading_error
from xlvpa.methods.ageing.rings import back_calculate, marginal_growth_rate
from xlvpa.methods.biology.allometry import fit_allometry, weight_at_age
from xlvpa.methods.biology.growth import fit_growth
from xlvpa.methods.biology.maturity import gonad_index, maturity_at_age
from xlvpa.methods.cpue.standardise import standardise_cpue
from xlvpa.methods.lengths.cohort import length_catch_curve, length_vpa
from xlvpa.methods.lengths.depletion import depletion
from xlvpa.methods.lengths.frequency import slice_lengths
from xlvpa.methods.lengths.mixture import fit_mixture
from xlvpa.methods.models.catch_curve import catch_curve, m_from_lifespan
from xlvpa.methods.models.discrete_vpa import discrete_vpa
from xlvpa.methods.models.matrix_model import MatrixModel
from xlvpa.methods.models.sensitivity import catch_error, leave_out_indices, vary_m
from xlvpa.methods.models.separable import separable
from xlvpa.methods.models.split_stock import split_stock
from xlvpa.methods.numerics.regression import regress
from xlvpa.vpa.jackknife import jackknife
from xlvpa.vpa.profile import profile

__all__ = [
    "MatrixModel",
    "Plan",
    "Releases",
    "advise",
    "apply_key",
    "back_calculate",
    "catch_curve",
    "catch_error",
    "depletion",
    "discrete_vpa",
    "draw_catches",
    "estimate_reading_error",
    "fit_allometry",
    "fit_growth",
    "fit_mixture",
    "fit_recruitment",
    "gonad_index",
    "jackknife",
    "leave_out_indices",
    "length_catch_curve",
    "length_vpa",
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
    "slice_lengths",
    "split_stock",
    "standardise_cpue",
    "vary_m",
    "weight_at_age",
]
