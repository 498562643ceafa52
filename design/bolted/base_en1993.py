"""A column's base by EN 1993-1-8:2005, 6.2.2, 6.2.5 and 6.2.8, beside the dissertation's rules. Forces are in N."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from shelljoint.design.bolted.bolt_rules import thread_resistance
from shelljoint.design.formulas import explained
from shelljoint.model.checks import Mode
from shelljoint.model.fastenings.bolt import anchor_shear_factor
from shelljoint.model.kinds.column_base import BaseColumn, ColumnBase, joint_strength

_GAMMA_M2, _GAMMA_C, _FRICTION = 1.25, 1.5, 0.2
_CUTS = 200  # places at which the compressed area may end


def _within(column: BaseColumn, c: float) -> shapely.Geometry:
    """Return all that is within c of the column's walls, with x along its depth."""
    x, y = column.h / 2, column.b / 2
    if section := column.i_section:
        inner, web = section.web_depth / 2, section.web_thickness / 2
        walls = shapely.box([-x, -x, inner], [-y, -web, -y], [-inner, x, x], [y, web, y])
        return shapely.union_all(walls).buffer(c, join_style="mitre")
    outside = shapely.Point(0, 0).buffer(y, 32) if column.circular else shapely.box(-x, -y, x, y)
    return outside.buffer(c, join_style="mitre") - outside.buffer(-column.thickest - c, join_style="mitre")


@dataclass(frozen=True)
class EurocodeBase:
    case: ColumnBase

    @cached_property
    def fjd(self) -> float:
        plate, concrete = self.case.plate, self.case.concrete
        return joint_strength(concrete.fck, concrete.area, plate.length * plate.width) / _GAMMA_C

    @cached_property
    def _effective_area(self) -> shapely.Geometry:
        """All of the plate that is within c of the column's wall, with x along its length."""
        column, plate = self.case.column, self.case.plate
        c = plate.thickness * math.sqrt(plate.fy / (3 * self.fjd))
        band = _within(column, c)
        return band & shapely.box(-plate.length / 2, -plate.width / 2, plate.length / 2, plate.width / 2)

    @property
    def compression(self) -> float:
        return float(self.fjd * self._effective_area.area)

    @cached_property
    def tension(self) -> float:
        """The resistance of one side's anchors, with the plate as a cantilever without prying (Tables 6.2 and 6.6)."""
        anchors, plate = self.case.anchors, self.case.plate
        if not anchors:
            return 0.0
        m, e = anchors.offset - self.case.column.h / 2, plate.length / 2 - anchors.offset
        length = min(plate.width, anchors.count * min(2 * math.pi * m, math.pi * m + 2 * e, 4 * m + 1.25 * e))
        each = thread_resistance(anchors.fu * anchors.least_stress_area, anchors.capacity or math.inf, _GAMMA_M2)
        return min(length * plate.thickness**2 * plate.fy / 4 / m, anchors.count * each)

    @cached_property
    def moment(self) -> float:
        """The moment resistance under the case's axial force, from a stress block at fjd and anchors that may yield."""
        case = self.case
        N = case.load.compression
        offset = case.anchors.offset if case.anchors else 0.0

        # The force and the moment of ever longer stress blocks, which start at the compressed edge.
        left, bottom, right, top = self._effective_area.bounds
        block_ends = np.linspace(right, left, _CUTS)[1:]
        blocks = shapely.intersection(self._effective_area, shapely.box(block_ends, bottom, right, top))
        block_forces = np.append(0.0, self.fjd * shapely.area(blocks))
        block_moments = block_forces * np.append(0.0, shapely.get_x(shapely.centroid(blocks)))

        if not -2 * self.tension <= N <= block_forces[-1]:
            return 0.0
        if self.tension + N < 0:  # the anchors on both sides are in tension
            return (2 * self.tension + N) * offset

        # Each possible anchor force needs one block for equilibrium. The best of these pairs gives the resistance.
        anchor_forces = np.linspace(max(-N, 0.0), min(self.tension, block_forces[-1] - N), _CUTS)
        moments = np.interp(N + anchor_forces, block_forces, block_moments) + anchor_forces * offset
        return float(moments.max())

    @property
    def utilisation(self) -> float:
        """The moment is compared with its resistance under the given axial force."""
        N, M = self.case.load.compression, abs(self.case.load.moment)
        pairs = (N, self.compression), (-N, 2 * self.tension), (M, self.moment)
        ratios = [action / strength if strength else math.inf for action, strength in pairs if action > 0]
        return max(ratios, default=0.0)

    def shear_mode(self) -> Mode:
        case, anchors = self.case, self.case.anchors
        V = abs(case.load.shear or 0.0) / 1e3
        known = {"N_c_kN": max(case.load.compression, 0.0) / 1e3}
        source = "EN 1993-1-8:2005, 6.2.2(6) and (7)"
        if not anchors or case.shear_path == "friction":
            mode = Mode("friction under the plate", source, _FRICTION * known["N_c_kN"], "kN", V, confirmed=False)
            return explained(mode, "plate", "joint", "V_Rd = 0.2 N_c", known=known)
        fyb = anchors.yield_stress
        alpha_bc = anchor_shear_factor(fyb)
        known = {"fyb_MPa": fyb, "fub_MPa": anchors.fu, "As_mm2": anchors.least_stress_area, "gamma_M2": _GAMMA_M2}
        each = alpha_bc * anchors.fu * anchors.least_stress_area / _GAMMA_M2 / 1e3
        if case.load.compression < 0:  # under uplift, every anchor has only the shear that its tension leaves
            count = 2 * anchors.count
            share, written_share = 0.4 / 1.4, "(0.4 / 1.4) "
        else:  # anchors in tension are not counted
            count = anchors.count * (1 if case.lifts else 2)
            share, written_share = 1.0, ""
        mode = Mode("anchors in shear", source, share * count * each, "kN", V, {"alpha_bc": alpha_bc}, confirmed=False)
        formula = f"V_Rd = {written_share}{count} alpha_bc fub As / gamma_M2"
        return explained(mode, "anchors", "bolt", formula, known=known)

    def quantities(self) -> dict[str, float | None]:
        return {
            "utilisation_en1993": self.utilisation if math.isfinite(self.utilisation) else None,
            "compression_en1993_kN": self.compression / 1e3,
            "moment_en1993_kNm": self.moment / 1e6,
        }
