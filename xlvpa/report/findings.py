"""Everything that a report shows, with the reason for whatever the data do not allow."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar

from xlvpa.analyses.advice import per_recruit as per_recruit_analysis
from xlvpa.analyses.advice import project
from xlvpa.analyses.advice.reference_inputs import (
    AVERAGE_OPTIONS,
    PAIR_OPTIONS,
    chosen,
    recruitment_of,
)
from xlvpa.analyses.advice.releases import releases_in
from xlvpa.analyses.request import options_for
from xlvpa.core.errors import XlvpaError
from xlvpa.core.stock import FEWEST_YEARS
from xlvpa.core.text import Text
from xlvpa.methods.advice.catch_advice import Advice
from xlvpa.methods.advice.kobe import Kobe, kobe
from xlvpa.methods.advice.per_recruit import PerRecruit, per_recruit
from xlvpa.methods.advice.recruitment.pairs import pairs_of
from xlvpa.methods.advice.recruitment.result import Recruitment
from xlvpa.methods.advice.schedule import schedule_of
from xlvpa.vpa.bootstrap import bootstrap
from xlvpa.vpa.randomness import new_seed
from xlvpa.vpa.results import Assessment, Bootstrap, Fit, Progress, Retrospective
from xlvpa.vpa.retrospective import retrospective
from xlvpa.workbook.inputs.job import Job
from xlvpa.workbook.results.pages import all_warnings

_PEELS = 4
_Found = TypeVar("_Found")


@dataclass
class Findings:
    job: Job
    #: What the input asked for. `bootstrap` and `retrospective` may be the report's own.
    asked: Assessment
    seed: int
    bootstrap: Bootstrap | None = None
    retrospective: Retrospective | None = None
    per_recruit: PerRecruit | None = None
    recruitment: Recruitment | None = None
    advice: Advice | None = None
    kobe: Kobe | None = None
    #: Why a part is None, by its name.
    absent: dict[str, Text] = field(default_factory=dict)

    @property
    def fit(self) -> Fit:
        return self.asked.fit

    @property
    def warnings(self) -> list[Text]:
        refits, built = (self.bootstrap, self.retrospective), (self.recruitment, self.advice)
        later = [warning for part in refits if part for warning in part.warnings]
        later += [_ABOUT_ADVICE + warning for part in built if part for warning in part.warnings]
        if self.fit.tuned:
            # A tuned fit that cannot be refitted is itself in doubt.
            later += [self.absent[key] for key in _REFITS if key in self.absent]
        return list(dict.fromkeys([*all_warnings(self.job, self.asked), *later]))

    @property
    def scope(self) -> list[Text]:
        """What the intervals include and leave out, if there are any."""
        return [self.bootstrap.scope] if self.bootstrap else []

    def attempt(self, name: str, find: Callable[[], _Found]) -> _Found | None:
        try:
            return find()
        except XlvpaError as error:
            reasons = [problem.text for problem in error.problems]
            self.absent[name] = Text.join([_REFITS.get(name, _NOT_GIVEN), *reasons], " ", "")
            return None


_ABOUT_ADVICE = Text("On recruitment and reference points: ", "再生産関係・管理基準値について: ")
_NOT_GIVEN = Text("This cannot be given.", "この項目は計算できません。")
_REFITS = {
    "bootstrap": Text("There are no intervals.", "信頼区間は求められませんでした。"),
    "retrospective": Text(
        "There is no retrospective.", "レトロスペクティブ解析はできませんでした。"
    ),
}
_UNTUNED = {
    "bootstrap": Text(
        "There are no intervals, since this VPA is not tuned to an index and catch_cv is not set.",
        "指標値でチューニングしておらず、catch_cv の指定もないため、信頼区間はありません。",
    ),
    "retrospective": Text(
        "This was not run, since the VPA is not tuned. The setting peels asks for it.",
        "チューニングしていないため、実行していません。設定 peels を指定すると実行します。",
    ),
}


def find(job: Job, asked: Assessment, progress: Progress | None = None) -> Findings:
    fit, keys = asked.fit, job.analysis_keys
    seed = new_seed() if asked.settings.seed is None else asked.settings.seed
    found = Findings(job, asked, seed, asked.bootstrap, asked.retrospective)
    if fit.tuned or fit.settings.draws_catch:
        found.bootstrap = asked.bootstrap or found.attempt(
            "bootstrap", lambda: bootstrap(fit, seed=seed, progress=progress)
        )
    if fit.tuned:
        peels = max(min(_PEELS, len(fit.years) - max(FEWEST_YEARS, fit.settings.back_years + 1)), 1)
        found.retrospective = asked.retrospective or found.attempt(
            "retrospective", lambda: retrospective(fit, peels)
        )
    else:
        found.absent = _UNTUNED | found.absent
    for_curves, for_advice = (
        options_for(x.ANALYSIS, keys) for x in (per_recruit_analysis, project)
    )
    found.per_recruit = found.attempt("per_recruit", lambda: _per_recruit(job, fit, for_curves))
    found.recruitment = found.attempt(
        "recruitment", lambda: recruitment_of(fit, for_advice, releases_in(job.book))
    )
    # Only a bootstrap that was asked for, so that the ABC is that of `xlvpa project`.
    found.advice = advice = found.attempt(
        "advice",
        lambda: project.advice_from(
            fit,
            asked.bootstrap,
            for_advice,
            seed,
            releases=releases_in(job.book),
            progress=progress,
        ),
    )
    if advice and advice.kobe:
        levels = advice.levels
        found.kobe = kobe(fit, advice.at_msy, levels.Fmsy, levels.target, found.bootstrap)
    return found


def _per_recruit(job: Job, fit: Fit, options: Mapping[str, Any]) -> PerRecruit:
    schedule = schedule_of(fit, **chosen(options, AVERAGE_OPTIONS))
    return per_recruit(
        schedule.shifted(options["shift"]),
        percent_spr=options["percent_spr"],
        from_age=options["from_age"],
        pairs=pairs_of(fit, **chosen(options, PAIR_OPTIONS), releases=releases_in(job.book))
        if schedule.spawns
        else None,
    )
