"""The declaration of each analysis that `topics` lists."""

from xlvpa.analyses.declaration import Analysis
from xlvpa.analyses.topics import COMMANDS as COMMANDS
from xlvpa.analyses.topics import declaration

#: Loaded when first used, since a run that checks one key needs only one analysis.
ANALYSES: tuple[Analysis, ...]


def analysis_named(command: str) -> Analysis:
    return declaration(command)


def __getattr__(name: str) -> tuple[Analysis, ...]:
    if name != "ANALYSES":
        raise AttributeError(name)
    return tuple(map(analysis_named, COMMANDS))
