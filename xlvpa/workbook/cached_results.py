"""A job's fit, bootstrap and retrospective, each worked out once and only when first wanted."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from xlvpa.core import terms, usual
from xlvpa.core.errors import InputError, remembered
from xlvpa.core.text import Text
from xlvpa.vpa.assessment import draws_of_mode
from xlvpa.vpa.bootstrap import bootstrap
from xlvpa.vpa.results import Bootstrap, Fit, Progress, Retrospective
from xlvpa.vpa.retrospective import peels_for, retrospective
from xlvpa.workbook.inputs import model_info
from xlvpa.workbook.inputs.job import Job

T = TypeVar("T")
#: Called with the name of each step as it begins. It gives what that step reports progress to.
Steps = Callable[[Text], Progress | None]
_DECLINED = Text(
    "The setting replicates is 0, so there is no bootstrap. Clear it to have intervals.",
    "「ブートストラップの反復回数（replicates）」が 0 のため、ブートストラップは行いません。"
    "区間が必要なら空欄にしてください。",
)


def silent(step: Text) -> None:
    """The `Steps` that shows nothing."""


@dataclass(frozen=True, eq=False)
class Study:
    """The one source of these results for the assessment, the analyses, the buttons and the cells.

    A part that cannot be had raises the same XlvpaError each time that it is asked for.
    """

    job: Job
    steps: Steps = silent
    _kept: dict[str, Any] = field(default_factory=dict)

    def once(self, name: str, compute: Callable[[], T]) -> T:
        return remembered(self._kept, name, compute)

    @property
    def seed(self) -> int:
        return usual.SEED if self.job.settings.seed is None else self.job.settings.seed

    @property
    def fit(self) -> Fit:
        return self.once("fit", lambda: self.job.fit(self.steps(terms.VPA)))

    @property
    def warnings(self) -> tuple[Text, ...]:
        """Those of the input and of the fit."""
        return tuple(dict.fromkeys((*self.job.warnings, *self.fit.warnings)))

    @property
    def asks_for_replicates(self) -> bool:
        settings = self.job.settings
        return settings.replicates > 0 or settings.mode in model_info.BOOTSTRAP_MODES

    @property
    def has_bootstrap(self) -> bool:
        """Whether an assessment includes one: if asked, or if there is something to draw."""
        can_draw = self.fit.tuned or self.job.settings.draws_catch
        return not self.job.declines("replicates") and (self.asks_for_replicates or can_draw)

    @property
    def has_retrospective(self) -> bool:
        settings = self.job.settings
        by_default = self.fit.tuned and not self.job.declines("peels")
        return settings.peels > 0 or settings.mode == 5 or by_default

    @property
    def bootstrap(self) -> Bootstrap:
        return self.once("bootstrap", self._bootstrap)

    @property
    def retrospective(self) -> Retrospective:
        return self.once("retrospective", self._retrospective)

    def _bootstrap(self) -> Bootstrap:
        job, settings = self.job, self.job.settings
        if self.job.declines("replicates"):
            raise InputError(_DECLINED)
        if job.replicate_problems:
            raise InputError(*job.replicate_problems)
        return bootstrap(
            self.fit,
            settings.replicates or usual.REPLICATES,
            seed=self.seed,
            log_indices=job.log_indices,
            catches=job.catches,
            progress=self.steps(terms.BOOTSTRAP),
            **draws_of_mode(settings),
        )

    def _retrospective(self) -> Retrospective:
        fit, settings = self.fit, self.job.settings
        peels = usual.PEELS if settings.mode == 5 else peels_for(fit.stock, settings, usual.PEELS)
        return retrospective(fit, settings.peels or peels, self.steps(terms.RETROSPECTIVE))
