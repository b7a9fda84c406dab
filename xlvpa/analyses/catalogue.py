"""The declaration of every analysis. `topics.declaration` loads just one."""

from xlvpa.analyses.declaration import Analysis
from xlvpa.analyses.topics import COMMANDS, declaration

ANALYSES: tuple[Analysis, ...] = tuple(map(declaration, COMMANDS))
