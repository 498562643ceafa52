"""The end of a tube that is slotted on to a branch plate. Units are N and mm."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from shelljoint.design.assembly.branches import Branch, chord_section
from shelljoint.design.assembly.connection import Connection, LoadedNode, steel_of
from shelljoint.design.assembly.forces import components
from shelljoint.design.assembly.plate_bodies import CLEAR, SWAY, steel_along
from shelljoint.design.assembly.slotted_tubes import SlottedTube
from shelljoint.design.bolted.fillet_welds import ALONG, LEAST_THROAT, WELD_SOURCE, fillet_values, strength_along
from shelljoint.design.connections import AISC, PHI, force_mode
from shelljoint.design.formulas import explained
from shelljoint.design.hollow.brace_welds import GAMMA_M2
from shelljoint.design.hollow.gusset_plate import buckling_factor
from shelljoint.design.hollow.rules import Link
from shelljoint.design.limits import outside
from shelljoint.model.checks import Mode
from shelljoint.model.fe import Floats

_WHITMORE = math.tan(math.radians(30))
_SLIGHT = 0.05  # of a slotted tube's resistance, which its shears and moments may use unchecked
_FILLETS = (ALONG, "beta_Lw = max(0, min(1, 1.2 - 0.2 lap / (150 throat)))", "N_Rd = 4 beta_Lw lap throat fw_d")


@dataclass(frozen=True, eq=False)
class SlottedEnd(Connection):
    """Four fillets along the slot carry the tube's force."""

    loaded: LoadedNode
    name: str
    plate: Branch

    @property
    def _tube(self) -> SlottedTube:
        return SlottedTube(self.loaded.case, self.name, self.plate.name)

    def _forces(self, station: float) -> list[float]:
        member = self.loaded.case.members[self.name]
        point = np.array(member.offset) + station * member.axes[0]
        return list(components(self.loaded.forces.on([self.name]), point, member.axes).tolist())

    def links(self) -> list[Link]:
        case, name, tube = self.loaded.case, self.name, self._tube.section
        member = case.members[name]
        (wall,) = self.loaded.node.chord.layout.bodies[self.plate.name].walls
        start, lap = self._tube.laps
        own, plate = steel_of(case, name), steel_of(case, self.plate.name)
        N = self._forces(start)[0]
        tp = wall.thickness
        tip = np.array(member.offset) + (start + CLEAR) * member.axes[0]
        half_of_whitmore = tube.h / 2 + _WHITMORE * lap
        width = float(np.diff(steel_along(wall, tip, self._tube.sideways, half_of_whitmore)).sum())
        walls = 4 * lap * tube.thickness * own.yield_stress / math.sqrt(3)
        chi = self._buckling_factor(tip, tp, plate.yield_stress) if N < 0 else 1.0
        spread = PHI * chi * plate.yield_stress * tp * width
        title = "plate buckling" if N < 0 else "plate yield"
        of_tube = {"t_mm": tube.thickness, "fy_MPa": own.yield_stress, "fu_MPa": own.tensile_strength}
        of_plate = {"t_mm": tp, "fy_MPa": plate.yield_stress, "fu_MPa": plate.tensile_strength}

        def mode(title: str, source: str, resistance: float, **values: float) -> Mode:
            return force_mode(title, source, resistance, N, values, confirmed=False)

        sheared = mode(f"wall of {name} along its fillets", "4 l t fy/sqrt(3); EN 1993-1-1, 6.2.6", walls, lap_mm=lap)
        section = mode(f"{title} at {name}", f"{AISC}, J4, on Whitmore's section", spread, width_mm=width, chi=chi)
        modes = [
            explained(sheared, name, "member", "N_Rd = 4 lap t fy / sqrt(3)", known=of_tube),
            explained(section, self.plate.name, "plate", "N_Rd = 0.9 chi fy t width", known=of_plate),
        ]
        if member.weld:
            throat = member.weld / math.sqrt(2)
            long_joint = min(1.0, 1.2 - 0.2 * lap / (150 * throat))  # EN 1993-1-8, 4.11
            fillets = 4 * lap * max(long_joint, 0.0) * strength_along(member.weld, GAMMA_M2, own, plate)
            weld = mode(f"weld of {name}", WELD_SOURCE, fillets, lap_mm=lap, throat_mm=throat)
            modes.append(explained(weld, name, "weld", *_FILLETS, known=fillet_values(GAMMA_M2, own, plate)))
        if N >= 0:
            modes += self._tube.ruptures(N)
        return [Link(name, "axial", each) for each in modes]

    def _buckling_factor(self, tip: Floats, thickness: float, fy: float) -> float:
        """The plate is a strut from the tube's end to the chord, along the tube's axis."""
        chord, axis = self.loaded.node.chord, self.loaded.case.members[self.name].axes[0]
        height = abs(float((tip - chord.origin) @ self.plate.outward)) - chord_section(chord, self.plate.outward).h / 2
        free = max(height, 0.0) / max(abs(float(axis @ self.plate.outward)), 0.5)
        return buckling_factor(SWAY * free / (thickness / math.sqrt(12)), fy)

    def limits(self) -> Iterator[str]:
        name, weld = self.name, self.loaded.case.members[self.name].weld
        yield from outside(
            f"{name}: its lap over the plate", self._tube.laps[1], self._tube.section.h, why=f"{AISC}, Table D3.1"
        )
        if weld:
            yield from outside(
                f"the throat of {name}.weld", weld / math.sqrt(2), LEAST_THROAT, why="EN 1993-1-8, 4.5.2"
            )

    def unchecked(self) -> Iterator[str]:
        start, lap = self._tube.laps
        _, *shears, Mx, My, Mz = map(abs, self._forces(start + lap / 2))
        least = 1000 * min(link.mode.resistance for link in self.links())
        if math.hypot(*shears) + 2 * math.hypot(Mx, My, Mz) / self._tube.section.h > _SLIGHT * least:
            yield f"the shear and the moments at the slotted end of {self.name}"

    def notes(self) -> Iterator[str]:
        if not self.loaded.case.members[self.name].weld:
            yield f"{self.name} has no fillet, so its weld is taken to be as strong as its wall."
