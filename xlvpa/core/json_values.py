"""Results as the values that JSON has."""

import math
from collections.abc import Mapping
from typing import Any


def jsonable(value: Any) -> Any:
    # numpy is not imported here, so that `doctor` starts where numpy does not.
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): jsonable(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [jsonable(item) for item in value]
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if value is None or isinstance(value, int | str) else str(value)
