"""pyOpenVBA's model of Excel as pywin32 would present it, and values passed between the two."""

import re
from types import SimpleNamespace

from pyopenvba.exceptions import VBARuntimeError
from pyopenvba.interpreter import _values as vba
from pyopenvba.interpreter._inventory import members_of
from pyopenvba.interpreter._objects import VBAObject

from tests.addin.pywin32_stand_ins import ERROR_BASE, MISSING, RANGE_IID, ComError, Dispatch

_NO_SUCH_MACRO = 35
_NEED_ARGUMENTS = ("Range", "Item")
_CHART_TYPES = {
    **{"Chart": "Chart", "SeriesCollection": "SeriesCollection", "NewSeries": "Series"},
    **{"Format": "ChartFormat", "Line": "LineFormat", "Fill": "FillFormat", "Axes": "Axis"},
    **{"ForeColor": "ColorFormat", "ChartTitle": "ChartTitle", "AxisTitle": "AxisTitle"},
    **{"Characters": "Characters", "Font": "Font", "Legend": "Legend", "TickLabels": "TickLabels"},
    **{"DataLabels": "DataLabels", "LegendEntries": "LegendEntry", "PlotArea": "PlotArea"},
    "Interior": "Interior",
}


class DebugDialog(BaseException):
    """An error that a macro under Application.Run does not trap. It reaches no caller's handler."""


def to_python(value):
    if isinstance(value, VBAObject):
        return Com(value)
    if isinstance(value, vba.VBAArray):
        items = tuple(map(to_python, value.items))
        height = value.bounds[0][1] - value.bounds[0][0] + 1
        return items if value.dimensions == 1 else tuple(items[r::height] for r in range(height))
    if isinstance(value, vba.VBAErrorValue):
        return ERROR_BASE + value.number
    if isinstance(value, vba.VBADate):
        return value.to_datetime()
    if value is vba.MISSING:
        return MISSING
    if value is vba.EMPTY or value is vba.NOTHING:
        return None
    return int(value) if isinstance(value, vba.VBAInt) else value


def to_vba(value):
    if isinstance(value, Com):
        return value.inner
    if isinstance(value, list | tuple):
        if not isinstance(value[0], list | tuple):
            return vba.VBAArray([(0, len(value) - 1)], items=list(map(to_vba, value)))
        items = [to_vba(item) for column in zip(*value, strict=True) for item in column]
        return vba.VBAArray([(0, len(value) - 1), (0, len(value[0]) - 1)], items=items)
    assert type(value) in (str, float, int, bool, type(None)), f"COM cannot carry {value!r}"
    return (
        vba.EMPTY if value is None else vba.VBAInt(value, "Long") if type(value) is int else value
    )


class Com(Dispatch):
    def __init__(self, inner):
        vars(self)["inner"] = inner

    @property
    def _oleobj_(self):
        kind = SimpleNamespace(iid=RANGE_IID if self.inner.vba_type_name == "Range" else None)
        return SimpleNamespace(GetTypeInfo=lambda: SimpleNamespace(GetTypeAttr=lambda: kind))

    def _call(self, name, arguments=(), named=None):
        named = {key: to_vba(value) for key, value in (named or {}).items()}
        try:
            return to_python(self.inner.vba_get(name, list(map(to_vba, arguments)), named))
        except VBARuntimeError as error:
            if name == "Run" and error.number != _NO_SUCH_MACRO:
                raise DebugDialog(f"{error} in {error.where}") from error
            raise ComError(f"{name}: {error} in {error.where}") from error

    def __getattr__(self, name):
        if name.startswith("_"):
            raise AttributeError(name)
        if name == "Run":
            return lambda macro, *rest: self._call(name, [re.sub(".*!", "", macro), *rest])
        spec = self.inner.vba_member(name)
        if spec and (spec.kind == "method" or name in _NEED_ARGUMENTS):
            return lambda *arguments, **named: self._call(name, arguments, named)
        return self._call(name)

    def __setattr__(self, name, value):
        self.inner.vba_set(name, to_vba(value))

    def __call__(self, *arguments):
        return self._call("Item", arguments)

    def __iter__(self):
        return map(to_python, self.inner.vba_iterate())


class ChartPart(VBAObject):
    """pyOpenVBA has no charts. This keeps what is set, if Excel's type library has the member."""

    def __init__(self, kind):
        self.vba_type_name, self.set, self.parts, self.items = kind, {}, {}, []

    def _check(self, name):
        known = members_of(self.vba_type_name, "excel")
        assert not known or name.lower() in known, f"{self.vba_type_name} has no {name}"

    def vba_get(self, name, args=(), named=None):
        self._check(name)
        if name in self.set or name == "Count":
            return self.set.get(name, vba.VBAInt(len(self.items), "Long"))
        if name == "Add":
            self.items.append(args)
            return ChartPart(self.vba_type_name.removesuffix("s"))
        if name == "Delete":
            self.set["deleted"] = True
            return vba.EMPTY
        if name == "NewSeries":
            self.items.append(ChartPart("Series"))
            return self.items[-1]
        return self.parts.setdefault((name, *map(int, args)), ChartPart(_CHART_TYPES[name]))

    def vba_set(self, name, value, args=(), named=None, *, by_ref=False):
        self._check(name)
        self.set[name] = value


class ChartFrames(ChartPart):
    def __init__(self):
        super().__init__("ChartObjects")

    def vba_get(self, name, args=(), named=None):
        if name != "Add":
            return super().vba_get(name, args, named)
        self.items.append(_Frame(self))
        self.items[-1].set |= dict(zip(("Left", "Top", "Width", "Height"), args, strict=False))
        return self.items[-1]

    def find(self, key):
        if isinstance(key, str):
            return next(frame for frame in self.items if frame.set["Name"] == key)
        return self.items[int(key) - 1]


class _Frame(ChartPart):
    def __init__(self, frames):
        super().__init__("ChartObject")
        self._frames = frames

    def vba_get(self, name, args=(), named=None):
        if name != "Delete":
            return super().vba_get(name, args, named)
        self._frames.items.remove(self)
        return vba.EMPTY
