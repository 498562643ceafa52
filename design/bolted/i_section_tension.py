"""The tension zone of an end plate on I sections (EN 1993-1-8:2005, 6.2.6.3 to 6.2.6.8). Units are N and mm.

Heights run from the beam's mid-depth towards its tension flange, so sagging is hogging upside down.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from shelljoint.design.bolted.bolt_rules import STANDARD
from shelljoint.design.bolted.i_section_compression import omega, omega_formula
from shelljoint.design.bolted.i_section_members import design_yield, member_values, steel_of
from shelljoint.design.bolted.i_section_stiffeners import pair_resistance
from shelljoint.design.bolted.row_groups import BoltedPlate, RowGroup, runs_of
from shelljoint.design.bolted.t_stub import (
    Lengths,
    alpha_factor,
    extension_lengths,
    open_end,
    row_shares,
    stiffened_end,
)
from shelljoint.design.formulas import explained
from shelljoint.model.checks import Mode
from shelljoint.model.fastenings.bolt_rows import Wall
from shelljoint.model.kinds.i_section_joint import ISectionJoint


class Limit(NamedTuple):
    """The most that some rows can carry together."""

    rows: tuple[int, ...]
    cause: str  # without the rows' numbers
    mode: Mode


@dataclass(frozen=True)
class TensionZone:
    """Rows are indices into bolts.rows, and are listed from the farthest to the nearest to the compression flange."""

    joint: ISectionJoint

    def height(self, row: int) -> float:
        return self.joint.pulled_side * self.joint.bolts.rows[row]

    def lever_arm(self, row: int) -> float:
        return self.height(row) + self._flange_level

    @property
    def _flange_level(self) -> float:
        return self.joint.beam.mid_depth / 2

    @property
    def _column_ends(self) -> tuple[float, float]:
        """The heights of the column's ends, on the compressed side and on the pulled one."""
        top = self.joint.column_top
        return (-math.inf, top) if self.joint.pulled_side > 0 else (-top, math.inf)

    @cached_property
    def pulled_rows(self) -> list[int]:
        rows = range(len(self.joint.bolts.rows))
        return sorted((row for row in rows if self.height(row) > 0), key=self.height, reverse=True)

    @property
    def inner_rows(self) -> list[int]:
        return [row for row in self.pulled_rows if self.height(row) < self._flange_level]

    @property
    def outer_rows(self) -> list[int]:
        """The standard covers only one row outside the flange, so this is the nearest such row, or none."""
        return [row for row in self.pulled_rows if self.height(row) > self._flange_level][-1:]

    @property
    def rows(self) -> list[int]:
        return self.outer_rows + self.inner_rows

    @cached_property
    def plate_groups(self) -> list[RowGroup]:
        joint, groups = self.joint, []
        plate, gauge = self._bolted(joint.plate.thickness, "plate"), joint.bolts.gauge
        m, e = gauge / 2 - joint.beam.web.hinge, (joint.plate.width - gauge) / 2
        flange, column_end = joint.flanges[1], self._column_ends[1]
        for row in self.outer_rows:
            mx = self.height(row) - self._flange_level - flange.hinge
            ex = joint.beam.depth / 2 + joint.overhangs[1] - self.height(row)
            to_prying = min(ex, column_end - self.height(row))
            groups.append(plate.group([row], [extension_lengths(mx, ex, e, gauge)], mx, to_prying))
        return groups + [self._group(plate, rows, m, e, flange) for rows in runs_of(self.inner_rows)]

    @cached_property
    def column_groups(self) -> list[RowGroup]:
        """Yield lines stop at the column's top, and no group crosses a stiffener."""
        column, gauge, stiffener = self.joint.column, self.joint.bolts.gauge, self.joint.tension_stiffener
        flange = self._bolted(column.flange_thickness, "column")
        m, e = gauge / 2 - self.joint.column_root.hinge, (column.width - gauge) / 2
        bays = (self.outer_rows, self.inner_rows) if stiffener else (self.rows,)
        runs = [rows for bay in bays for rows in runs_of(bay)]
        return [self._group(flange, rows, m, e, stiffener, self._column_ends) for rows in runs]

    def limits(self, method: int = 1) -> Iterator[Limit]:
        """Yield the resistance of each part for each group, with mode 1 by either method of Table 6.2."""
        for group in self.column_groups:
            yield _bending("column", "column flange", "6.5" if self.joint.tension_stiffener else "6.4", group, method)
            yield self._column_web(group)
        for group in self.plate_groups:
            yield _bending("plate", "end plate", "6.6", group, method)
            if group.rows[0] in self.inner_rows:
                force = group.length * self.joint.beam.web_thickness * design_yield(self.joint, "beam")
                yield self._web("beam", "6.2.6.8", group, force, {}, confirmed=False)

    @property
    def rows_beside_flange(self) -> list[int]:
        return self.outer_rows + self.inner_rows[:1]

    def _bolted(self, t: float, part: str) -> BoltedPlate:
        joint = self.joint
        grip = joint.plate.thickness + joint.column.flange_thickness
        return BoltedPlate(t, steel_of(joint, part), grip, joint.bolts, joint.design, must_pry=True)

    def _group(
        self,
        plate: BoltedPlate,
        rows: Sequence[int],
        m: float,
        e: float,
        across: Wall | None,
        ends: tuple[float, float] = (-math.inf, math.inf),
    ) -> RowGroup:
        """`across` is a wall that supports the plate at the tension flange. `ends` are the heights of its free ends."""

        def end(row: int, beside: list[int], edge: float) -> Lengths:
            if across is None or row not in beside:
                return open_end(m, e, abs(edge - self.height(row)))
            m2 = abs(self.height(row) - self._flange_level) - across.hinge
            circular, other = stiffened_end(m, e, alpha_factor(m, m2, e))
            return Lengths(circular, max(other, 0.0))  # the chart stops at α = 8, however wide the plate is

        # The wall lies just above the first inner row, and just below the outer row.
        top = end(rows[0], beside=self.inner_rows[:1], edge=ends[1])
        bottom = end(rows[-1], beside=self.outer_rows, edge=ends[0])
        e_min = (min(self.joint.plate.width, self.joint.column.width) - self.joint.bolts.gauge) / 2
        return plate.group(rows, row_shares([self.height(row) for row in rows], top, bottom), m, e_min)

    def stiffener_share(self, group: RowGroup) -> float:
        """Return the force that the stiffeners take off the column's web; the rows beside them share it equally."""
        beside = self.rows_beside_flange
        is_helped = self.joint.tension_stiffener and group.rows[0] in beside
        return pair_resistance(self.joint) / len(beside) if is_helped else 0.0

    def bare_web(self, group: RowGroup) -> float:
        """Return the resistance of the column's web in tension, without stiffeners."""
        joint = self.joint
        return omega(joint, group.length) * group.length * joint.column.web_thickness * design_yield(joint, "column")

    def _column_web(self, group: RowGroup) -> Limit:
        share = self.stiffener_share(group)
        values = {"omega": omega(self.joint, group.length)} | ({"F_stiffeners_kN": share / 1000} if share else {})
        return self._web("column", "6.2.6.3", group, self.bare_web(group) + share, values, confirmed=not share)

    def _web(
        self, part: str, clause: str, group: RowGroup, force: float, values: dict[str, float], confirmed: bool
    ) -> Limit:
        cause = f"{part} web in tension"
        values = {"b_eff_mm": group.length} | values
        mode = Mode(f"{cause}, {group.name}", f"{STANDARD}, {clause}", force / 1000, values=values, confirmed=confirmed)
        reduction = "omega " if "omega" in values else ""
        stiffeners = " + F_stiffeners" if "F_stiffeners_kN" in values else ""
        lines = omega_formula(self.joint), f"F_Rd = {reduction}b_eff tw fy / gamma_M0{stiffeners}"
        return Limit(group.rows, cause, explained(mode, part, "member", *lines, known=member_values(self.joint, part)))


def _bending(key: str, part: str, table: str, group: RowGroup, method: int) -> Limit:
    cause, force = min(group.resistances(method).items(), key=lambda item: item[1])
    name, source = f"{part} in bending, {group.name}", f"{STANDARD}, Tables 6.2 and {table}"
    mode = Mode(name, source, force / 1000, values=group.values, confirmed=cause != "shear")
    mode = group.explained(mode, key)
    return Limit(group.rows, "bolts in tension (mode 3)" if cause == "mode 3" else f"{part} in bending ({cause})", mode)
