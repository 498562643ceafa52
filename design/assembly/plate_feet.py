"""The foot of a plate, an I section or a box on the chord: the chord's wall, and the welds. Units are N and mm."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from shelljoint.design.assembly import plate_rules
from shelljoint.design.assembly.arrangement import Side
from shelljoint.design.assembly.branches import Branch
from shelljoint.design.assembly.connection import Connection, LoadedNode, steel_of
from shelljoint.design.bolted.fillet_welds import (
    ACROSS,
    LEAST_THROAT,
    WELD_SOURCE,
    fillet_values,
    strength_across,
    strength_along,
)
from shelljoint.design.connections import force_mode, moment_mode, sum_mode, utilisation
from shelljoint.design.formulas import explained, factored, interaction
from shelljoint.design.hollow import chs_joint as chs
from shelljoint.design.hollow.brace_welds import GAMMA_M2, working_share
from shelljoint.design.hollow.open_end import end_factor, end_notes
from shelljoint.design.hollow.rhs_joint import effective_width
from shelljoint.design.hollow.rules import EN, Link, Rules, moments_of
from shelljoint.design.hollow.symbols import Symbols
from shelljoint.design.limits import outside
from shelljoint.model.checks import Mode
from shelljoint.model.planar.description import HollowJoint

_SLIGHT = 0.1  # of the plastic moment of the chord's wall along the foot


@dataclass(frozen=True, eq=False)
class PlateFoot(Connection):
    loaded: LoadedNode
    branch: Branch
    joint: HollowJoint  # with the branch's outside sizes as brace1

    @property
    def _faces(self) -> int:
        return 2 if self.branch.is_through else 1

    @property
    def _factor(self) -> float:
        """The factor on the resistances for the steel's grade, an open chord end and gamma_M5."""
        return chs.grade_factor(EN, *self.joint.members.values()) * end_factor(self.joint) / self.loaded.case.gamma_M5

    def links(self) -> list[Link]:
        links = list(self._wall_links())
        name, chord = self.branch.name, self.joint.chord
        worst = {link.action: link.mode for link in sorted(links, key=lambda link: utilisation(link.mode))}
        terms = {action: utilisation(mode) for action, mode in worst.items() if mode.action}
        if len(terms) > 1:
            source = "N/N_Rd + Mip/Mip_Rd + Mop/Mop_Rd, which is on the safe side of EN 1993-1-8:2005, 7.4.2"
            formula, known = interaction({action: worst[action] for action in terms})
            mode = sum_mode(f"interaction at {name}", source, terms, confirmed=False)
            links.append(Link(name, "combined", explained(mode, name, "joint", formula, known=known)))
        if chord.circular or self.branch.shape == "longitudinal plate":
            links.append(Link(name, "combined", self._punching()))
        if self.joint.brace1.weld:
            links.append(Link(name, "combined", self._weld()))
        return links

    def _wall_links(self) -> Iterator[Link]:
        chord, brace, name = self.joint.chord, self.joint.brace1, self.branch.name
        source = plate_rules.table_of(chord, self.branch.shape)
        if self.branch.is_through:
            source += "; twice, for the two faces, as in AISC 360-10, Eq. K1-13"
        for rule in plate_rules.resistances(chord, brace, self.branch.shape, Rules(EN, self.loaded.case.gamma_M5)):
            N = self._faces * self._factor * rule.N
            title = f"{rule.name} at {name}"
            is_confirmed = rule.is_confirmed and not (self.branch.is_through and chord.circular)
            axial = self._explained(force_mode(title, source, N, brace.force, rule.values, is_confirmed), rule.formula)
            yield Link(name, "axial", axial)
            for plane, M in moments_of(brace).items():
                lever = rule.in_plane_lever if plane == "in-plane" else rule.out_of_plane_lever
                if lever:
                    mode = moment_mode(f"{title}, {plane} moment", source, N * lever, M, {"lever_mm": lever}, False)
                    known = {"N_Rd_kN": axial.resistance}
                    yield Link(name, plane, explained(mode, name, "joint", "M_Rd = N_Rd lever", known=known))

    def _explained(self, mode: Mode, formula: str, faces: int = 0) -> Mode:
        """Return a mode of the chord's wall with its formula, to which the factors other than 1 are added."""
        factors = {"faces": faces or self._faces, "end_factor": end_factor(self.joint)}
        factors |= {"grade_factor": chs.grade_factor(EN, *self.joint.members.values())}
        times = [name for name, factor in factors.items() if factor != 1]
        gamma_M5 = self.loaded.case.gamma_M5
        formula = factored(formula, times, "gamma_M5" if gamma_M5 != 1 else "")
        mode = explained(mode, self.branch.name, "joint", formula, known=factors | {"gamma_M5": gamma_M5})
        return explained(mode, self.branch.name, "joint", known=Symbols(self.joint))

    def _line_forces(self, working: float = 1.0) -> tuple[float, float]:
        """Return the highest normal force and the shear per mm of wall. `working` is the wall's effective share.

        Only the walls that run across the chord count in an I section or a box.
        """
        N, Vy, Vz, _, My, Mz = map(abs, self.loaded.at_foot(self.branch))
        section, shape = self.branch.section, self.branch.shape
        if shape == "longitudinal plate":
            length, pull, bending = section.h, N / self._faces, Mz / self._faces
        elif shape == "transverse plate":
            length, pull, bending = section.b, N, My
        else:
            length, pull, bending = section.b, N / 2 + Mz / (section.h - section.thickness), My / 2
        walls = self._faces if self.branch.is_plate else 2
        return (pull / length + 6 * bending / length**2) / working, math.hypot(Vy, Vz) / (walls * length)

    def _punching(self) -> Mode:
        chord, shape = self.joint.chord, self.branch.shape
        strength = self._factor * plate_rules.punching_strength(chord, self.joint.brace1, shape)
        source = f"(N/A + M/W) t1, with any shear; {plate_rules.table_of(replace(chord, circular=True), shape)}"
        normal, shear = self._line_forces()
        values = {"qn_N_per_mm": normal, "qv_N_per_mm": shear}
        mode = Mode(
            f"punching at {self.branch.name}", source, strength, "N/mm", math.hypot(normal, shear), values, False
        )
        planes = plate_rules.sheared_planes(chord, self.joint.brace1, shape)
        return self._explained(mode, f"q_Ed = sqrt(qn^2 + qv^2); q_Rd = {'2 ' * (planes - 1)}t0 fy0 / sqrt(3)", faces=1)

    def _weld(self) -> Mode:
        chord, brace, name = self.joint.chord, self.joint.brace1, self.branch.name
        steels = [steel_of(self.loaded.case, part) for part in (name, self.loaded.node.chord.name)]
        legs = brace.weld * (1 if self.branch.shape == "box" else 2)
        across, along = (strength(legs, GAMMA_M2, *steels) for strength in (strength_across, strength_along))
        # The force in a transverse wall concentrates near its ends, unless the wall yields before its welds break.
        is_even = self.branch.shape == "longitudinal plate" or across >= brace.thickness * brace.fy
        uneven = working_share(chord, brace) if chord.circular else effective_width(brace, chord) / brace.b
        working = 1.0 if is_even else uneven
        normal, shear = self._line_forces(working)
        values = {"throat_mm": brace.weld / math.sqrt(2), "working_share": working}
        action = math.hypot(normal, shear * across / along)
        mode = Mode(f"weld of {name}", WELD_SOURCE, across, "N/mm", action, values, confirmed=False)
        known = {"qn_N_per_mm": normal, "qv_N_per_mm": shear, "fillets": legs / brace.weld}
        lines = "q_Ed = sqrt(qn^2 + 1.5 qv^2)", ACROSS, "q_Rd = fillets throat fw_d"
        return explained(mode, name, "weld", *lines, known=known | fillet_values(GAMMA_M2, *steels))

    def limits(self) -> Iterator[str]:
        chord, brace, name = self.joint.chord, self.joint.brace1, self.branch.name
        yield from plate_rules.table_limits(chord, brace, self.branch.shape, name)
        stresses = [(abs(N) / chord.A + abs(M) / chord.W) / chord.fy for N, M in chord.sides]
        yield from outside("chord: (N/A + M/W)/fy", max(stresses), high=1, why="the chord itself yields")
        is_compressed = any(chs.stress_ratio(chord, *side) < 0 for side in chord.sides)
        compressed = ["chord"] if is_compressed else []
        yield from chs.code_limits(EN, {"chord": chord}, compressed)
        yield from outside(f"{name}: fy", brace.fy, high=460, why=EN)
        if self.branch.shape == "box":
            yield from outside(f"{name}: max(b, h)/t", max(brace.b, brace.h) / brace.thickness, high=35)
        if brace.weld:
            yield from outside(
                f"the throat of {name}.weld", brace.weld / math.sqrt(2), LEAST_THROAT, why="EN 1993-1-8, 4.5.2"
            )

    def unchecked(self) -> Iterator[str]:
        chord, section, name = self.joint.chord, self.branch.section, self.branch.name
        *_, torsion, My, Mz = map(abs, self.loaded.at_foot(self.branch))
        length = max(section.b, section.h)
        slight = _SLIGHT * chord.fy * chord.thickness**2 / 4 * length
        if self.branch.is_plate and (My if self.branch.shape == "longitudinal plate" else Mz) > slight:
            yield f"the bending of {name} out of its own plane, to which the codes give the chord no resistance"
        if torsion > slight * length / chord.thickness / 2:
            yield f"the torsion of {name}"

    def notes(self) -> Iterator[str]:
        brace, name = self.joint.brace1, self.branch.name
        if not brace.weld:
            kind = "a butt weld" if brace.is_butt_welded else "not given"
            yield f"The weld of {name} is {kind}, and is taken to be full-strength."
        yield from end_notes(self.joint)


def plate_foot(loaded: LoadedNode, side: Side) -> PlateFoot:
    (branch,) = side.branches
    return PlateFoot(loaded, branch, HollowJoint("Y", loaded.chord_under(side), {"brace1": loaded.brace(branch)}))
