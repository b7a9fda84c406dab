"""Arrays that carry their derivatives, so that a last-year rule is written only once."""

from dataclasses import dataclass
from typing import Any

from xlvpa.core.arrays import Floats


@dataclass(frozen=True)
class Dual:
    """A `value` and its derivatives, which `change` holds along one more axis at the front.

    Give axes as negative numbers, so that they mean the same in both arrays.
    """

    value: Floats
    change: Floats

    def __getitem__(self, key: tuple[Any, ...]) -> "Dual":
        return Dual(self.value[..., *key], self.change[..., *key])

    def __add__(self, other: "Dual | Floats | float") -> "Dual":
        if isinstance(other, Dual):
            return Dual(self.value + other.value, self.change + other.change)
        return Dual(self.value + other, self.change)

    def __mul__(self, factor: Floats) -> "Dual":
        return Dual(self.value * factor, self.change * factor)

    def __truediv__(self, other: "Dual") -> "Dual":
        quotient = self.value / other.value
        return Dual(quotient, (self.change - quotient * other.change) / other.value)

    def sum(self, axis: int, keepdims: bool = False) -> "Dual":
        value = self.value.sum(axis=axis, keepdims=keepdims)
        return Dual(value, self.change.sum(axis=axis, keepdims=keepdims))
