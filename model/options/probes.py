"""The tables that say where a result is read: a gauge at a point, or a path along a wall."""

import re
from collections.abc import Iterator, Mapping
from typing import Annotated, Literal

from pydantic import Field

from shelljoint.model.params import Conflict, Direction, Params, Point, Turn

Face = Literal["outer", "inner", "middle", "+x", "-x", "+y", "-y", "+z", "-z"]

_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_-]{0,39}")  # it names a column or a file
_MOST = 200
_UNITS = {"strain": "microstrain", "stress": "MPa", "displacement": "mm"}


class OnAFace(Params):
    on: str  # the part
    face: Face
    angle: Turn = 0.0  # turns the wall's axes, anticlockwise as seen from outside
    direction: Direction | None = None  # or the first of them, in the joint's axes

    def problems(self) -> Iterator[Conflict]:
        if self.direction is not None and not any(self.direction):
            yield Conflict("direction", "it has no length")
        if self.direction and self.angle:
            yield Conflict("angle", "give it or direction, not both")


class Gauge(OnAFace):
    at: Point
    reads: Literal["strain", "stress", "displacement"] = "strain"
    length: Annotated[float, Field(ge=0, le=1000), "mm"] = 0.0  # over which it averages

    def column(self, name: str) -> str:
        return f"gauge_{name}_{_UNITS[self.reads]}"

    def problems(self) -> Iterator[Conflict]:
        yield from super().problems()
        for key in ("angle", "length"):
            if self.reads == "displacement" and getattr(self, key):
                yield Conflict(key, "a displacement is read at one point, outwards or along direction")


class WallPath(OnAFace):
    points: Annotated[tuple[Point, ...], Field(min_length=2, max_length=200)]
    count: Annotated[int, Field(ge=2, le=2000)] = 21
    # Where on the curve it is read, if not at the resistance. They are named after the columns of curve.csv.
    load_kN: Annotated[float, "kN"] | None = None
    moment_kNm: Annotated[float, "kNm"] | None = None
    load_factor: float | None = None
    displacement_mm: Annotated[float, "mm"] | None = None
    rotation_mrad: Annotated[float, "mrad"] | None = None

    @property
    def state(self) -> dict[str, float]:
        keys = "load_kN", "moment_kNm", "load_factor", "displacement_mm", "rotation_mrad"
        return {key: value for key in keys if (value := getattr(self, key)) is not None}

    def problems(self) -> Iterator[Conflict]:
        yield from super().problems()
        if len(set(self.points)) < 2:
            yield Conflict("points", "they are all at one place")
        if len(keys := list(self.state)) > 1:
            yield Conflict(keys[1], f"give it or {keys[0]}, not both")


def name_problems(table: str, named: Mapping[str, object]) -> Iterator[Conflict]:
    if len(named) > _MOST:
        yield Conflict(table, f"there are {len(named)}, and at most {_MOST} are allowed")
    folded = [name.casefold() for name in named]
    for place, name in enumerate(named):
        if not _NAME.fullmatch(name):
            rule = "a name has up to 40 letters from A to Z, digits, - and _, and starts with a letter or a digit"
            yield Conflict(table, f"{name[:50]!r} cannot be used; {rule}")
        elif folded[place] in folded[:place]:
            yield Conflict(table, f"{name!r} differs from another name only in its capitals")
