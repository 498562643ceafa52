"""The load factor of any joint under one load case."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import count, takewhile
from typing import NamedTuple

import numpy as np

from shelljoint.model.assembly.feet import Foot, feet_of
from shelljoint.model.assembly.joint import Assembly
from shelljoint.model.assembly.layout import End
from shelljoint.model.assembly.openings import depth_of
from shelljoint.model.assembly.sections import open_section
from shelljoint.model.assembly.statics import Loading, Wrench
from shelljoint.model.assembly.throats import SLIP_SOURCE
from shelljoint.model.checks import Link
from shelljoint.model.fe import FEModel, Floats
from shelljoint.model.fe.node_sets import JointSet, TubeSet
from shelljoint.model.fe.raw import Fields, History, Solved
from shelljoint.model.notices import Notice
from shelljoint.model.outcome import Curve, Outcome
from shelljoint.model.sections.tube_properties import HollowSection
from shelljoint.postproc.criteria.bolting import at_position
from shelljoint.postproc.criteria.common import after_preload, curve_times, preload_increments
from shelljoint.postproc.criteria.connections import connection_shares
from shelljoint.postproc.criteria.readings import Reading, crossing, record
from shelljoint.postproc.criteria.sudden_peaks import snapping_point
from shelljoint.postproc.criteria.throats import throat_histories
from shelljoint.postproc.criteria.tube_averages import largest_means
from shelljoint.postproc.criteria.tube_limits import (
    CONNECTED,
    DEFORMED,
    MEMBERS,
    first_deformation_limit,
    record_highest,
    record_load_factor,
    record_strain,
    settling_travel,
)
from shelljoint.postproc.criteria.tube_members import MemberState, tube_state

_LASTING = "lasting displacement limit"
_SNAPS = "sudden buckling"
# The permanent displacement may be this many indentation limits, taken on the joint's size. That is high enough to
# govern only where no foot indents a tube.
_LASTING_LIMIT = 2
_OUR_OWN = "our own limit: twice that of indentation, on the largest member's size"
_LU = "Lu and others (1994); CIDECT Design Guides 1 and 3"
_AISC = "AISC 360, commentary to B3.4: a rotation of 20 mrad, as an opening over the depth of what stands on the plate"
_SERVICE_LIMIT = 0.01  # of the tube's width (Lu and others, 1994)
_NEARLY_PLASTIC = 0.9  # a section this utilised causes most of the permanent displacement by its own yielding
_HELD_SHARE = 0.1  # of the largest load; a larger force in the node's restraints gives a warning
_YIELD_SPREADS = 1.3  # the averaged elastic stress over fy at which a joint's curve bends


class DeformationLimit(NamedTuple):
    words: str  # the name of the criterion, as in governing_criterion
    source: str
    part: str  # that deforms; empty for the joint as a whole
    shares: Floats  # of the limit, at each increment
    link: Link = "joint"


@dataclass(frozen=True)
class JointCriteria:
    joint: Assembly
    loading: Loading

    @cached_property
    def _feet(self) -> list[Foot]:
        return feet_of(self.joint)

    @cached_property
    def size(self) -> float:
        """The largest member's size in mm, times the number of large loads, since each adds to the drive's travel."""
        return max(self.joint.layout.bodies[name].size for name in self.joint.members) * max(1.0, self.loading.count)

    def curve(self, model: FEModel, history: History) -> Curve:
        """Return the multiple of the given loads against the displacement through which they work."""
        factor = self._factor(model, history)
        sinkings = {
            _column(foot, self._feet): gauge(model, history, JointSet.gauge(n, "sinking"))
            for n, foot in enumerate(self._feet)
        }
        columns: dict[str, Floats] = {
            "displacement_mm": -history.displacements[TubeSet.DRIVE][:, 0, 0],
            "load_factor": factor,
            **sinkings,
            DEFORMED: np.max(list(self._deformation_shares(model, history).values()), axis=0),
            MEMBERS: np.array([state.utilisation for state in self._member_states(model, history)]),
        }
        relative = {name: after_preload(model, history, values) for name, values in columns.items()}
        if shares := connection_shares(self.joint, model, history):
            relative[CONNECTED] = after_preload(model, history, np.max(list(shares.values()), axis=0), relative=False)
        return Curve(relative)

    def _factor(self, model: FEModel, history: History) -> Floats:
        return -history.spring_forces[TubeSet.DRIVE] * 2 ** len(model.mirrors) / self.loading.scale

    def _deformation_shares(self, model: FEModel, history: History) -> dict[str, Floats]:
        """Return the share of each limit that is used at each increment, by the name of its criterion."""
        return {limit.words: limit.shares for limit in self.deformation_limits(model, history)}

    def deformation_limits(self, model: FEModel, history: History) -> list[DeformationLimit]:
        travel = -history.displacements[TubeSet.DRIVE][:, 0, 0]
        factor = self._factor(model, history)
        first = preload_increments(model, history)
        travel = travel - (travel[first - 1] if first else 0.0)
        elastic_flexibility = travel[first] / factor[first] if len(travel) > first else 0.0
        permanent = travel - factor * elastic_flexibility
        applied = self.joint.applied_limits
        permanent_share = permanent / (_LASTING_LIMIT * applied.indentation * self.size)
        limits = {_LASTING: DeformationLimit(_LASTING, _OUR_OWN, "", permanent_share)}
        for number, foot in enumerate(self._feet):
            sunk, turned, tipped = (
                gauge(model, history, JointSet.gauge(number, name)) for name in ("sinking", "turning", "tipping")
            )
            limit = applied.indentation * foot.tube_width
            spans = np.ptp(foot.stations[:2]), abs((foot.points[3] - foot.points[2]) @ foot.across)
            rotations = [
                difference / span / applied.foot_rotation(foot.tube_width, lever)
                for difference, span, lever in zip((turned, tipped), spans, foot.levers, strict=True)
                if span > 1.5 * foot.thickness
            ]
            found = {
                applied.indentation_words: np.abs(sunk) / limit,
                "rotation limit": np.linalg.norm([0 * sunk, *rotations], axis=0),
            }
            for words, share in found.items():
                name = f"{words} at {foot.part}"
                most = np.maximum(share, limits[name].shares) if name in limits else share
                limits[name] = DeformationLimit(name, _LU, foot.tube.name, most)
        limits |= {limit.words: limit for limit in self._opening_limits(model, history)}
        for throat in (throat for throat in throat_histories(model, history) if throat.can_yield.any()):
            name = f"slip of the weld of {throat.weld.name}"
            limits[name] = DeformationLimit(name, SLIP_SOURCE, throat.weld.part, throat.slip_shares, "weld")
        return list(limits.values())

    def _opening_limits(self, model: FEModel, history: History) -> Iterator[DeformationLimit]:
        layout, rotation = self.joint.layout, self.joint.applied_limits.bolted_rotation / 1000
        for number, pressing in enumerate(layout.bolting.pressings):
            names = takewhile(model.gauges.__contains__, (JointSet.opening(number, point) for point in count()))
            if openings := [gauge(model, history, name) for name in names]:
                shares = np.max(openings, axis=0) / (rotation * depth_of(layout, pressing))
                yield DeformationLimit(f"opening limit of {pressing.part}", _AISC, pressing.part, shares, "plate")

    def _state(self, end: End, components: Floats) -> MemberState:
        body, fy = self.joint.layout.bodies[end.member], self.joint.steel_of(end.member).yield_stress
        if not isinstance(tube := body.section, HollowSection):
            return MemberState(open_section(body).utilisation(fy, components), f"{end.member} yields")
        N, Vy, Vz, Mx, My, Mz = components.tolist()
        across = Vz * (1 if tube.circular else tube.h / tube.b)
        shear = np.hypot(Vy, Vz) if tube.circular else max(abs(Vy), abs(across))
        return tube_state(end.member, tube, fy, N, Mz, My, Mx, float(shear))

    @cached_property
    def _given_sections(self) -> list[tuple[End, Floats]]:
        """The six forces under the given loads, at each section of the members whose forces are all given."""
        ends = [end for end in self.joint.layout.ends.values() if end.name not in self.joint.supported]
        places = []
        for end in ends:
            places.append((end, end.root))
            if end.is_length_given:
                places.append((end, end.length))
        return [(end, _components(end, self.loading.at_ends[end.name], at)) for end, at in places]

    def _supported_sections(self, model: FEModel, history: History) -> list[tuple[End, Floats]]:
        """Return the six forces that the model finds at each increment, beside the joint in each supported member."""
        ends, sections = self.joint.layout.ends, []
        for end in (ends[name] for name in self.joint.supported if JointSet.end(name) in model.sets):
            places, rows = model.nodes[model.sets[JointSet.end(end.name)]], []
            for forces in history.forces[JointSet.end(end.name)]:
                wrench = Wrench(np.zeros(3), forces.sum(axis=0), np.cross(places, forces).sum(axis=0))
                for axis in (axis for axis in model.mirrors if (places[:, axis] == 0).any()):
                    wrench += wrench.mirrored(axis)
                rows.append(_components(end, wrench, end.root))
            sections.append((end, np.reshape(rows, (-1, 6))))
        return sections

    def section_forces(self, model: FEModel, history: History) -> list[tuple[End, Floats]]:
        """Return N, Vy, Vz, Mx, My and Mz at each increment, for every section that is checked."""
        factors = self._factor(model, history)
        given = [(end, np.outer(factors, components)) for end, components in self._given_sections]
        return given + self._supported_sections(model, history)

    @cached_property
    def _weakest_loaded(self) -> MemberState:
        states = [self._state(end, components) for end, components in self._given_sections]
        return max(states, key=lambda state: state.utilisation, default=MemberState(0.0, ""))

    def _member_states(self, model: FEModel, history: History) -> list[MemberState]:
        """Return the most utilised member at each increment."""
        weakest, factors = self._weakest_loaded, self._factor(model, history)
        states = [[MemberState(factor * weakest.utilisation, weakest.failure)] for factor in factors]
        for end, rows in self._supported_sections(model, history):
            for own, components in zip(states, rows, strict=True):
                own.append(self._state(end, components))
        return [max(own, key=lambda state: state.utilisation) for own in states]

    def averaged_strains(self, solved: Solved) -> dict[str, Floats]:
        """Return each part's largest mean plastic strain at each increment."""
        fields = solved.raw.fields
        assert fields
        return self._averaged(solved.model, fields, np.array([frame.plastic_strain for frame in fields.frames]))

    def _averaged(self, model: FEModel, fields: Fields, values: Floats) -> dict[str, Floats]:
        """Return each part's largest mean over a few thicknesses: anywhere in a plate, and near a member's welds."""
        layout = self.joint.layout
        found: dict[str, Floats] = {}
        walls = {(block.part, block.thickness) for block in model.blocks if block.part in layout.bodies}
        for part, thickness in sorted(walls):
            body = layout.bodies[part]
            blocks = [i for i, block in enumerate(model.blocks) if (block.part, block.thickness) == (part, thickness)]
            near = [joining.points for joining in layout.joinings_of(part)] + self.joint.points_on(part)
            reach = body.size / 2 if body.section and near else np.inf
            means = largest_means(fields, blocks, thickness, values, np.vstack(near or [body.origin]), reach)
            found[part] = np.maximum(means, found.get(part, 0.0))
        return found

    def elastic_share(self, elastic: Solved) -> float:
        """Return how near the linear solve has come to the joint's first limit."""
        assert elastic.raw.fields
        last = {name: values[-1] for name, values in self.curve(elastic.model, elastic.raw.history).columns.items()}
        stresses = self._averaged(elastic.model, elastic.raw.fields, elastic.raw.fields.frames[-1].von_mises[None])
        stressed = max(float(stress[0]) / self.joint.steel_of(part).yield_stress for part, stress in stresses.items())
        welds = [throat.mean_shares[-1] for throat in throat_histories(elastic.model, elastic.raw.history)]
        shares = [2 * last[DEFORMED], last[MEMBERS], stressed / _YIELD_SPREADS, last.get(CONNECTED, 0.0), *welds]
        return float(max(shares))

    def outcome(self, solved: Solved) -> Outcome:
        model, history = solved.model, solved.raw.history
        curve = self.curve(model, history)
        loads = np.interp(history.times, curve_times(model, history), curve.y).tolist()
        outcome = Outcome(curve, loads, dict.fromkeys(("load_factor", "utilisation")))
        end = settling_travel(curve, curve.columns[DEFORMED])
        deformation, deformed = first_deformation_limit(self._deformation_shares(model, history), solved, curve, end)
        reason = f"the joint deformed by only {100 * curve.up_to(end).columns[DEFORMED].max():.0f} % of its limit"
        record(outcome, "deformation_limit_factor", "deformation limit", deformed, reason)
        if self._feet:
            _record_indentation(outcome, end, min(foot.tube_width for foot in self._feet))
        outcome.quantities["initial_stiffness_per_mm"] = float(curve.y[1] / curve.x[1])
        strains = self.averaged_strains(solved)
        strain, applied = np.max(list(strains.values()), axis=0), self.joint.applied_limits
        strained = record_strain(strain, solved, outcome, "strain_limit_factor", end, applied)
        record_highest(outcome, "peak_factor", "max_factor", end)
        failure, failed = self._member_failure(solved, outcome)

        limits = {deformation: deformed, applied.strain_words: strained, failure: failed}
        for words, shares in connection_shares(self.joint, model, history).items():
            limits[words] = crossing(curve, after_preload(model, history, shares, relative=False), 1.0)
        if solved.raw.ending == "diverged":
            limits[_SNAPS] = snapping_point(curve)
        if governing := record_load_factor(outcome, limits, failure):
            label, reading = governing
            if label == applied.strain_words:
                position = increment_at(solved, curve, reading.x)
                outcome.findings["governing_part"] = max(strains, key=lambda part: at_position(strains[part], position))
            if label == _LASTING and np.interp(reading.x, curve.x, curve.columns[MEMBERS]) > _NEARLY_PLASTIC:
                outcome.findings["governing_part"] = f"as {self._member_states(model, history)[-1].failure}"
            outcome.warnings += self.holding_warnings(solved, reading.y, increment_at(solved, curve, reading.x))
        return outcome

    def holding_warnings(self, solved: Solved, factor: float, increment: float) -> list[Notice]:
        """Warn if the restraints of the node carry much at the resistance.

        The loads keep their directions, so they no longer balance once the joint has rotated or twisted far.
        """
        springs = [
            forces for name, forces in solved.raw.history.spring_forces.items() if name.startswith(JointSet.HELD)
        ]
        if not springs:
            return []
        held = np.append(0, np.linalg.norm(springs, axis=0)) * 2 ** len(solved.model.mirrors)
        share = np.interp(increment, range(len(held)), held) / (factor * self.loading.largest)
        words = (
            "At the resistance the joint has deformed so far that the model's restraints carry a force of "
            f"{100 * share:.0f} % of the largest load. The load factor holds only if the structure braces the node as "
            "well."
        )
        notice = Notice(words, code="node-held", severity="doubt", quantities=["load_factor", "utilisation"])
        return [notice] if share > _HELD_SHARE else []

    def _member_failure(self, solved: Solved, outcome: Outcome) -> tuple[str, Reading | None]:
        curve, states = outcome.curve, self._member_states(solved.model, solved.raw.history)
        failed, weakest = crossing(curve, curve.columns[MEMBERS], 1), self._weakest_loaded
        by_statics = 1 / weakest.utilisation if weakest.utilisation and not self.joint.supported else None
        outcome.quantities["member_failure_factor"] = failed.y if failed else by_statics
        return next((state.failure for state in states if state.utilisation >= 1), "a member fails"), failed


def increment_at(solved: Solved, curve: Curve, x: float) -> float:
    """Return the increment at a deformation of the curve. It counts from 1, and need not be whole."""
    return preload_increments(solved.model, solved.raw.history) + float(np.interp(x, curve.x, range(len(curve.x))))


def _components(end: End, wrench: Wrench, distance: float) -> Floats:
    return wrench.about(end.origin + distance * end.axes[0]).along(end.axes)


def _record_indentation(outcome: Outcome, end: float, width: float) -> None:
    """Store the load factor at which the indentation under any foot reaches the serviceability limit."""
    curve = outcome.curve
    sunk = np.abs([values for name, values in curve.columns.items() if name.endswith("_indentation_mm")]).max(axis=0)
    reading = crossing(curve, sunk, _SERVICE_LIMIT * width)
    reason = f"the largest indentation was only {np.interp(end, curve.x, np.maximum.accumulate(sunk)):.2g} mm"
    counted = reading if reading and reading.x <= end else None
    record(outcome, "service_limit_factor", "1 % indentation", counted, reason)


def gauge(model: FEModel, history: History, name: str) -> Floats:
    nodes, dofs, weights = np.reshape(model.gauges[name], (-1, 3)).T
    if not len(nodes):
        return np.zeros(len(history.times))
    rows = np.searchsorted(model.sets[JointSet.GAUGED], nodes)
    return history.displacements[JointSet.GAUGED][:, rows, dofs.astype(int)] @ weights


def _column(foot: Foot, feet: list[Foot]) -> str:
    """Return the name of a foot's column. It has no character that a spreadsheet could take for a formula."""
    names = [re.sub(r"\W+", "_", other.part).strip("_") for other in feet]
    place = feet.index(foot)
    repeat = names[:place].count(names[place])
    suffix = f"_{repeat + 1}" if repeat else ""
    return f"{names[place] or 'foot'}{suffix}_indentation_mm"
