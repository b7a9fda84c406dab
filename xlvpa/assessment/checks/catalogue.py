"""The one list of checks. docs/checks.md gives each threshold, and how often it is crossed."""

from collections.abc import Iterable

from xlvpa.assessment.checks import estimate, influence, intervals, looking_back
from xlvpa.assessment.checks.check import Check
from xlvpa.core.text import Text
from xlvpa.workbook.cached_results import Study

_CHECKING = Text("Checking", "診断中")
#: Their cautions go with every number made from the fit, so they must not need the bootstrap.
_OF_THE_FIT = (
    estimate.convergence,
    estimate.residual_runs,
    looking_back.mohn_rho,
    looking_back.hindcast_skill,
    influence.of_ridge,
    influence.of_m,
    influence.of_one_index,
    estimate.exploitation,
)


def checks_of(study: Study) -> list[Check]:
    return [*_of_the_fit(study), intervals.failed_replicates(study), intervals.catch_error(study)]


def cautions_on(study: Study, *, with_intervals: bool = False) -> list[Text]:
    """What the checks add to the warnings of the fit and its bootstrap."""
    of_intervals = [intervals.catch_error(study)] if with_intervals else []
    return further_cautions([*_of_the_fit(study), *of_intervals])


def further_cautions(checks: Iterable[Check]) -> list[Text]:
    return [check.message for check in checks if check.status == "caution" and not check.warned]


def _of_the_fit(study: Study) -> list[Check]:
    def run() -> list[Check]:
        checks, progress = [], study.steps(_CHECKING)
        for check in _OF_THE_FIT:
            checks.append(check(study))
            if progress:
                progress(len(checks), len(_OF_THE_FIT))
        return checks

    return study.once("checks", run)
