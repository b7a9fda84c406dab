"""The one list of checks."""

from collections.abc import Callable, Iterable, Iterator

from xlvpa.assessment.checks.check import Check
from xlvpa.core.text import Text
from xlvpa.workbook.study import Study

Checker = Callable[[Study], Iterable[Check]]


def _convergence(study: Study) -> Iterator[Check]:
    """A fit that does not converge is refused, so only a pass is ever seen."""
    words = Text("The fit converged.", "計算は収束しました。")
    yield Check("convergence", "pass", study.fit.objective if study.fit.tuned else None, words)


#: Their cautions go with every number made from the fit, so they must not need the bootstrap.
_OF_THE_FIT: tuple[Checker, ...] = (_convergence,)
_OF_THE_BOOTSTRAP: tuple[Checker, ...] = ()


def checks_of(study: Study) -> list[Check]:
    return [*_of_the_fit(study), *(one for check in _OF_THE_BOOTSTRAP for one in check(study))]


def cautions_on(study: Study) -> list[Text]:
    """The messages of the checks that the fit did not pass."""
    return [check.message for check in _of_the_fit(study) if check.status == "caution"]


def _of_the_fit(study: Study) -> list[Check]:
    return study.once("checks", lambda: [one for check in _OF_THE_FIT for one in check(study)])
