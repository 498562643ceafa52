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
    """Its keys are named after the columns of curve.csv, and it has one of them."""

    load_kN: Annotated[_Turns, "kN"] | None = None
    moment_kNm: Annotated[_Turns, "kNm"] | None = None
    load_factor: _Turns | None = None
    displacement_mm: Annotated[_Turns, "mm"] | None = None  # it unloads after each
    rotation_mrad: Annotated[_Turns, "mrad"] | None = None

    @property
    def given(self) -> dict[str, tuple[float, ...]]:
        return {key: values for key, values in self if values is not None}

    @property
    def targets(self) -> list[Target]:
        ((key, values),) = self.given.items()
        if key in _DEFORMATIONS:
            return [target for value in values for target in (Target(value, False), Target(0.0, True))]
        return [Target(value, True) for value in values]

    def problems(self) -> Iterator[Conflict]:
        if len(keys := list(self.given)) > 1:
            yield Conflict(keys[1], f"give it or {keys[0]}, not both")
        for key, values in self.given.items():
            if min(values) < 0:
                yield Conflict(key, "it cannot reverse, since the model's steel has no Bauschinger effect")
            elif key in _DEFORMATIONS and any(after <= before for before, after in pairwise((0, *values))):
                yield Conflict(key, "each must be above zero and above the last; the joint is unloaded after each")
            elif any(after == before for before, after in pairwise((0, *values))):
                yield Conflict(key, "each must differ from the last, and the first from zero")
