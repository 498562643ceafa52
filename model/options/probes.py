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
    on: str
    """The part to read, by the name that it has in the picture of the mesh. The error for an unknown name lists the
    parts."""
    face: Face
    """The surface to read: the `outer` or the `inner` face, or `middle` for the mean through the thickness. `+x`, `-x`,
    `+y`, `-y`, `+z` or `-z` chooses the face whose normal points that way."""
    angle: Turn = 0.0
    """The rotation of the wall's axes, anticlockwise as seen from outside. On a tube, 0 is the axial direction and 90
    is the hoop direction."""
    direction: Direction | None = None
    """The first axis of the reading as `[x, y, z]` in the model's axes, in place of `angle`. It is projected on to the
    face."""

    def problems(self) -> Iterator[Conflict]:
        if self.direction is not None and not any(self.direction):
            yield Conflict("direction", "it has no length")
        if self.direction and self.angle:
            yield Conflict("angle", "give it or direction, not both")


class Gauge(OnAFace):
    at: Point
    """The position of the gauge as `[x, y, z]` in the model's axes. It is moved to the nearest point of the face."""
    reads: Literal["strain", "stress", "displacement"] = "strain"
    """What the gauge measures. `strain` and `stress` are read along the first axis. `displacement` is read along the
    outward normal, or along `direction` if that is given."""
    length: Annotated[float, Field(ge=0, le=1000), "mm"] = 0.0
    """The gauge length, over which a strain or a stress is averaged."""

    def column(self, name: str) -> str:
        return f"gauge_{name}_{_UNITS[self.reads]}"

    def problems(self) -> Iterator[Conflict]:
        yield from super().problems()
        for key in ("angle", "length"):
            if self.reads == "displacement" and getattr(self, key):
                yield Conflict(key, "a displacement is read at one point, outwards or along direction")


class WallPath(OnAFace):
    points: Annotated[tuple[Point, ...], Field(min_length=2, max_length=200)]
    """Two or more points as `[x, y, z]` in the model's axes. The straight lines between them are projected on to the
    face, so one point every quarter turn is enough to go round a tube."""
    count: Annotated[int, Field(ge=2, le=2000)] = 21
    """The number of readings along the path, which are the rows of its file."""
    load_kN: Annotated[float, "kN"] | None = None
    """The path is read where the curve first reaches this load. By default, it is read at the resistance."""
    moment_kNm: Annotated[float, "kNm"] | None = None
    """The path is read where the curve first reaches this moment. By default, it is read at the resistance."""
    load_factor: float | None = None
    """The path is read where the curve first reaches this load factor. By default, it is read at the resistance."""
    displacement_mm: Annotated[float, "mm"] | None = None
    """The path is read where the curve first reaches this displacement. By default, it is read at the resistance."""
    rotation_mrad: Annotated[float, "mrad"] | None = None
    """The path is read where the curve first reaches this rotation. By default, it is read at the resistance."""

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
