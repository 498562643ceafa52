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

    on: str | None = None
    """The member's end or the part on which this acts. By default it is the name of this table. Give it to put a second
    load or support on one part."""
    at: Point | None = None
    """The point `[x, y, z]`, in the joint's axes, at which this acts on a part. A load on a part needs it. Without it,
    a support on a plate bears on the plate's free face."""
    width: Length | None = None
    """The size of the patch round `at` over which this is spread. By default the patch is a plate's whole edge or face,
    or on a member a square as wide as the section."""


class Load(Placed):
    """What the rest of a member applies to the joint, in its own axes; or a load on a part, in the joint's axes.

    Units are N and N·mm, and tension is positive.

    Example:
        >>> shelljoint.Load(N="-250 kN", Mz="5 kNm").N
        -250000.0
    """

    N: Annotated[Force, "N"] = 0.0
    """The axial force at a member's end. Tension is positive."""
    Vy: Annotated[Force, "N"] = 0.0
    """The shear force along the end's y, which is in the member's plane."""
    Vz: Annotated[Force, "N"] = 0.0
    """The shear force along the end's z, which is normal to the member's plane."""
    Mx: Annotated[Moment, "Nmm"] = 0.0
    """The torsional moment about the end's x, which points away from the node."""
    My: Annotated[Moment, "Nmm"] = 0.0
    """The out-of-plane bending moment, about the end's y."""
    Mz: Annotated[Moment, "Nmm"] = 0.0
    """The in-plane bending moment, about the end's z. In the x-y plane, anticlockwise is positive."""
    force: Annotated[tuple[Force, Force, Force] | None, "N"] = None
    """A force `[x, y, z]` on a part, in the joint's axes, acting at the point `at`."""
    moment: Annotated[tuple[Moment, Moment, Moment] | None, "Nmm"] = None
    """A moment `[x, y, z]` on a part, in the joint's axes, acting at the point `at`."""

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
    """The movements that are restrained: at a member's end in its own axes, and on a part in the joint's.

    Example:
        >>> shelljoint.Support(holds=["y", "z"]).holds
        ('y', 'z')
    """

    holds: tuple[Movement, ...] = ()
    """The movements that are restrained: a list of any of `"x"`, `"y"`, `"z"`, `"rx"`, `"ry"` and `"rz"`. `"fixed"`
    stands for all six, and `"pinned"` for the first three. A member's end uses its own axes, and a part the joint's."""
    springs: dict[Movement, Annotated[float, Field(gt=0, le=1e18)]] = Field(default={})
    """The stiffness against movements that are not in `holds`, in N/mm or N·mm/rad, as in `{ x = 130e3 }`."""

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
