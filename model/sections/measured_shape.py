"""The measured imperfections of a stub or a long column, at stations along it."""

from collections.abc import Iterator
from itertools import pairwise
from typing import TYPE_CHECKING, Annotated

import numpy as np
from pydantic import Field

from shelljoint.model.fe import Floats
from shelljoint.model.params import Conflict, Params

if TYPE_CHECKING:
    from shelljoint.model.kinds.stub import Stub

MAX_STATIONS = 5000

_Offsets = Annotated[tuple[float, ...], "mm"] | None
_OF_THE_AXIS = ("bow_x", "bow_y", "twist")
_UNMEASURED = 0.1  # of the length, at either end
_MOST_TWIST = 10.0  # degrees


class MeasuredShape(Params):
    z: Annotated[tuple[float, ...], Field(min_length=3, max_length=MAX_STATIONS), "mm"]
    """The distance of each station from the bottom end, in rising order. There must be at least three stations, and one
    within a tenth of the length of each end."""
    bow_x: _Offsets = None
    """The offset of the whole section along x at each station."""
    bow_y: _Offsets = None
    """The offset of the whole section along y at each station."""
    twist: Annotated[tuple[float, ...], "degrees"] | None = None
    """The rotation of the section at each station, positive from x towards y."""
    web_a: _Offsets = None
    """The offset of the middle of channel A's web from the line between its corners, positive away from the flanges."""
    web_b: _Offsets = None
    """As `web_a`, for channel B of a flange-to-web pair."""
    flange1_a: _Offsets = None
    """The offset of the tip of channel A's first flange, positive inwards."""
    flange2_a: _Offsets = None
    """The offset of the tip of channel A's second flange, positive inwards."""
    flange1_b: _Offsets = None
    """As `flange1_a`, for channel B of a back-to-back pair."""
    flange2_b: _Offsets = None
    """As `flange2_a`, for channel B."""

    @property
    def columns(self) -> dict[str, tuple[float, ...]]:
        """The columns that were measured, by name, without z."""
        return {name: values for name, values in self if name != "z" and values is not None}

    @property
    def moves_the_axis(self) -> bool:
        return any(name in _OF_THE_AXIS for name in self.columns)

    @property
    def widest_gap(self) -> float:
        return max(b - a for a, b in pairwise(self.z))

    def _between_stations(self, name: str, z: Floats) -> Floats:
        """Interpolate a column by Akima's curve, which unlike a spline does not overshoot beside a stray reading."""
        from scipy.interpolate import Akima1DInterpolator

        if name not in self.columns:
            return np.zeros_like(z)
        return np.asarray(Akima1DInterpolator(self.z, self.columns[name])(z, extrapolate=True))

    def of_wall(self, name: str, z: Floats) -> Floats:
        """Return a wall's offsets at `z`. They are constant beyond the first and the last station."""
        return self._between_stations(name, z.clip(self.z[0], self.z[-1]))

    def of_axis(self, name: str, z: Floats, length: float) -> Floats:
        """Return the bow or the twist from the straight line between the ends, which removes the rig's datum."""
        z, ends = z.clip(0, length), np.array([0.0, length])
        return self._between_stations(name, z) - np.interp(z, ends, self._between_stations(name, ends))

    def problems(self) -> Iterator[Conflict]:
        if not self.columns:
            yield Conflict("z", "nothing is measured at these stations")
        if any(b <= a for a, b in pairwise(self.z)):
            yield Conflict("z", "the stations must rise")
        for name, values in self.columns.items():
            if len(values) != len(self.z):
                yield Conflict(name, f"it has {len(values)} values for {len(self.z)} stations")

    def misfits(self, stub: "Stub") -> Iterator[str]:
        """Yield each reason why these measurements cannot belong to this member."""
        L = stub.length
        first, last = self.z[0], self.z[-1]
        if not (0 <= first <= _UNMEASURED * L and (1 - _UNMEASURED) * L <= last <= L):
            yield (
                f"z runs from {first:g} to {last:g} mm, but must lie within the length of {L:g}, and come within a "
                "tenth of it of both ends"
            )
            return
        for name, values in self.columns.items():
            if name in _OF_THE_AXIS:
                largest = np.abs(self.of_axis(name, np.array(self.z), L)).max()
                limit, unit = (_MOST_TWIST, "degrees") if name == "twist" else (L / 50, "mm")
            else:
                largest = max(map(abs, values))
                limit, unit = min(stub.channel.web, *stub.channel.flanges) / 4, "mm"
            if name not in (*_OF_THE_AXIS, *stub.free_walls()):
                yield f"{name}: " + (
                    "a single channel has no channel B"
                    if stub.arrangement == "single"
                    else "this wall lies on channel A's web and takes its shape, so give that as web_a"
                )
            elif largest > limit:
                yield f"{name} reaches {largest:.3g} {unit}, over the limit of {limit:.3g}; check its unit and datum"
