"""Virtual Population Analysis for fisheries scientists who work in spreadsheets.

The names here and in `xlvpa.toolbox` are public. Every other module may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from xlvpa.core.errors import EstimationError, InputError, XlvpaError
from xlvpa.core.text import Text, speaking
from xlvpa.core.version import __version__

if TYPE_CHECKING:
    from xlvpa.api import read, run, run_assessment
    from xlvpa.core.settings import Settings
    from xlvpa.core.stock import Index, Stock
    from xlvpa.vpa.assessment import assess
    from xlvpa.vpa.bootstrap import bootstrap
    from xlvpa.vpa.fitting import fit
    from xlvpa.vpa.results import Assessment, Bootstrap, Fit, Retrospective
    from xlvpa.vpa.retrospective import retrospective

__all__ = [
    "Assessment",
    "Bootstrap",
    "EstimationError",
    "Fit",
    "Index",
    "InputError",
    "Retrospective",
    "Settings",
    "Stock",
    "Text",
    "XlvpaError",
    "__version__",
    "assess",
    "bootstrap",
    "fit",
    "read",
    "retrospective",
    "run",
    "run_assessment",
    "speaking",
]

# Loaded on first use, so that `xlvpa doctor` still starts where numpy does not.
_HOMES = {
    "api": ("read", "run", "run_assessment"),
    "core.settings": ("Settings",),
    "core.stock": ("Index", "Stock"),
    "vpa.assessment": ("assess",),
    "vpa.bootstrap": ("bootstrap",),
    "vpa.fitting": ("fit",),
    "vpa.results": ("Assessment", "Bootstrap", "Fit", "Retrospective"),
    "vpa.retrospective": ("retrospective",),
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"xlvpa.{module}"), name)
    raise AttributeError(f"module 'xlvpa' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
