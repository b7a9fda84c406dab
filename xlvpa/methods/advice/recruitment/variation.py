"""Future recruits: the curves that they come from, and their random factors."""

from dataclasses import dataclass

import numpy as np

from xlvpa.core.arrays import Floats
from xlvpa.core.errors import InputError
from xlvpa.core.text import Text
from xlvpa.methods.advice.options import BLOCK_YEARS, NOISE, RESIDUAL_YEARS
from xlvpa.methods.advice.recruitment.choices import NO_RHO_IN_REGIMES, refuse, said
from xlvpa.methods.advice.recruitment.curve import SharedCurves
from xlvpa.methods.advice.recruitment.result import Recruitment

RESAMPLING = ("resampled", "backward")
_USUAL_BLOCK = 5
_FEWEST_RESIDUALS = 3


@dataclass(frozen=True, eq=False)
class LastSeen:
    """The latest known wild recruits and their spawners, by run, where an AR series starts."""

    spawners: Floats
    recruits: Floats
    #: Years from then to the first year projected.
    gap: int


@dataclass(frozen=True, eq=False)
class Variation:
    noise: str
    #: The weight of each curve, and the curve with the rho in force.
    parts: list[tuple[float, Recruitment]]
    residual_years: tuple[int, int] | None
    block_years: int

    @property
    def lognormal(self) -> bool:
        return self.noise not in ("none", *RESAMPLING)

    @property
    def varies(self) -> bool:
        if not self.lognormal:
            return self.noise != "none"
        return any(part.sd for _, part in self.parts)

    def curves(self, runs: int) -> SharedCurves:
        """The runs are shared between the curves in proportion to their weights."""
        ends = np.rint(runs * np.cumsum([0, *(weight for weight, _ in self.parts)])).astype(int)
        return SharedCurves(
            tuple(part.curve for _, part in self.parts), tuple(map(slice, ends[:-1], ends[1:]))
        )

    def factors(self, years: int, runs: int, seed: int, last: LastSeen | None = None) -> Floats:
        """By year and run, with a long-run mean of 1. More years leave the first unchanged."""
        if self.noise == "none":
            return np.ones((years, runs))
        generator = np.random.default_rng(seed)
        resampling = self.noise in RESAMPLING
        draws = (generator.random if resampling else generator.standard_normal)((years, runs))
        blocks = generator.spawn(1)[0].random((-(-years // self.block_years), runs))
        for (_, part), own in zip(self.parts, self.curves(runs).runs, strict=True):
            if resampling:
                draws[:, own] = self._resampled(part, draws[:, own], blocks[:, own])
            else:
                draws[:, own] = _lognormal(part, draws[:, own], last, own)
        return draws

    def _resampled(self, part: Recruitment, draws: Floats, block_draws: Floats) -> Floats:
        factors = np.exp(self._residuals(part))
        factors /= factors.mean()
        if self.noise == "resampled":
            return factors[(draws * len(factors)).astype(int)]
        # Blocks are cut from the latest year back, and the remainder joins the oldest.
        count = max(len(factors) // self.block_years, 1)
        edges = np.append(self.block_years * np.arange(count), len(factors))
        period = np.arange(len(draws)) // self.block_years
        reach = edges[np.minimum(period + 1, count), None]
        block = np.searchsorted(edges, block_draws[period] * reach, side="right") - 1
        return factors[::-1][edges[block] + (draws * np.diff(edges)[block]).astype(int)]

    def _residuals(self, part: Recruitment) -> Floats:
        if self.residual_years is None:
            return part.log_residuals(part.pairs)
        every = part.pairs.with_left_out
        chosen = every.between(*self.residual_years)
        if len(chosen.years) < _FEWEST_RESIDUALS:
            first, last = every.years[[0, -1]]
            raise InputError.saying(
                f"residual_years takes in {len(chosen.years)} residuals. Give a first and a "
                f"last year that span {_FEWEST_RESIDUALS} or more, from {first} to {last}.",
                "「リサンプリングする残差の最初と最後の年（residual_years）」の範囲にある"
                f"残差は {len(chosen.years)} 個です。{first}〜{last}"
                f"年の中から、{_FEWEST_RESIDUALS} 年以上になる最初と最後の年を"
                "指定してください。",
            )
        return part.log_residuals(chosen)


def variation_of(
    recruitment: Recruitment,
    noise: str = NOISE.default,
    residual_years: tuple[int, int] | None = None,
    block_years: int | None = None,
) -> Variation:
    """Lognormal noise has the curve's own rho. "autocorrelated" estimates one if it has none."""
    noise, choices, parts = NOISE.parse(noise), recruitment.choices, recruitment.futures
    residual_years = RESIDUAL_YEARS.parse(residual_years)
    block_years = BLOCK_YEARS.parse(block_years)
    refuse(
        [
            (residual_years and noise not in (*RESAMPLING, "none"), _YEARS_UNUSED),
            (block_years and noise not in ("backward", "none"), _BLOCKS_UNUSED),
            (noise in RESAMPLING and (choices.has_rho or choices.curve_sd), _NOT_FOR_RESAMPLING),
            (noise == "autocorrelated" and choices.regimes, NO_RHO_IN_REGIMES),
            (noise == "autocorrelated" and choices.autocorrelation == "none", _RHO_OR_NOT),
        ]
    )
    if noise == "autocorrelated" and not (choices.has_rho or choices.curve_rho):
        parts = [(weight, part.with_two_step_rho()) for weight, part in parts]
    return Variation(noise, parts, residual_years, block_years or _USUAL_BLOCK)


def _lognormal(part: Recruitment, draws: Floats, last: LastSeen | None, own: slice) -> Floats:
    rho = part.rho
    sigma = part.sd / np.sqrt(1 - rho**2)
    logs = sigma * draws
    if rho:
        if last is not None:
            seen = np.log(last.recruits[own] / part.curve(last.spawners[own]))
            kept = rho**last.gap
            logs[0] = kept * seen + np.sqrt(1 - kept**2) * logs[0]
        for year in range(1, len(logs)):
            logs[year] = rho * logs[year - 1] + np.sqrt(1 - rho**2) * logs[year]
    return np.exp(logs - sigma**2 / 2)


_YEARS_UNUSED = Text(
    "residual_years is for resampling. Remove it, or set noise to resampled or backward.",
    f"{RESIDUAL_YEARS.said().ja}はリサンプリング用の設定です。消すか、{NOISE.said().ja}を"
    "「残差のリサンプリング」か「バックワード・リサンプリング」にしてください。",
)
_BLOCKS_UNUSED = Text(
    "block_years is for backward resampling. Remove it, or set noise = backward.",
    f"{BLOCK_YEARS.said().ja}はバックワード・リサンプリング用の設定です。消すか、"
    f"{NOISE.said('backward').ja}にしてください。",
)
_NOT_FOR_RESAMPLING = Text(
    "Resampling draws the residuals as they are, so it has no use for autocorrelation, curve_rho "
    "or curve_sd. Remove them, or set noise = lognormal.",
    f"リサンプリングは残差をそのまま使うため、{said('autocorrelation').ja}・"
    f"{said('curve_rho').ja}・{said('curve_sd').ja}とは併用できません。それらを消すか、"
    f"{NOISE.said('lognormal').ja}にしてください。",
)
_RHO_OR_NOT = Text(
    "noise is autocorrelated, but autocorrelation is none. Change one of them.",
    f"{NOISE.said().ja}が「自己相関あり」ですが、{said('autocorrelation').ja}が「なし」です。"
    "どちらかを変えてください。",
)
