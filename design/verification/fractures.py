"""The ways in which a welded joint tears. Nothing fractures in the model, so the codes' rules cap its answer."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy.spatial import KDTree

from shelljoint.design.assembly.connection import LoadedNode, steel_of
from shelljoint.design.assembly.forces import forces_of
from shelljoint.design.assembly.load_case import CheckedCase
from shelljoint.design.assembly.load_paths import NoRule, chord_of
from shelljoint.design.assembly.recognition import is_slotted, recognised
from shelljoint.design.assembly.slotted_tubes import SlottedTube
from shelljoint.model.assembly.feet import Foot, feet_of
from shelljoint.model.assembly.joint import Assembly
from shelljoint.model.assembly.statics import Loading
from shelljoint.model.assembly.weld_forces import WeldForces
from shelljoint.model.checks import Mode, at_load_factor

_NET_SECTION = 0.9  # of fu (EN 1993-1-1, 6.2.3)
_WORKING_WIDTH = 10  # times t0 / b0: the share of a weld across a flat face that works (EN 1993-1-8, Table 7.11)
_PUNCHING = "The action is the sum of the forces square to the wall; F_Rd = l_eff t0 fy0 / (sqrt(3) gamma_M5)"


def design_strength(joint: Assembly, part: str) -> float:
    """Return the stress in MPa at which a part yields in the model.

    A plate with holes, and a part that is bolted to a plate, yields at no more than the rupture stress of a net
    section. No mechanism through the holes, such as block tearing, can then exceed the code's resistance.
    """
    steel, plate = steel_of(joint, part), joint.plates.get(part)
    strength = steel.yield_stress / max(joint.yield_factor, joint.gamma_M5)
    is_lapped = any(part in pair and pair & joint.plates.keys() for pair in joint.layout.bolting.pairs)
    has_holes = is_lapped or (plate is not None and bool(plate.holes or plate.cutouts))
    return min(strength, _NET_SECTION * steel.tensile_strength / joint.fracture_factor) if has_holes else strength


@dataclass(frozen=True, eq=False)
class Fractures:
    """The fracture checks of one load case: by the formulas if they cover the layout, or from the model's forces."""

    joint: Assembly
    loading: Loading

    @cached_property
    def _checked(self) -> CheckedCase | None:
        try:
            chord = chord_of(self.joint)
            forces = forces_of(chord, self.loading)
            return CheckedCase(LoadedNode(recognised(chord, {action.part for action in forces.actions}), forces))
        except NoRule:
            return None

    @cached_property
    def _covered(self) -> set[str]:
        node = self._checked and self._checked.loaded.node
        return {*(branch.name for branch in node.arrangement.branches), *node.slotted} if node else set()

    def caps(self) -> list[Mode]:
        """Return each fracture mode, with the inverse of its load factor as its utilisation. Welds are left out."""
        ruptures = [mode for name, N in self._pulled_slots.items() for mode in self._ruptures(name, N)]
        if not self._checked:
            return ruptures
        links = {link.mode.name: link for link in self._checked.links}
        caps = ruptures
        for fracture in (each for connection in self._checked.connections for each in connection.fractures()):
            link = links.get(fracture.mode)
            mode = link.mode if link else Mode(fracture.mode, "EN 1993-1-8:2005, chapter 7", 0.0)
            is_in_step = math.isclose((mode.utilisation or 0.0) * fracture.value, 1, rel_tol=1e-6)
            if mode.link != "weld" and not fracture.mode.startswith("weld"):
                factor = fracture.value * self._for_own_factor(mode)
                caps.append(mode if is_in_step and factor == fracture.value else at_load_factor(mode, factor))
        return caps

    @cached_property
    def _pulled_slots(self) -> dict[str, float]:
        """The tension in each slotted tube that the formulas of the whole joint do not cover, if it is given."""
        joint = self.joint
        others = {*self._covered, *joint.supported}
        ends = (end for end in joint.layout.ends.values() if not others & {end.name, end.member})
        slotted = (end for end in ends if any(is_slotted(joint, end.member, on) for on in joint.members[end.member].on))
        forces = {end.member: float(self.loading.at_ends[end.name].force @ end.axes[0]) for end in slotted}
        return {name: N for name, N in forces.items() if N > 0}

    def _ruptures(self, name: str, N: float) -> list[Mode]:
        return SlottedTube(self.joint, name, self.joint.members[name].on[0]).ruptures(N)

    def _for_own_factor(self, mode: Mode) -> float:
        """The formulas have the usual gamma_M2 built in, and the case may give a larger one."""
        return min(1.0, mode.values.get("gamma_M2", math.inf) / self.joint.fracture_factor)

    @cached_property
    def _feet(self) -> list[Foot]:
        """The feet that no formula covers, except those that bear on the side walls and so cannot punch through."""
        feet = [foot for foot in feet_of(self.joint) if foot.part not in self._covered]
        return [foot for foot in feet if foot.levers[1] <= foot.tube_width - 2 * foot.tube.thinnest]

    def punching(self, welds: Sequence[WeldForces]) -> Iterator[Mode]:
        for foot in {(foot.part, foot.tube.name): foot for foot in self._feet}.values():
            if own := [weld for weld in welds if (weld.part, weld.host) == (foot.part, foot.tube.name)]:
                yield self._punching(foot, own)

    def _punching(self, foot: Foot, welds: Sequence[WeldForces]) -> Mode:
        """A moment causes punching shear too, so the forces normal to the wall are summed without their signs."""
        (wall,) = foot.tube.walls
        force, length = 0.0, 0.0
        across_share = min(1.0, _WORKING_WIDTH * wall.thickness / foot.tube_width) if wall.profile.corners else 1.0
        for weld in welds:
            is_free = self._distances_to_backing(foot, weld) > wall.thickness + foot.thickness
            normals = wall.normal(wall.locate(weld.places)[0])
            along = (weld.tangents @ foot.tube.axes[0]) ** 2
            normal_forces = (weld.forces * normals).sum(axis=1)
            effective_lengths = weld.lengths * (along + across_share * (1 - along))
            force += float(np.abs(normal_forces)[is_free].sum())
            length += float(effective_lengths[is_free].sum())
        if not self.joint.layout.bodies[foot.part].is_tube:
            length *= 2  # a plate shears the wall on both of its sides
        fy, gamma_M5 = self.joint.steel_of(foot.tube.name).yield_stress, self.joint.gamma_M5
        resistance = max(length, 1e-6) * wall.thickness * fy / math.sqrt(3) / gamma_M5
        values = {"l_eff_mm": length, "t0_mm": wall.thickness, "fy0_MPa": fy, "gamma_M5": gamma_M5}
        source = "EN 1993-1-8:2005, Tables 7.2, 7.3 and 7.11, under the model's forces"
        name = f"punching of {foot.tube.name} at {foot.part}"
        return Mode(
            name, source, resistance / 1e3, "kN", force / 1e3, values, False, foot.tube.name, "joint", _PUNCHING
        )

    def _distances_to_backing(self, foot: Foot, weld: WeldForces) -> np.ndarray:
        """Return how far each element is from a plate inside the tube, which keeps the wall from punching."""
        layout = self.joint.layout
        inside = {
            cut.weld for body in layout.bodies.values() for wall in body.walls for cut in wall.cuts if cut.is_inside
        }
        points = [j.points for j in layout.joinings if j.weld in inside and j.weld.host == foot.tube.name]
        return KDTree(np.vstack(points)).query(weld.places)[0] if points else np.full(len(weld.places), np.inf)

    def unchecked(self) -> Iterator[str]:
        """Yield each fracture that could occur, and for which there is no rule here."""
        layout = self.joint.layout
        for name, member in self.joint.members.items():
            is_pulled = name in self.joint.supported or any(
                self.loading.at_ends[end.name].force @ end.axes[0] > 0 for end in layout.ends_of(name)
            )
            has_a_slot = member.slot or (member.start is not None and any(on in self.joint.plates for on in member.on))
            if has_a_slot and is_pulled and name not in {*self._covered, *self._pulled_slots}:
                yield f"the net section and the block tearing at the slotted end of {name}"
        for patch, _ in self.loading.on_parts:
            region = layout.bodies[patch.part].walls[patch.wall].region
            holes = [ring for piece in shapely.get_parts(region) for ring in piece.interiors]
            if patch.is_edge and any(patch.area.distance(hole) < 0.01 for hole in holes):
                yield f"the pin or bolt in the loaded hole of {patch.part}, with its bearing and tear-out"
