"""A history that loads, unloads and reloads."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated

from pydantic import Field

from shelljoint.model.params import Conflict, Params

_Turns = Annotated[tuple[float, ...], Field(min_length=1, max_length=20)]
_DEFORMATIONS = ("displacement_mm", "rotation_mrad")


@dataclass(frozen=True)
class Target:
    """Where one leg of a history ends."""

    value: float
    is_load: bool  # or else a deformation


class LoadHistory(Params):
    """The turning points of a history. Each key is named after a column of curve.csv, and only one may be given."""

    load_kN: Annotated[_Turns, "kN"] | None = None
    """The load at the end of each leg of the history. It cannot be negative."""
    moment_kNm: Annotated[_Turns, "kNm"] | None = None
    """The moment at the end of each leg of the history. It cannot be negative."""
    load_factor: _Turns | None = None
    """The load factor at the end of each leg of the history. It cannot be negative."""
    displacement_mm: Annotated[_Turns, "mm"] | None = None
    """Increasing displacements, after each of which the joint is unloaded to zero. Use these where the curve is flat,
    or beyond its peak."""
    rotation_mrad: Annotated[_Turns, "mrad"] | None = None
    """Increasing rotations, after each of which the joint is unloaded to zero. Use these where the curve is flat, or
    beyond its peak."""

    @property
    def given(self) -> dict[str, tuple[float, ...]]:
        return {key: values for key, values in self if values is not None}

    @property
    def targets(self) -> list[Target]:
        ((key, values),) = self.given.items()
        if key not in _DEFORMATIONS:
            return [Target(value, is_load=True) for value in values]
        targets = []
        for value in values:
            targets += [Target(value, is_load=False), Target(0.0, is_load=True)]
        return targets

    def problems(self) -> Iterator[Conflict]:
        if len(keys := list(self.given)) > 1:
            yield Conflict(keys[1], f"give it or {keys[0]}, not both")
        for key, values in self.given.items():
            if min(values) < 0:
                yield Conflict(key, "it cannot reverse, since the model's steel has no Bauschinger effect")
            elif key in _DEFORMATIONS and any(after <= before for before, after in pairwise((0, *values))):
                yield Conflict(key, "each must be above zero and above the last; the joint is unloaded after each")
            elif any(after == before for before, after in pairwise((0, *values))):
                yield Conflict(key, "each must differ from the load before it, and the first must not be zero")
