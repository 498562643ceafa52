"""The case file of any joint: `kind = "joint"`."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field

from shelljoint.model.assembly.actions import Load, Placed, Support
from shelljoint.model.assembly.bolted_names import bolted_name_problems
from shelljoint.model.assembly.bolted_parts import Bearing, BoltGroup, Concrete, EndPlate, Haunch
from shelljoint.model.assembly.gaps import placed_members
from shelljoint.model.assembly.layout import Layout, laid_out
from shelljoint.model.assembly.parts import Cap, Doubler, Member, Part, Plate, Stiffener
from shelljoint.model.assembly.ratios import first_part_ratios
from shelljoint.model.assembly.statics import load_problems, loading_of
from shelljoint.model.assembly.tables import Table
from shelljoint.model.assembly.walls import Weld
from shelljoint.model.fastenings.bolt import anchor_shear_factor
from shelljoint.model.fe import Floats
from shelljoint.model.materials import Material
from shelljoint.model.options.fatigue import Fatigue, JointAnalysis
from shelljoint.model.options.solvable import SolvableCase
from shelljoint.model.options.verifiable import VerifiableWelds
from shelljoint.model.params import Conflict, ConflictError, NonNegative, suggestion, unknown_materials
from shelljoint.model.planar.member_lengths import LengthFactors
from shelljoint.model.sections.tubes import PartialFactor

_TABLES = ("members", "plates", "caps", "doublers", "stiffeners", "end_plates", "haunches")
_CONNECTIONS = ("bolts", "bearings", "concrete")
_SHAPING = {*_TABLES, *_CONNECTIONS, "loads", "supports", "length_factors"}  # the keys on which the layout depends
_MOST_PARTS = 60
_NAME = re.compile(r"[^.\x00-\x1f]{1,40}")


class AssemblyAnalysis(JointAnalysis):
    analysis: Literal["collapse", "hot-spots", "stiffness"] = "collapse"  # type: ignore[assignment]
    """`"collapse"` raises the loads until the joint reaches its resistance. `"hot-spots"` gives the stresses at the
    weld toes, and the damage if there is a `[fatigue]` table. `"stiffness"` gives each brace's local stiffness."""


class Assembly(VerifiableWelds, SolvableCase, Table):
    """Any welded or bolted joint, with the keys of a case file of `kind = "joint"`. Units are N, mm, MPa and degrees.

    Example:
        >>> joint = shelljoint.Assembly(
        ...     material="S355",
        ...     members={
        ...         "chord": shelljoint.Member(section="SHS 150x6", through=True),
        ...         "post": shelljoint.Member(section="SHS 80x5", angle=90, on="chord", weld=6),
        ...     },
        ...     loads={"ULS": {"post": shelljoint.Load(N="-60 kN")}},
        ... )
        >>> [weld.name for weld in joint.welds]
        ['post to chord']
    """

    kind: Literal["joint"] = "joint"
    """The kind of case, which is `"joint"`."""
    material: str = "steel"
    """The steel of every part that names none: a grade such as `"S355"`, or the name of a `[materials]` table."""
    materials: dict[str, Material] = Field(default={})
    """The steels, each under a name by which the parts refer to it."""
    members: Annotated[dict[str, Member], Field(min_length=1)]
    """The tubes, I sections, cold-formed channels and flat bars. Give each a `section` or its dimensions. The start of
    the first member takes any load that is left over."""
    plates: dict[str, Plate] = Field(default={})
    """Flat plates of any outline, such as gussets and lugs. A plate's fillet runs along both faces and round its
    ends."""
    caps: dict[str, Cap] = Field(default={})
    """Plates that close the ends of members."""
    doublers: dict[str, Doubler] = Field(default={})
    """Plates that reinforce a tube's wall. A doubler has a fillet round its edge, whose leg is by default the lesser of
    its own thickness and the tube's. Within that weld it bears on the tube, but can lift off."""
    stiffeners: dict[str, Stiffener] = Field(default={})
    """Rings, diaphragms and ribs."""
    end_plates: dict[str, EndPlate] = Field(default={})
    """End plates and base plates. Each belongs to the member that is `on` it. Give the `weld` in that member's table,
    and not here."""
    haunches: dict[str, Haunch] = Field(default={})
    """Haunches, each a tapered web and a flange in the corner between a beam and its end plate."""
    bolts: dict[str, BoltGroup] = Field(default={})
    """Groups of equal bolts, or of anchors in concrete."""
    bearings: dict[str, Bearing] = Field(default={})
    """Pairs of parts that bear on one another, but can separate. Bolted parts, and an end plate and the part that it is
    `against`, do so without this table."""
    concrete: dict[str, Concrete] = Field(default={})
    """Blocks of concrete under base plates."""
    loads: dict[str, dict[str, Load]] = Field(default={})
    """Each `[loads.NAME]` is a load case, whose keys name the members' ends or the parts that are loaded. An end takes
    `N` to `Mz` in its own axes, and a part takes `force` and `moment`. Put a name with a dot in quotes, as in
    `"chord.end"`."""
    supports: dict[str, Support] = Field(default={})
    """Supports, each named after the member's end or the part that it restrains. `"fixed"` or `"pinned"` can stand in
    place of the table."""
    imperfection: Annotated[NonNegative | None, "mm"] = None
    """The amplitude of the lowest buckling mode, which is used as an imperfection, or 0 for none. By default only a
    joint that buckles early gets one: 1/200 of a member's size, or 1/100 of a plate's smaller dimension."""
    symmetry: bool = True
    """With `false`, the whole joint is modelled even where it is symmetric."""
    gamma_M5: PartialFactor = 1.0
    """The partial factor on the resistance of a welded joint, in `shelljoint check` and `shelljoint verify`. In
    `verify`, the walls take the larger of this and `gamma_M0`."""
    length_factors: LengthFactors = LengthFactors()
    """Factors on the member lengths that the program chooses."""
    load: AssemblyAnalysis | None = None
    """The type of analysis. The loads themselves are in `[loads]`."""
    fatigue: Fatigue | None = None
    """The stress ranges and the fatigue curve, from which a hot-spot analysis finds the damage."""

    @property
    def parts(self) -> dict[str, Part]:
        return {name: part for table in _TABLES for name, part in getattr(self, table).items()}

    @property
    def first_member(self) -> str:
        return next(iter(self.members))

    @property
    def layout(self) -> Layout:
        return _layout_of_this(_Identity(self))

    @property
    def welds(self) -> list[Weld]:
        return [joining.weld for joining in self.layout.joinings]

    def ratios(self) -> dict[str, float | None]:
        return first_part_ratios(self.members, self.plates, list(self.doublers))

    def table_of(self, part: str) -> str:
        return next(table for table in _TABLES if part in getattr(self, table))

    def steel_of(self, part: str) -> Material:
        return self.materials[self.parts[part].material or self.material]

    def member_at(self, end: str) -> str:
        return end.partition(".")[0]

    def member_on(self, plate: str) -> str:
        """Return the member to which an end plate belongs."""
        return next(name for name, member in self.members.items() if member.on[:1] == (plate,))

    def bolts_as_used(self, group: str) -> BoltGroup:
        """Return a bolt group's table, with the shear factor reduced to αbc if the bolts are anchors."""
        bolts = self.bolts[group]
        if not any(part in self.concrete for part in bolts.through):
            return bolts
        return bolts.model_copy(update={"shear_factor": min(bolts.shear_factor, anchor_shear_factor(bolts.fy))})

    @property
    def reads_stiffness(self) -> bool:
        return self.load is not None and self.load.analysis == "stiffness"

    @property
    def has_contact(self) -> bool:
        """Its parts are held by bolts or by bearing, so that even its elastic stiffness depends on what touches."""
        return bool(self.layout.bolting.pressings)

    def partner_of(self, member: str) -> str | None:
        """Return the member that this one continues, or that continues it."""
        continuing = (name for name, other in self.members.items() if other.continues == member)
        return self.members[member].continues or next(continuing, None)

    def capped_side(self, cap: Cap) -> int:
        """Return -1 for a cap at a member's start, or 1 at its far end. A free start is capped by default."""
        name, _, end = cap.on.partition(".")
        is_start_free = not (self.members[name].on or self.partner_of(name))
        return -1 if end == "start" or (not end and is_start_free) else 1

    def end_sides(self, member: str) -> dict[str, int]:
        """Return the ends at which a member goes on, each with 1 if it lies along the member's x, or else -1."""
        sides = {f"{member}.start": -1, f"{member}.end": 1} if self.members[member].through else {member: 1}
        capped = {self.capped_side(cap) for cap in self.caps.values() if self.member_at(cap.on) == member}
        return {name: side for name, side in sides.items() if side not in capped}

    @property
    def end_names(self) -> list[str]:
        return [name for member in self.members for name in self.end_sides(member)]

    def is_at_an_end(self, name: str, table: Placed) -> bool:
        return table.at is None and (table.on or name) in self.end_names

    @property
    def supported(self) -> dict[str, Support]:
        """The supports at members' ends, by the end."""
        return {table.on or name: table for name, table in self.supports.items() if self.is_at_an_end(name, table)}

    @property
    def _placed(self) -> Iterator[tuple[str, str, Placed]]:
        """The dotted key, the name and the table of each load and support."""
        yield from ((f"supports.{name}", name, table) for name, table in self.supports.items())
        for case, loads in self.loads.items():
            yield from ((f"loads.{case}.{name}", name, table) for name, table in loads.items())

    def points_on(self, part: str) -> list[Floats]:
        """Return where a part is loaded or supported."""
        places = (tuple(table.at) for _, name, table in self._placed if table.at and (table.on or name) == part)
        return [np.array(place) for place in dict.fromkeys(places)]

    @property
    def reach(self) -> float:
        """In mm, the largest coordinate that places any part."""
        keys = "offset", "origin", "outline", "start", "at", "height", "gap"
        values = [getattr(part, key, None) for part in self.parts.values() for key in keys]
        values += [plate.length for plate in self.plates.values()] + [pad.length for pad in self.doublers.values()]
        values += [haunch.length for haunch in self.haunches.values()]
        return max(float(np.abs(value).max()) for value in values if value is not None)

    @property
    def is_planar(self) -> bool:
        """Every member and every load lies in the x-y plane."""
        out_of_plane = [value for member in self.members.values() for value in (member.axes[0, 2], member.offset[2])]
        out_of_plane += [member.roll % 180 for member in self.members.values()]
        out_of_plane += [table.at[2] for _, _, table in self._placed if table.at]
        out_of_plane += [v for loads in self.loads.values() for load in loads.values() for v in load.components[2:5]]
        return not np.abs(out_of_plane).max() > 1e-9

    def resolved(self) -> Self:
        """Also give each brace that is placed by a gap the offset that follows from that gap."""
        return super().resolved().model_copy(update={"members": placed_members(self)})

    def problems(self) -> Iterator[Conflict]:
        used = {f"{self.table_of(name)}.{name}.material": part.material for name, part in self.parts.items()}
        is_default_used = None in used.values()
        if is_default_used and not self.materials:
            yield Conflict("material", 'it is missing; give a grade such as "S355", or a [materials.steel] table')
            return
        yield from unknown_materials(self.materials, used | {"material": self.material if is_default_used else None})
        found = list(self._name_problems()) or [*self._member_problems(), *self._target_problems()]
        if found:
            yield from found
            return
        try:
            yield from self._toe_problems()
            yield from load_problems(self, self.layout)
        except ConflictError as error:
            yield from error.args

    def _name_problems(self) -> Iterator[Conflict]:
        seen: dict[str, str] = {}
        for table in (*_TABLES, *_CONNECTIONS):
            for name in getattr(self, table):
                if not _NAME.fullmatch(name):
                    yield Conflict(table, f"a part's name has 1 to 40 characters and no dot, unlike {name[:50]!r}")
                elif seen.setdefault(name, table) != table:
                    yield Conflict(f"{table}.{name}", f"[{seen[name]}] has a part of this name too")
        if len(seen) > _MOST_PARTS:
            yield Conflict("members", f"a joint has at most {_MOST_PARTS} parts, and this has {len(seen)}")
        for name, part in self.parts.items():
            if not isinstance(part, EndPlate | Haunch):
                yield from self._host_problems(f"{self.table_of(name)}.{name}", name, part)
        yield from bolted_name_problems(self)

    def _host_problems(self, key: str, name: str, part: Any) -> Iterator[Conflict]:
        if isinstance(part, Cap):
            through = [member for member, table in self.members.items() if table.through]
            known = [member for member in self.members if member not in through]
            known += [f"{member}.{end}" for member in through for end in _BOTH]
        else:
            known = [other for other in self.parts if other != name]
        for host in [part.on] if isinstance(part.on, str) else part.on:
            if host not in known:
                yield Conflict(f"{key}.on", f'there is no "{host}" that it could be on; {suggestion(host, known)}')
        members = [other for other, table in self.members.items() if other != name and not table.through]
        if (other := getattr(part, "continues", None)) and other not in members:
            yield Conflict(
                f"{key}.continues", f'no other member "{other}" ends at the node; {suggestion(other, members)}'
            )
        braces = [other for other, table in self.members.items() if other != name and table.on]
        if (other := getattr(part, "beside", None)) and other not in braces:
            yield Conflict(f"{key}.beside", f'there is no other brace "{other}"; {suggestion(other, braces)}')

    def _member_problems(self) -> Iterator[Conflict]:
        capped = [(self.member_at(cap.on), self.capped_side(cap)) for cap in self.caps.values()]
        for name, member in self.members.items():
            key, partner = f"members.{name}", self.partner_of(name)
            if name != self.first_member and member.angle is None and member.direction is None:
                yield Conflict(f"{key}.angle", "it is missing; give it, or direction")
            has_a_start = member.through or member.on or partner or member.start is not None or (name, -1) in capped
            if not has_a_start:
                advice = "give through = true, or `on` for a brace, or `start` for a chord that ends"
                yield Conflict(key, f"nothing says where it starts; {advice}")
            if partner and (self.partner_of(partner) != name or member.start is not None):
                yield Conflict(key, f"it is joined end to end with {partner}, so it has no other start")
            is_capped_far = (name, 1) in capped or (member.through and (name, -1) in capped)
            if is_capped_far and member.length is None:
                yield Conflict(f"{key}.length", "it is missing, and places the cap")
            if member.start is not None and member.length and member.start >= member.length:
                yield Conflict(f"{key}.start", f"it must be less than the length, {member.length:g}")
        for name, cap in self.caps.items():
            if capped.count((self.member_at(cap.on), self.capped_side(cap))) > 1:
                yield Conflict(f"caps.{name}.on", "another cap is on this end")

    def _toe_problems(self) -> Iterator[Conflict]:
        for name, member in self.members.items():
            if member.hidden_toe == "unwelded" and not (member.on and self.layout.tubes_on(name)):
                yield Conflict(f"members.{name}.hidden_toe", "only a brace that another tube overlaps has one")

    def _target_problems(self) -> Iterator[Conflict]:
        for key, name, table in self._placed:
            target = table.on or name
            is_on_a_part = table.is_on_a_part if isinstance(table, Load) else table.at is not None
            if isinstance(table, Support) and target in self.parts and target not in self.members:
                continue
            known = list(self.parts) if is_on_a_part else self.end_names
            if target not in known:
                what = "part" if is_on_a_part else "end at which a member goes on"
                yield _at_key(key, name, f'"{target}" is no {what}; {suggestion(target, known)}')

    def _guide_problems(self) -> Iterator[Conflict]:
        """Refuse out-of-plane loads on a guided brace: the guide would take their moment away from the joint."""
        for end in (end for end in self.layout.ends.values() if self.members[end.member].guided):
            for loading in (loading_of(self, name) for name in self.loads):
                _, _, Vz, _, My, _ = loading.at_ends[end.name].about(end.origin).along(end.axes)
                if abs(Vz) + abs(My) / loading.arm > 1e-6 * loading.scale:
                    yield Conflict(f"members.{end.member}.guided", f"load case {loading.name} gives it a Vz or an My")

    def solving_problems(self) -> Iterator[Conflict]:
        if not self.loads and not self.reads_hot_spots:  # which can give the braces' factors alone
            yield Conflict("loads", "there is no load to resist; add a table such as [loads.ULS1]")
        elif self.loads and not any(loading_of(self, name).scale for name in self.loads):
            yield Conflict("loads", "every load is zero, or goes straight into a support or the first member's start")
        yield from self._guide_problems()
        if self.reads_hot_spots and self.has_contact:
            yield Conflict("load.analysis", "hot spots are read in a linear solve, which has no bolts and no contact")
        if self.reads_stiffness and (self.has_contact or self.verify or self.history):
            yield Conflict("load.analysis", '"stiffness" is a linear solve, with no bolts, no history and no verdict')
        if self.output.measured_points:
            yield Conflict("output.measured", 'this kind gives a load factor; compare a test with kind = "tubular"')


_BOTH = ("start", "end")


def _at_key(key: str, name: str, cause: str) -> Conflict:
    """Report the conflict at the parent table, since a name with a dot would be read as two keys."""
    return Conflict(key.removesuffix(f".{name}"), cause)


class _Shape:
    """A cache key for a joint, which is equal for all joints with the same layout."""

    def __init__(self, joint: Assembly) -> None:
        self.joint = joint
        tables: Mapping[str, Any] = joint.model_dump(include=_SHAPING - {"loads"})
        points = [joint.points_on(member) for member in joint.members]
        self._text = repr((tables, points, joint.is_planar))

    def __hash__(self) -> int:
        return hash(self._text)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Shape) and self._text == other._text


@dataclass(frozen=True)
class _Identity:
    """A cache key for one joint object. The layout is read in loops, where a `_Shape` would cost a millisecond each."""

    joint: Assembly

    def __hash__(self) -> int:
        return id(self.joint)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Identity) and self.joint is other.joint


@lru_cache(maxsize=8)
def _layout_of_this(identity: _Identity) -> Layout:
    return _layout_of(_Shape(identity.joint))


@lru_cache(maxsize=128)
def _layout_of(shape: _Shape) -> Layout:
    return laid_out(shape.joint)
