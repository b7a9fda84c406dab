"""The list of analyses, in the order of the ribbon and the help."""

from xlvpa.analyses.declaration import Analysis

ANALYSES: tuple[Analysis, ...] = ()
