"""An analysis as its user gets it: with the cautions on the fit that it was made from."""

from dataclasses import replace

from xlvpa.analyses.declaration import Outcome
from xlvpa.analyses.request import Sources, perform
from xlvpa.assessment.checks.catalogue import cautions_on


def analysed(request: Sources, outcome: Outcome | None = None) -> Outcome:
    """`outcome` is the analysis's own, if it has already been worked out from this request."""
    outcome = perform(request, outcome)
    if not request.used_fit:
        return outcome
    warnings = (*outcome.warnings, *cautions_on(request.study))
    return replace(outcome, warnings=tuple(dict.fromkeys(warnings)))
