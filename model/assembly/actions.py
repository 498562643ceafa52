"""The tables that describe a joint's loads and supports."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field, model_validator

from shelljoint.model.assembly.parts import Point
from shelljoint.model.assembly.tables import Table
from shelljoint.model.fe import Floats
from shelljoint.model.params import Conflict, Length
from shelljoint.model.sections.tubes import Force, Moment

Movement = Literal["x", "y", "z", "rx", "ry", "rz"]
MOVEMENTS: tuple[Movement, ...] = ("x", "y", "z", "rx", "ry", "rz")
COMPONENTS = ("N", "Vy", "Vz", "Mx", "My", "Mz")
_KINDS_OF_SUPPORT = {"fixed": MOVEMENTS, "pinned": MOVEMENTS[:3]}


class Placed(Table):
    """Something that acts on a member's end, or on the edge or face of a part that is nearest to `at`."""

    on: str | None = None  # the end or the part, if the table is not named after it
    at: Point | None = None
    width: Length | None = None  # of the patch round `at`


class Load(Placed):
    """What the rest of a member applies to the joint, in its own axes; or a load on a part, in the joint's axes.

    Units are N and N·mm, and tension is positive.

    Example:
        >>> shelljoint.Load(N="-250 kN", Mz="5 kNm").N
        -250000.0
    """

    N: Annotated[Force, "N"] = 0.0
    Vy: Annotated[Force, "N"] = 0.0
    Vz: Annotated[Force, "N"] = 0.0
    Mx: Annotated[Moment, "Nmm"] = 0.0
    My: Annotated[Moment, "Nmm"] = 0.0
    Mz: Annotated[Moment, "Nmm"] = 0.0
    force: Annotated[tuple[Force, Force, Force] | None, "N"] = None
    moment: Annotated[tuple[Moment, Moment, Moment] | None, "Nmm"] = None

    @property
    def is_on_a_part(self) -> bool:
        return self.force is not None or self.moment is not None

    @property
    def components(self) -> Floats:
        """The three forces and the three moments."""
        if self.is_on_a_part:
            return np.array([*(self.force or (0, 0, 0)), *(self.moment or (0, 0, 0))], dtype=float)
        return np.array([getattr(self, name) for name in COMPONENTS])

    @model_validator(mode="before")
    @classmethod
    def _refuse_unquoted_ends(cls, data: Any) -> Any:
        return _refusing_unquoted_ends(data)

    def problems(self) -> Iterator[Conflict]:
        if self.is_on_a_part and (given := [name for name in COMPONENTS if getattr(self, name)]):
            yield Conflict(given[0], "it acts at a member's end, and force and moment on a part; give each its table")
        if self.is_on_a_part and self.at is None:
            yield Conflict("at", "it is missing; give the point at which the load acts")
        if not self.is_on_a_part and (self.at or self.width):
            yield Conflict("at" if self.at else "width", "it goes with force or moment, which load a part")


class LoadCase(dict[str, Load]):
    """The loads that act together, by the end or the part on which each acts. A plain dict serves as well.

    Example:
        >>> case = shelljoint.LoadCase({"chord.end": shelljoint.Load(N="400 kN")}, d1=shelljoint.Load(N="-250 kN"))
        >>> list(case)
        ['chord.end', 'd1']
    """


class Support(Placed):
    """The movements that are held: at a member's end in its own axes, and on a part in the joint's.

    Example:
        >>> shelljoint.Support(holds=["y", "z"]).holds
        ('y', 'z')
    """

    holds: tuple[Movement, ...] = ()
    springs: dict[Movement, Annotated[float, Field(gt=0, le=1e18)]] = Field(default={})  # N/mm, and N·mm/rad

    def problems(self) -> Iterator[Conflict]:
        if not self.holds and not self.springs:
            yield Conflict("holds", 'it is missing; give "fixed", "pinned", or a list such as ["y", "z", "rx"]')
        if both := sorted(self.springs.keys() & set(self.holds)):
            yield Conflict("springs", f'"{both[0]}" is held rigidly too; remove it from one of them')

    @model_validator(mode="before")
    @classmethod
    def _spell_out(cls, data: Any) -> Any:
        tables = {"holds": data} if isinstance(data, str) else _refusing_unquoted_ends(data)
        if isinstance(tables, Mapping) and isinstance(word := tables.get("holds"), str):
            if word not in _KINDS_OF_SUPPORT:
                raise ValueError('must be "fixed", "pinned", or a list such as { holds = ["y", "z", "rx"] }')
            return {**tables, "holds": _KINDS_OF_SUPPORT[word]}
        return tables


def _refusing_unquoted_ends(data: Any) -> Any:
    if isinstance(data, Mapping) and (ends := data.keys() & {"start", "end"}):
        raise ValueError(f'put the name of a member\'s end in quotes, as in "chord.{min(ends)}"')
    return data
