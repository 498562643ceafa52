"""The bolts and the concrete of any joint, under the model's forces (EN 1993-1-8:2005, 3.6, 3.9, 6.2.2 and 6.2.5)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from shelljoint.design.bolted.bolt_rules import STANDARD, Bearing, tension_resistance
from shelljoint.design.limits import outside
from shelljoint.design.verification.bolts import BoltChecks, Ply, design_bolts
from shelljoint.model.assembly import bolting
from shelljoint.model.assembly.bolted_parts import BoltGroup, Concrete
from shelljoint.model.assembly.concrete import bearing_strength, bed_stiffness
from shelljoint.model.assembly.joint import Assembly
from shelljoint.model.assembly.walls import Wall
from shelljoint.model.checks import Mode
from shelljoint.model.fastenings.bolt_rows import BoltedDesign
from shelljoint.model.fe import Floats, Ints

_GAMMA_M3 = 1.25
_LONE_ROW = 1.5  # the most that k1 αb may be in a single lap with one row (3.6.1(10))
_LEAST_EDGE, _LEAST_PITCH = 1.2, 2.2  # holes (Table 3.3)
_FAR = 1e4  # mm
_NOTHING = 0.005  # of a bolt's resistance


def _design(joint: Assembly) -> BoltedDesign:
    return BoltedDesign(gamma_M0=joint.yield_factor, gamma_M2=joint.fracture_factor)


def _design_group(bolts: BoltGroup, design: BoltedDesign) -> BoltGroup:
    """A given capacity may be a brittle concrete cone's, so it limits the tension without lowering the yield load."""
    steel = design_bolts(bolts.model_copy(update={"capacity": None}), design)
    snug = {"slip_factor": None, "clearance": False}
    return steel.model_copy(update=snug | {"capacity": tension_resistance(bolts, design)})


def design_connections(joint: Assembly) -> dict[str, dict[str, BoltGroup] | dict[str, Concrete]]:
    """Return the tables that are solved: snug bolts that bear at once, and concrete at its design strength."""
    bolts = {name: _design_group(joint.bolts_as_used(name), _design(joint)) for name in joint.bolts}
    concrete = {
        name: block.model_copy(update={"fck": block.fck / block.gamma_c, "stiffness": bed_stiffness(joint, name)})
        for name, block in joint.concrete.items()
    }
    return {"bolts": bolts, "concrete": concrete}


@dataclass(frozen=True, eq=False)
class _DrilledPly:
    """A wall with the holes of every group that goes through it, in its own u and v."""

    joint: Assembly
    group: bolting.PlacedBolts
    ply: bolting.Ply

    @cached_property
    def _wall(self) -> Wall:
        return self.joint.layout.bodies[self.ply.part].walls[self.ply.wall]

    @cached_property
    def holes(self) -> Floats:
        return self._wall.locate(self.group.centres_in(self.ply))[0]

    @cached_property
    def _all_holes(self) -> Floats:
        groups = self.joint.layout.bolting.groups.values()
        here = [
            group.centres_in(ply)
            for group in groups
            for ply in group.plies
            if (ply.part, ply.wall) == (self.ply.part, self.ply.wall)
        ]
        return self._wall.locate(np.vstack(here))[0]

    @cached_property
    def _edges(self) -> shapely.Geometry:
        """Every edge but those of the bolts' holes."""
        rings = shapely.get_parts(self._wall.region.boundary)
        is_a_hole = [
            ring.length < 4 * self._d0 and shapely.Polygon(ring).intersects(shapely.multipoints(self._all_holes))
            for ring in rings
        ]
        return shapely.union_all(rings[~np.array(is_a_hole)])

    @property
    def _d0(self) -> float:
        return self.joint.bolts[self.group.name].hole_diameter

    def _to_the_edge(self, hole: Floats, direction: complex) -> float:
        ray = shapely.LineString([hole, hole + _FAR * np.array([direction.real, direction.imag])])
        return float(np.nan_to_num(shapely.distance(shapely.Point(hole), ray.intersection(self._edges)), nan=_FAR))

    def bearing(self, number: int, push: Floats) -> Bearing:
        """Return the factors of the bearing resistance, for the direction in which a bolt presses on the ply."""
        table, d0 = self.joint.bolts[self.group.name], self._d0
        hole = self.holes[number]
        centre = self.group.centres_in(self.ply)[number]
        direction = push / max(float(np.linalg.norm(push)), 1e-9)
        heading = complex(*(self._wall.locate(centre + direction)[0] - hole))
        heading = heading / abs(heading) if abs(heading) > 0.5 else 1j  # a bolt without shear is checked along v

        # The other holes, as complex numbers: the real part is along the force, and the imaginary part across it.
        others = (self._all_holes - hole) @ [1, 1j] / heading
        others = others[np.abs(others) > 1e-6]
        is_ahead = (others.real > 0) & (np.abs(others.imag) < d0)
        is_abreast = np.abs(others.real) < d0
        p1 = others.real[is_ahead].min(initial=_FAR)
        p2 = np.abs(others.imag[is_abreast]).min(initial=_FAR)
        e1 = self._to_the_edge(hole, heading)
        e2 = min(self._to_the_edge(hole, side * heading) for side in (1j, -1j))

        fu = self.joint.steel_of(self.ply.part).tensile_strength
        alpha_b = float(min(e1 / (3 * d0), p1 / (3 * d0) - 0.25, table.fu / fu, 1))
        k1 = float(min(2.8 * e2 / d0 - 1.7, 1.4 * p2 / d0 - 1.7, 2.5))
        is_a_lone_row = len(self.group.plies) == 2 and is_abreast.all()
        if is_a_lone_row and alpha_b > 0:
            k1 = min(k1, _LONE_ROW / alpha_b)
        return Bearing(max(k1, 0.0), max(alpha_b, 0.0), fu, table.diameter, self.ply.thickness)

    def broken_limits(self) -> Iterator[str]:
        where, why = f"of {self.group.name} in {self.ply.part}", f"{STANDARD}, Table 3.3"
        edge = float(shapely.distance(self._edges, shapely.points(self.holes)).min())
        yield from outside(f"the edge distance {where}", round(edge, 2), round(_LEAST_EDGE * self._d0, 2), why=why)
        apart = np.linalg.norm(self.holes[:, None] - self._all_holes, axis=2)
        pitch = float(apart[apart > 1e-6].min(initial=_FAR))
        yield from outside(f"the pitch {where}", round(pitch, 2), round(_LEAST_PITCH * self._d0, 2), why=why)


@dataclass(frozen=True, eq=False)
class GroupChecks:
    joint: Assembly
    name: str

    @cached_property
    def _plies(self) -> list[_DrilledPly]:
        group = self.joint.layout.bolting.groups[self.name]
        return [_DrilledPly(self.joint, group, ply) for ply in group.plies]

    @cached_property
    def _checks(self) -> BoltChecks:
        outer = (each.ply for each in (self._plies[0], self._plies[-1]))
        plies = {ply.part: Ply(ply.thickness, self.joint.steel_of(ply.part)) for ply in outer}
        return BoltChecks(self.joint.bolts_as_used(self.name), _design(self.joint), plies)

    def modes(self, numbers: Ints, tensions: Floats, shears: Floats) -> list[Mode]:
        """Return each check for its most utilised bolt. `shears` are as in `BoltForces`, for one increment."""
        of_each = []
        for number, Ft, V in zip(numbers.tolist(), tensions.tolist(), shears, strict=True):
            of_bolt = self._of_bolt(number, max(Ft, 0.0), V)
            of_each.append([replace(mode, values={"bolt": number + 1} | mode.values) for mode in of_bolt])
        return [max(modes, key=lambda mode: mode.utilisation or 0.0) for modes in zip(*of_each, strict=True)]

    def _of_bolt(self, number: int, Ft: float, shears: Floats) -> Iterator[Mode]:
        checks = self._checks
        Fv = float(np.linalg.norm(shears, axis=1).max())  # in the worst shear plane
        yield from checks.in_tension(self.name, Ft)
        yield from checks.in_shear(self.name, Ft, Fv)
        # The bearing force on a ply is the difference between the shears at its two faces.
        pushes = np.diff(np.pad(shears, ((1, 1), (0, 0))), axis=0)
        for drilled, push in zip(self._plies, pushes, strict=False):
            force = float(np.linalg.norm(push))
            yield checks.in_bearing(self.name, drilled.ply.part, drilled.bearing(number, push), force)
        table = self.joint.bolts[self.name]
        if mu := table.slip_factor:
            values = {"Fv_Ed_kN": Fv / 1e3, "Ft_Ed_kN": Ft / 1e3, "Fp_C_kN": table.pretension / 1e3, "mu": mu}
            used = (_GAMMA_M3 * Fv / mu + 0.8 * Ft) / table.pretension
            name = f"bolts of {self.name}: slip"
            formula = "u = (gamma_M3 Fv_Ed / mu + 0.8 Ft_Ed) / Fp_C"
            values |= {"gamma_M3": _GAMMA_M3}
            yield Mode(name, f"{STANDARD}, 3.9, category C", 1.0, "", used, values, False, self.name, "bolt", formula)

    def broken_limits(self) -> Iterator[str]:
        return (limit for ply in self._plies for limit in ply.broken_limits())

    def unchecked(self, tension: float, shear: float) -> Iterator[str]:
        """Yield the concrete's failure modes that have no check. The forces are the largest in any bolt, in N."""
        table, block = self.joint.bolts[self.name], self._plies[0].group.concrete
        if block and not table.capacity and tension > _NOTHING * table.strength:
            advice = f"give its design resistance for one anchor as bolts.{self.name}.capacity"
            yield f"the hold of {self.name} in {block}, against a cone or a pull-out ({advice})"
        if block and shear > _NOTHING * table.strength:
            yield f"the edge of {block} and its pry-out, under the shear of {self.name}"


def bed_mode(joint: Assembly, name: str, pressure: float) -> Mode:
    block = joint.concrete[name]
    strength = bearing_strength(joint, name)
    values = {"beta_j": 2 / 3, "k_j": 1.5 * strength / block.fck, "fck_MPa": block.fck, "gamma_c": block.gamma_c}
    source = f"{STANDARD}, 6.2.5; the action is the mean pressure, weighted by the pressure itself"
    formula = "f_jd = beta_j k_j fck / gamma_c"
    fjd = strength / block.gamma_c
    return Mode(f"bearing on {name}", source, fjd, "MPa", pressure, values, False, name, "joint", formula)


def friction_mode(joint: Assembly, name: str, shear: float, compression: float) -> Mode:
    values = {"C_fd": joint.concrete[name].friction, "N_c_kN": compression / 1e3}
    resistance, action = math.prod(values.values()), shear / 1e3
    formula = "F_f_Rd = C_fd N_c"
    return Mode(
        f"friction on {name}", f"{STANDARD}, 6.2.2(6)", resistance, "kN", action, values, False, name, "joint", formula
    )
