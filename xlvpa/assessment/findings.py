"""The one computation of an assessment, with the reason for whatever the data do not allow."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import TypeVar

from xlvpa.analyses.advice import per_recruit, project
from xlvpa.analyses.advice.reference_inputs import recruitment_from
from xlvpa.analyses.outcome import Outcome
from xlvpa.analyses.request import Sources, request_on
from xlvpa.assessment.analysing import analysed
from xlvpa.assessment.checks.catalogue import checks_of, further_cautions
from xlvpa.assessment.checks.check import Check
from xlvpa.core.errors import XlvpaError
from xlvpa.core.setting_keys import said
from xlvpa.core.settings import Settings
from xlvpa.core.text import Text
from xlvpa.methods.advice.catch_advice import Advice
from xlvpa.methods.advice.kobe import Kobe
from xlvpa.methods.advice.per_recruit import PerRecruit
from xlvpa.methods.advice.recruitment.result import Recruitment
from xlvpa.vpa.results import Assessment, Bootstrap, Fit, Retrospective
from xlvpa.workbook.cached_results import Steps, Study, silent
from xlvpa.workbook.inputs.job import Job

_Found = TypeVar("_Found")
_ABOUT_ADVICE = Text("On recruitment and reference points: ", "再生産関係・管理基準値について: ")
_FAILED = {
    "bootstrap": Text("There are no intervals.", "信頼区間は求められませんでした。"),
    "retrospective": Text(
        "There is no retrospective.", "レトロスペクティブ解析はできませんでした。"
    ),
    "per_recruit": Text("There is no yield per recruit.", "YPR・SPR は求められませんでした。"),
    "recruitment": Text("There is no stock-recruit curve.", "再生産関係は求められませんでした。"),
    "advice": Text("There is no projection or ABC.", "将来予測と ABC は求められませんでした。"),
}
_UNTUNED = {
    "bootstrap": Text(
        "There are no intervals, since this VPA is not tuned to an index and catch_cv is not set.",
        f"指標値でチューニングしておらず、{said('catch_cv').ja}の指定もないため、"
        "信頼区間はありません。",
    ),
    "retrospective": Text(
        "There is no retrospective, since the VPA is not tuned. The setting peels asks for one.",
        "チューニングしていないため、レトロスペクティブ解析は行っていません。"
        f"{said('peels').ja}を指定すると実行します。",
    ),
}
_DECLINED = {
    "bootstrap": Text(
        "There are no intervals, since replicates is 0.",
        f"{said('replicates').ja}が 0 のため、信頼区間はありません。",
    ),
    "retrospective": Text(
        "There is no retrospective, since peels is 0.",
        f"{said('peels').ja}が 0 のため、レトロスペクティブ解析は行っていません。",
    ),
}


@dataclass
class Findings:
    """A whole assessment. A part is None if it could not be done, and `absent` then says why."""

    study: Study
    bootstrap: Bootstrap | None = None
    retrospective: Retrospective | None = None
    recruitment: Recruitment | None = None
    advice: Advice | None = None
    per_recruit: PerRecruit | None = None
    checks: list[Check] = field(default_factory=list)
    absent: dict[str, Text] = field(default_factory=dict)
    #: The parts that were tried and failed, as against those that were not to be done.
    failed: list[str] = field(default_factory=list)
    #: What writing the workbook had to say.
    file_warnings: tuple[Text, ...] = ()

    @property
    def job(self) -> Job:
        return self.study.job

    @property
    def fit(self) -> Fit:
        return self.study.fit

    @property
    def seed(self) -> int:
        return self.study.seed

    @property
    def kobe(self) -> Kobe | None:
        return self.advice.kobe if self.advice else None

    @cached_property
    def assessment(self) -> Assessment:
        """The VPA's part, as `xlvpa run` gives it."""
        settings = replace(self.job.settings, seed=self.seed)
        return Assessment(
            fit=self.fit,
            settings=settings,
            bootstrap=self.bootstrap,
            retrospective=self.retrospective,
        )

    @property
    def settings(self) -> Settings:
        """As they were really used: with the seed, the replicates, the peels and the ridge."""
        return self.assessment.as_used

    @cached_property
    def project_request(self) -> Sources:
        return request_on(self.study, project.ANALYSIS)

    @cached_property
    def projection(self) -> Outcome | None:
        """Exactly what `xlvpa project` shows."""
        if self.advice is None:
            return None
        return analysed(self.project_request, project.outcome_of(self.advice))

    @property
    def warnings(self) -> list[Text]:
        """All but the cautions of `checks`."""
        built = (self.recruitment, self.advice)
        later = [_ABOUT_ADVICE + warning for part in built if part for warning in part.warnings]
        # A fit that cannot be refitted is itself in doubt.
        later += [self.absent[key] for key in _UNTUNED if key in self.failed]
        every = (*self.job.warnings, *self.assessment.warnings, *later, *self.file_warnings)
        return list(dict.fromkeys(every))

    @property
    def further_warnings(self) -> list[Text]:
        """Those that no check states, for a page that lists the checks too."""
        return [one for one in self.warnings if all(one != c.message for c in self.checks)]

    @property
    def cautions(self) -> list[Text]:
        """The warnings, then the checks that were not passed."""
        return list(dict.fromkeys([*self.warnings, *further_cautions(self.checks)]))

    @property
    def scope(self) -> list[Text]:
        """What the intervals include and leave out, if there are any."""
        return [self.bootstrap.scope] if self.bootstrap else []

    def attempt(self, name: str, compute: Callable[[], _Found]) -> _Found | None:
        try:
            return compute()
        except XlvpaError as error:
            reasons = [problem.text for problem in error.problems]
            self.absent[name] = Text.join([_FAILED[name], *reasons], " ", "")
            self.failed.append(name)
            return None


def find(job: Job, steps: Steps = silent) -> Findings:
    """Do all that the data allow. Only a failure of the fit itself is raised."""
    found = Findings(study := Study(job, steps))
    refits = (
        ("bootstrap", "replicates", study.has_bootstrap),
        ("retrospective", "peels", study.has_retrospective),
    )
    for name, key, wanted in refits:
        if wanted:
            setattr(found, name, found.attempt(name, partial(getattr, study, name)))
        else:
            found.absent[name] = (_DECLINED if job.declines(key) else _UNTUNED)[name]
    found.checks = checks_of(study)
    request = found.project_request
    request.progress = steps(project.ANALYSIS.title)
    found.advice = advice = found.attempt("advice", lambda: project.advice_for(request))
    curve = (lambda: advice.recruitment) if advice else partial(recruitment_from, request)
    found.recruitment = found.attempt("recruitment", curve)
    found.per_recruit = found.attempt(
        "per_recruit", lambda: per_recruit.result_for(request_on(study, per_recruit.ANALYSIS))
    )
    return found
