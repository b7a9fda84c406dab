"""The projection of the VPA under the control rule or a constant F, with its ABC."""

from xlvpa.analyses.advice.options import OPTIONS
from xlvpa.analyses.advice.releases import RELEASE
from xlvpa.analyses.declaration import Analysis, CellFunction, Request
from xlvpa.analyses.outcome import Outcome
from xlvpa.core import terms
from xlvpa.core.text import Text


def run(request: Request) -> Outcome:
    # Every workbook has this analysis's options, and reading them must not load the projection.
    from xlvpa.analyses.advice.project_outcome import advice_for, outcome_of

    return outcome_of(advice_for(request))


ANALYSIS = Analysis(
    command="project",
    title=Text("Projection and ABC", "将来予測と ABC"),
    help=Text(
        "Project the VPA under Japan's control rule or a constant F, and give the ABC, the "
        "probability of reaching the target and the Kobe status.",
        "漁獲管理規則または一定の F で将来予測を行い、ABC、目標達成確率、神戸プロットを求めます。",
    ),
    result_sheet="ProjectionResult",
    further_inputs=(RELEASE,),
    inherits=("msy", "recruit", "per_recruit"),
    options=OPTIONS["project"],
    functions=(
        CellFunction(
            "VPA_ABC",
            Text("The allowable biological catch.", "生物学的許容漁獲量（ABC）を返します。")
            + terms.UNIT_OF_WEIGHTS,
            "ABC",
            ("beta", "constant_f"),
        ),
        CellFunction(
            "VPA_PROJECT",
            Text(
                "Projected spawning biomass, catch and probability above target, by year.",
                "将来の親魚量、漁獲量、目標を上回る確率を年別に返します。",
            )
            + terms.UNIT_OF_WEIGHTS,
            "projection",
            ("beta", "constant_f"),
        ),
        CellFunction(
            "VPA_KOBE",
            Text(
                "Spawning biomass over its target, and F over Fmsy, by year.",
                "年別の 親魚量 / 目標 と F / Fmsy を返します。",
            ),
            "kobe",
        ),
    ),
    run=run,
)
