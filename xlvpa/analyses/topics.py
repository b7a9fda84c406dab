"""The analyses by topic, in the order of the ribbon and the help."""

from importlib import import_module
from typing import Any

from xlvpa.core.text import Text

#: The commands of each topic. `analyses/TOPIC/COMMAND.py` declares each, as `ANALYSIS`.
TOPICS = {
    "advice": ("recruit", "msy", "per_recruit", "project", "adopt"),
    "ageing": (
        *("age_key", "grades", "age_samples", "reading_error", "draw_catch"),
        *("marginal_growth", "back_length"),
    ),
    "cpue": ("cpue",),
    "biology": ("growth", "allometry", "maturity", "gonad_index"),
    "lengths": ("length_ages", "length_vpa", "depletion"),
    "models": (
        *("catch_curve", "split_stock", "compare", "matrix_model"),
        *("sensitivity", "separable", "profile", "jackknife"),
    ),
}
TOPIC_TITLES = {
    "advice": Text("Reference points and ABC", "管理基準値と ABC"),
    "ageing": Text("Ages and catch at age", "年齢査定と年齢別漁獲尾数"),
    "cpue": Text("Making indices", "資源量指標値の作成"),
    "biology": Text("Growth and maturity", "成長と成熟"),
    "lengths": Text("Stocks without ages", "年齢査定のない資源"),
    "models": Text("Diagnostics and other models", "診断とその他のモデル"),
}
TOPIC_OF = {command: topic for topic, commands in TOPICS.items() for command in commands}
COMMANDS = tuple(TOPIC_OF)


def declaration(command: str) -> Any:
    """An `Analysis` imports its mathematics only when it runs, so this is quick."""
    return import_module(f"xlvpa.analyses.{TOPIC_OF[command]}.{command}").ANALYSIS
