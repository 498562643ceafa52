"""A tube that is slotted on to a plate, and the ways in which it tears out. Units are N and mm."""

from dataclasses import dataclass

import numpy as np

from shelljoint.design.assembly.connection import steel_of
from shelljoint.design.assembly.plate_bodies import steel_along
from shelljoint.design.connections import AISC, PHI_RUPTURE, force_mode
from shelljoint.design.formulas import explained
from shelljoint.design.hollow.gusset_plate import NET_SECTION, TEAR_OUT, shear_lag
from shelljoint.model.assembly.joint import Assembly
from shelljoint.model.checks import Mode
from shelljoint.model.fe import Floats
from shelljoint.model.sections.tube_properties import HollowSection


@dataclass(frozen=True, eq=False)
class SlottedTube:
    case: Assembly
    name: str
    plate: str

    @property
    def laps(self) -> tuple[float, float]:
        """Along the tube: where its end is, and the length of the shorter of its two laps over the plate."""
        (tube,), (plate,) = (self.case.layout.bodies[name].walls for name in (self.name, self.plate))
        tip = tube.origin + tube.span[0] * tube.axes[0]
        axis = self.case.members[self.name].axes[0]
        lengths = []
        for side in (1, -1):
            pieces = steel_along(plate, tip + side * self.section.h / 2 * self.sideways, axis).clip(0, None)
            lengths.append(float(np.diff(pieces).sum()))
        return tube.span[0], min(lengths)

    @property
    def sideways(self) -> Floats:
        return np.cross(self.case.plates[self.plate].axes[2], self.case.members[self.name].axes[0])

    @property
    def section(self) -> HollowSection:
        """The tube's section, turned so that `h` lies in the plane of the plate."""
        member = self.case.members[self.name]
        section = member.cross_section
        assert isinstance(section, HollowSection)
        return section if abs(member.axes[1] @ self.sideways) > 0.5 else section.turned

    def ruptures(self, N: float) -> list[Mode]:
        """Return the checks of the tube's net section and of block tearing in the plate, under this tension."""
        tube = self.section
        _, lap = self.laps
        tp = self.case.plates[self.plate].thickness
        own, plate = steel_of(self.case, self.name), steel_of(self.case, self.plate)
        of_tube = {"t_mm": tube.thickness, "fy_MPa": own.yield_stress, "fu_MPa": own.tensile_strength}
        of_plate = {"t_mm": tp, "fy_MPa": plate.yield_stress, "fu_MPa": plate.tensile_strength}
        U = _shear_lag(tube, tp, lap)
        An = tube.A - 2 * tube.thickness * tp
        rupture = PHI_RUPTURE * own.tensile_strength * U * An
        source = f"{AISC}, D2 and Table D3.1"
        net = force_mode(f"net section of {self.name}", source, rupture, N, {"An_mm2": An, "U": U}, confirmed=False)
        block = PHI_RUPTURE * tp * (0.6 * plate.yield_stress * 2 * lap + plate.tensile_strength * tube.h)
        torn = force_mode(f"plate tear-out at {self.name}", f"{AISC}, J4.3", block, N, {}, confirmed=False)
        return [
            explained(net, self.name, "member", NET_SECTION, known=of_tube),
            explained(torn, self.plate, "plate", TEAR_OUT, known=of_plate | {"lap_mm": lap, "d_mm": tube.h}),
        ]


def _shear_lag(tube: HollowSection, plate: float, lap: float) -> float:
    """Return U of AISC 360-22, Table D3.1, cases 5 and 6."""
    if lap <= 0:
        return 0.0
    if tube.circular:
        return shear_lag(tube.b / 2, plate, lap)
    eccentricity = (tube.b**2 + 2 * tube.b * tube.h) / (4 * (tube.b + tube.h))
    return max(0.0, 1 - eccentricity / lap)
