"""The steel of a branch plate, between the chord and its loads. Units are N and mm."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from shelljoint.design.assembly.branches import Branch, chord_section
from shelljoint.design.assembly.connection import Connection, LoadedNode
from shelljoint.design.assembly.forces import Action, components
from shelljoint.design.connections import AISC, utilisation
from shelljoint.design.formulas import explained
from shelljoint.design.hollow.gusset_plate import buckling_factor
from shelljoint.design.hollow.rules import Link
from shelljoint.model.assembly.patches import Patch
from shelljoint.model.assembly.walls import Wall
from shelljoint.model.checks import Mode
from shelljoint.model.fe import Floats

_SECTIONS = 8  # between the chord and the nearest load, besides those through the outline's corners
CLEAR = 0.01  # mm from an edge, at which a section is taken
_FAR = 1e5  # mm
_CANTILEVER, SWAY = 2.0, 1.2  # on the free length, under a load on the plate and under a member that holds its end
_FORMULA = (
    "sigma = N / (chi width t) + M_ip / Wpl + 4 M_op / (width t^2)",
    "tau = V / (width t)",
    "sigma_Ed = sqrt(sigma^2 + 3 tau^2)",
    "sigma_Rd = fy",
)


def steel_along(wall: Wall, point: Floats, direction: Floats, reach: float = _FAR) -> Floats:
    """Return the start and the end of each length of steel along a line in a plate, from `point`, as rows."""
    line = shapely.LineString(wall.locate(point + np.outer([-reach, reach], direction))[0])
    pieces = [piece for piece in shapely.get_parts(wall.region.intersection(line)) if piece.length]
    ends = [np.sort((wall.place(shapely.get_coordinates(piece)[[0, -1]]) - point) @ direction) for piece in pieces]
    return np.reshape(ends, (-1, 2))


@dataclass(frozen=True, eq=False)
class PlateBody(Connection):
    loaded: LoadedNode
    branch: Branch

    @property
    def _wall(self) -> Wall:
        return self.loaded.node.chord.layout.bodies[self.branch.name].walls[0]

    @property
    def _actions(self) -> list[Action]:
        return self.loaded.forces.on(self.loaded.node.carried[self.branch.name])

    def _places(self, action: Action) -> Floats:
        """Return points of the plate at which an action enters it."""
        if isinstance(action.place, Patch) and action.part == self.branch.name:
            return self._wall.place(shapely.get_coordinates(action.place.area))
        joinings = self.loaded.node.chord.layout.joinings_of(self.branch.name)
        own = [joining.points for joining in joinings if action.part in (joining.weld.part, joining.weld.host)]
        return np.vstack(own) if own else self.branch.face[None]

    def links(self) -> list[Link]:
        chord, modes = self.loaded.node.chord, []
        directions = [self.branch.outward, -self.branch.outward] if self.branch.is_through else [self.branch.outward]
        for outward in directions:
            face = chord.at(self.branch.station) + outward * chord_section(chord, outward).h / 2
            heights = {action: (self._places(action) - face) @ outward for action in self._actions}
            if self.branch.is_through:
                heights = {action: own for action, own in heights.items() if own.max() > 0}
            if heights:
                modes += self._sections(face, outward, heights)
        return [Link(self.branch.name, "combined", max(modes, key=utilisation))] if modes else []

    def _sections(self, face: Floats, outward: Floats, heights: dict[Action, Floats]) -> list[Mode]:
        """Return the checks of the plate's cross-sections between the chord and the nearest load."""
        wall = self._wall
        free = max(0.0, min(float(own.min()) for own in heights.values()))
        corners = (wall.place(shapely.get_coordinates(wall.region.simplify(1.0))) - face) @ outward
        levels = {*np.linspace(0, free, _SECTIONS), *corners[(corners > 0) & (corners < free)]}
        normal = self.loaded.case.plates[self.branch.name].axes[2]
        axes = np.array([outward, np.cross(normal, outward), normal])
        buckling_lengths = [
            _CANTILEVER * (action.wrench.point - face) @ outward if isinstance(action.place, Patch) else SWAY * free
            for action in heights
        ]
        slenderness = float(max(0.0, *buckling_lengths)) / (wall.thickness / math.sqrt(12))
        places = (face + max(CLEAR, min(level, free - CLEAR)) * outward for level in sorted(levels))
        return [mode for place in places for mode in self._section(list(heights), place, axes, slenderness)]

    def _section(self, actions: list[Action], place: Floats, axes: Floats, slenderness: float) -> Iterator[Mode]:
        t, fy = self._wall.thickness, self.loaded.case.steel_of(self.branch.name).yield_stress
        pieces = steel_along(self._wall, place, axes[1])
        if not len(pieces):
            return
        widths = np.diff(pieces).ravel()
        width = float(widths.sum())
        centre = float(widths @ pieces.mean(axis=1) / widths.sum())
        y = pieces - centre
        Wpl = t * float(np.diff(y * np.abs(y)).sum()) / 2  # the integral of |y| is y |y| / 2
        N, Vy, Vz, _, My, Mz = components(actions, place + centre * axes[1], axes).tolist()
        chi = buckling_factor(slenderness, fy) if N < 0 else 1.0
        normal = abs(N) / (chi * width * t) + abs(Mz) / Wpl + abs(My) / (width * t**2 / 4)
        stress = math.hypot(normal, math.sqrt(3) * math.hypot(Vy, Vz) / (width * t))
        source = f"N/(chi A) + M/Wpl with the shear, on its weakest section; chi of {AISC}, E3"
        mode = Mode(f"section of {self.branch.name}", source, fy, "MPa", stress, {"width_mm": width, "chi": chi}, False)
        known = {"t_mm": t, "Wpl_mm3": Wpl, "fy_MPa": fy, "N_kN": abs(N) / 1e3, "V_kN": math.hypot(Vy, Vz) / 1e3}
        known |= {"M_ip_kNm": abs(Mz) / 1e6, "M_op_kNm": abs(My) / 1e6}
        yield explained(mode, self.branch.name, "plate", *_FORMULA, known=known)

    def unchecked(self) -> Iterator[str]:
        wall, name = self._wall, self.branch.name
        outline = shapely.union_all([part.exterior for part in shapely.get_parts(wall.region)])
        fy = self.loaded.case.steel_of(name).yield_stress
        for action in self._actions:
            patch = action.place
            if isinstance(patch, Patch) and action.part == name:
                is_in_a_hole = patch.is_edge and patch.area.distance(outline) > CLEAR
                bearing = (patch.area.length if patch.is_edge else math.sqrt(patch.area.area)) * wall.thickness * fy
                if is_in_a_hole:
                    yield f"the bearing and the tear-out of the loaded hole in {name}"
                elif action.wrench.size(math.sqrt(wall.region.area)) > bearing:
                    yield f"{name} just under its load, which is spread over too little of it to stay elastic"
