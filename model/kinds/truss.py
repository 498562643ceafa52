"""The case file of a whole truss: the files of a frame program, and what they do not say."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field

from shelljoint.model.fastenings.brace_weld import Weld
from shelljoint.model.options.solvable import MeshOptions
from shelljoint.model.params import Case, Conflict, Length, NonNegative, Params, Strength, Thickness, Turn
from shelljoint.model.sections.tube_properties import Finish
from shelljoint.model.sections.tubes import PartialFactor

FILE_KEYS = ("model", "nodes", "members", "forces", "loads")
MOVEMENTS = ("x", "y", "z", "rx", "ry", "rz")

Convention = Literal["joint", "right-handed", "sap2000", "saf", "staad"]


def _as_names(value: Any) -> Any:
    """A frame program often numbers its nodes, and one name needs no list."""
    names = value if isinstance(value, tuple) else (value,)
    return tuple(str(name) if type(name) is int else name for name in names)


def _as_movements(value: Any) -> Any:
    return {"pinned": MOVEMENTS[:3], "fixed": MOVEMENTS}.get(value, value) if isinstance(value, str) else value


def _as_supports(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: tuple(held) if isinstance(held, list) else held for name, held in value.items()}
    return dict.fromkeys(_as_names(value), "pinned")


Names = Annotated[tuple[str, ...], BeforeValidator(_as_names)]
Held = Annotated[tuple[Literal["x", "y", "z", "rx", "ry", "rz"], ...], BeforeValidator(_as_movements)]
Gap = Annotated[float, Field(ge=-2000, le=2000), "mm"]


class Strengths(Params):
    yield_stress: Annotated[Strength, Field(alias="fy")]
    tensile_strength: Annotated[Strength | None, Field(alias="fu"), "MPa"] = None


class MemberData(Params):
    """What replaces the export's own for some members."""

    profile: Annotated[str | None, Field(alias="section")] = None  # a name from the catalogue
    steel: str | None = None  # a grade, or a name in [steels]
    roll: Turn = 0.0  # turns the member's axes about its length, with its section and its forces


class JointDetails(Params):
    """How the joints are made. The case gives these once for all nodes, and again for single ones."""

    weld: Weld | None = None  # of every brace
    gap: Gap | None = None  # between neighbouring braces; negative for an overlap
    least_gap: Annotated[NonNegative | None, "mm"] = None  # braces that are nearer are moved apart
    cap: Thickness | None = None  # closes a chord that ends
    overhang: Annotated[NonNegative | None, "mm"] = None  # of such a chord, beyond the last brace's toe
    bearing: Length | None = None  # the length of chord over which a load or a reaction is spread
    secondary_moments: Literal["neglect", "keep"] | None = None  # neglect them where EN 1993-1-8, 5.1.5 allows

    def problems(self) -> Iterator[Conflict]:
        if self.gap is not None and self.least_gap is not None:
            yield Conflict("gap", "give it or least_gap, but not both")


class NodeDetails(JointDetails):
    chord: Names = ()  # the member that runs through the node, or both of its members
    overlapping: Names = ()  # braces that are cut to those that they meet

    def with_those_of(self, defaults: JointDetails) -> Self:
        given = {key: getattr(defaults, key) for key in JointDetails.model_fields if getattr(self, key) is None}
        if self.gap is not None or self.least_gap is not None:
            given |= {"gap": self.gap, "least_gap": self.least_gap}
        return self.model_copy(update=given)


class Truss(JointDetails, Case):
    kind: Literal["truss"] = "truss"
    model: Names = ()  # a SAF workbook, or SAP2000's tables in one or more files
    nodes: str | None = None
    members: str | None = None
    forces: str | None = None
    loads: str | None = None  # on the nodes; the frame is then analysed here
    braces: Literal["pinned", "rigid"] = "pinned"  # in that analysis
    convention: Convention | None = None  # of the axes and signs in `forces`
    up: Literal["y", "z"] | None = None  # the vertical axis of plain tables
    combinations: Names = ()  # only these are checked
    supports: Annotated[dict[str, Held], BeforeValidator(_as_supports)] = Field(default={})
    loaded: Names | None = None  # the only nodes that may carry a load
    material: str | None = None  # the grade of members whose own is not known
    steels: dict[str, str | Strengths] = Field(default={})  # by the export's names
    sections: dict[str, str] = Field(default={})  # the catalogue's names, by the export's
    finish: Finish | None = None  # of rectangular tubes whose names do not say
    member_data: dict[str, MemberData] = Field(default={})  # by a name, or a pattern such as "post*"
    joints: dict[str, NodeDetails] = Field(default={})
    gamma_M5: PartialFactor = 1.0
    gamma_FE: Annotated[float, Field(ge=1, le=3)] | None = None
    mesh: MeshOptions = MeshOptions()

    def details_at(self, node: str) -> NodeDetails:
        return self.joints.get(node, NodeDetails()).with_those_of(self)

    def problems(self) -> Iterator[Conflict]:
        yield from super().problems()
        if self.model and (self.nodes or self.members):
            yield Conflict("model", "give it, or the tables `nodes` and `members`, but not both")
        elif not self.model:
            cause = "it is missing; give the tables `nodes` and `members`, or an export as `model`"
            yield from (Conflict(key, cause) for key in ("nodes", "members") if not getattr(self, key))
            if not (self.forces or self.loads):
                yield Conflict("forces", "it is missing; give the members' forces, or the `loads` on the nodes")
        if self.convention and not self.forces:
            yield Conflict("convention", "it describes the table `forces`, which this case does not have")
