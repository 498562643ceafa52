"""Braces on a plate that reinforces the face of a rectangular chord (EN 1993-1-8:2005, Tables 7.17 and 7.18)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from shelljoint.design.assembly.arrangement import Side
from shelljoint.design.assembly.connection import LoadedNode, steel_of
from shelljoint.design.assembly.tubes import TubeJoint
from shelljoint.design.bolted.fillet_welds import ALONG, WELD_SOURCE, fillet_values, strength_along
from shelljoint.design.connections import force_mode, utilisation
from shelljoint.design.formulas import explained
from shelljoint.design.hollow.brace_welds import GAMMA_M2
from shelljoint.design.hollow.joint_modes import joint_links
from shelljoint.design.hollow.rhs_single_brace import WIDE
from shelljoint.design.hollow.rules import Link, Rules
from shelljoint.design.hollow.shares import shares_of, weakest
from shelljoint.design.limits import outside
from shelljoint.model.checks import Fracture, Mode
from shelljoint.model.materials import Material
from shelljoint.model.planar.description import HollowJoint

_OF_THE_FACE = ("chord face", "effective width", "punching", "sum of the shares", "chord under both")  # modes' names


@dataclass(frozen=True)
class Pad:
    """A doubler, in mm. Only the part of it that is centred on the braces counts."""

    name: str
    length: float
    width: float
    thickness: float
    leg: float
    steel: Material
    weld_strength: float  # in N for each mm of its fillet, in the weakest direction
    weld_values: dict[str, float]  # of that strength's formula


@dataclass(frozen=True, eq=False, kw_only=True)
class ReinforcedJoint(TubeJoint):
    pad: Pad

    @property
    def _table(self) -> str:
        return f"EN 1993-1-8:2005, Table {'7.18' if self.joint.layout == 'K' else '7.17'}"

    @property
    def _is_pulled_off(self) -> bool:
        """A single brace in tension lifts the plate from the chord, so that it spans between its own welds."""
        return self.joint.layout != "K" and self.joint.brace1.force >= 0

    @property
    def bearing_joint(self) -> HollowJoint:
        chord, pad = self.joint.chord, self.pad
        width = max(pad.width, self.joint.brace1.b) if self._is_pulled_off else chord.b
        plate = replace(chord, b=width, thickness=pad.thickness, steel=pad.steel, fy=pad.steel.yield_stress)
        # The chord's stress ratio counts under a K joint, and kn is 1 under a single brace.
        per_ratio = plate.fy / chord.fy if self.joint.layout == "K" else 0.0
        sides = [(per_ratio * N * plate.A / chord.A, per_ratio * M * plate.W / chord.W) for N, M in chord.sides]
        return replace(self.joint, chord=replace(plate, sides=sides))

    def planar_links(self, rules: Rules) -> list[Link]:
        on_the_plate, bare = joint_links(self.bearing_joint, rules), joint_links(self.joint, rules)
        links = [replace(link, mode=self._of_the_plate(link.mode)) for link in on_the_plate if _is_of_the_face(link)]
        links += [link for link in bare if link.action == "axial" and not _is_of_the_face(link)]
        if self.joint.layout != "K":
            links.append(self._side_walls(rules))
        # The tables give no moment resistance, so take the lesser of the plate's and the bare chord's.
        for key in dict.fromkeys((link.member, link.action) for link in bare if link.action.endswith("plane")):
            modes = [link.mode for link in (*bare, *on_the_plate) if (link.member, link.action) == key]
            links.append(Link(*key, replace(weakest(modes), confirmed=False)))
        return links

    def _of_the_plate(self, mode: Mode) -> Mode:
        is_confirmed = mode.confirmed and self.joint.layout != "K" and not self._is_pulled_off
        source = f"{mode.source}; with the doubler for the face, by {self._table}"
        return replace(mode, source=source, values=mode.values | {"tp_mm": self.pad.thickness}, confirmed=is_confirmed)

    def _side_walls(self, rules: Rules) -> Link:
        """The plate hands the force to the side walls, as a brace of the chord's width would."""
        wide = replace(self.joint.brace1, b=self.joint.chord.b, circular=False)
        link = joint_links(replace(self.joint, braces={"brace1": wide}), rules)[0]
        return replace(link, mode=replace(link.mode, confirmed=False))

    def links(self) -> list[Link]:
        return [*super().links(), Link(self.pad.name, "weld", self._pad_weld())]

    def _pad_weld(self) -> Mode:
        """The two fillets along the chord carry all the uplift on the plate, and all the shear along the chord."""
        braces, pad = list(self.joint.braces.values()), self.pad
        lifting = sum(max(brace.across, 0.0) for brace in braces)
        tipping = sum(4 * abs(b.moment) / pad.length + 2 * abs(b.moment_out_of_plane) / pad.width for b in braces)
        along = braces[0].force * braces[0].cos - sum(brace.force * brace.cos for brace in braces[1:])
        resistance = 2 * pad.length * pad.weld_strength
        force = math.hypot(lifting + tipping, along)
        values = {"throat_mm": pad.leg / math.sqrt(2)}
        known = pad.weld_values | {"L_mm": pad.length}
        mode = force_mode(f"weld of {pad.name}", WELD_SOURCE, resistance, force, values, False)
        return explained(mode, pad.name, "weld", ALONG, "F_Rd = 2 L throat fw_d", known=known)

    def fractures(self) -> Iterator[Fracture]:
        yield from super().fractures()
        weld = self._pad_weld()
        if used := utilisation(weld):
            yield Fracture(weld.name, "load_factor", 1 / used)

    def limits(self) -> Iterator[str]:
        yield from super().limits()
        joint, pad, why = self.joint, self.pad, self._table
        chord, braces = joint.chord, joint.braces.values()
        if joint.layout == "K":
            shortest = 1.5 * (sum(brace.footprint for brace in braces) + joint.gap)
            if any(list(shares_of(joint, name)) != ["K"] for name in joint.braces):
                yield f"the braces on {pad.name} do not balance one another, as {why} supposes"
        else:
            shortest = joint.brace1.footprint + math.sqrt(pad.width * max(pad.width - joint.brace1.b, 0.0))
            name = f"the width of {self.names['brace1']} over that of {pad.name}"
            yield from outside(name, joint.brace1.b / pad.width, high=WIDE, why=why)
        flat = chord.b - 2 * chord.outer_radius  # a plate that is b0 - 2 t0 wide would stand out over the corners
        yield from outside(f"{pad.name}: length, centred on the braces", pad.length, shortest, why=why)
        yield from outside(f"{pad.name}: width", round(pad.width, 1), math.floor(flat), why="the chord's flat face")
        yield from outside(
            f"{pad.name}: thickness", pad.thickness, 2 * max(b.thickness for b in braces), why=f"2 t1; {why}"
        )

    def notes(self) -> Iterator[str]:
        yield from super().notes()
        yield f"{self.pad.name} takes the place of the chord's face, and the two are not added ({self._table})."


def _is_of_the_face(link: Link) -> bool:
    return link.action == "axial" and link.mode.name.startswith(_OF_THE_FACE)


def reinforced(loaded: LoadedNode, side: Side, bare: TubeJoint, doubler: str) -> ReinforcedJoint:
    chord, table = loaded.node.chord, loaded.case.doublers[doubler]
    (wall,) = chord.layout.bodies[doubler].walls
    edge = wall.place(wall.edge_points(wall.thickness)) - chord.origin
    across = edge @ side.branches[0].axes(chord)[2]
    middle = (side.branches[0].span[0] + side.branches[-1].span[1]) / 2
    length = table.length - 2 * abs(table.at - middle)
    width = 2 * float(min(across.max(), -across.min()))
    assert wall.lap
    steels = [steel_of(loaded.case, name) for name in (doubler, chord.name)]
    strength = strength_along(wall.lap.leg, GAMMA_M2, *steels)
    sizes = length, min(width, bare.joint.chord.b), table.thickness, wall.lap.leg
    pad = Pad(doubler, *sizes, steels[0], strength, fillet_values(GAMMA_M2, *steels))
    return ReinforcedJoint(bare.joint, bare.names, bare.gamma_M5, bare.chord_name, pad=pad)
