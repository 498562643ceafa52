"""The curve of a flanged splice, and what is read from it. Its deformation leaves out the tubes' own elastic one."""

import math
from dataclasses import dataclass

import numpy as np

from shelljoint.model.assembly.joint import Assembly
from shelljoint.model.fe import FEModel, Floats
from shelljoint.model.fe.node_sets import JointSet
from shelljoint.model.fe.raw import History, Solved
from shelljoint.model.kinds.flange import Flange
from shelljoint.model.outcome import Curve, Outcome
from shelljoint.postproc.criteria.assembly import JointCriteria
from shelljoint.postproc.criteria.bolted_joint import (
    AT_SINGLE_POINTS,
    BEAM_YIELDS,
    Fasteners,
    note_early_end,
    record_criteria,
    record_moment_resistance,
)
from shelljoint.postproc.criteria.bolting import bolt_forces
from shelljoint.postproc.criteria.common import after_preload, curve_times, largest_plastic_strain
from shelljoint.postproc.criteria.readings import Reading, collapse, crossing, highest, record, record_resistance
from shelljoint.postproc.criteria.springs import record_spring
from shelljoint.postproc.criteria.tube_limits import DEFORMED, MEMBERS, settling_travel

_TUBE_YIELDS = "tube yields"
_BARELY_YIELDED = 0.002  # a mean plastic strain
_USUAL_ROTATION = 50.0  # mrad


@dataclass(frozen=True)
class FlangeCriteria:
    flange: Flange
    general: JointCriteria

    @property
    def joint(self) -> Assembly:
        return self.general.joint

    @property
    def given_load(self) -> tuple[str, float]:
        """The name of the curve's load, and its size in the case."""
        moment = self.flange.modelled_moment
        return ("moment_kNm", moment / 1e6) if moment else ("load_kN", abs(self.flange.load.tension) / 1e3)

    @property
    def _bolts(self) -> tuple[Fasteners, Fasteners]:
        (bolts,) = self.joint.bolts.values()
        rows = range(1, 2)
        return Fasteners("bolt", rows, bolts.strength), Fasteners("bolt", rows, bolts.failing_load, "failure")

    def _between_the_ends(self, model: FEModel, history: History) -> tuple[Floats, Floats]:
        """Return how far the tubes' ends move apart at the axis, and by how much more for each mm of y."""
        total = np.zeros((2, len(history.times)))
        for end in self.joint.layout.ends.values():
            ys = model.nodes[model.sets[JointSet.end(end.name)], 1]
            outwards = history.displacements[JointSet.end(end.name)] @ end.axes[0]
            total += np.linalg.lstsq(np.column_stack([np.ones(len(ys)), ys]), outwards.T)[0]
        return total[0], total[1]

    def curve(self, model: FEModel, history: History) -> Curve:
        general = self.general.curve(model, history)
        name, given = self.given_load
        tube = self.flange.tube.section
        load = given * general.y
        E = self.joint.steel_of(self.joint.first_member).E
        length = sum(end.length - self.flange.plate.thickness for end in self.joint.layout.ends.values())
        apart, turned = (after_preload(model, history, values) for values in self._between_the_ends(model, history))
        if self.flange.is_bent:
            own = {"rotation_mrad": 1e3 * (np.arcsin(turned / 2) * 2 - 1e6 * load * length / (E * tube.I))}
        else:
            own = {"displacement_mm": np.abs(apart) - 1e3 * load * length / (E * tube.A)}
        (group,) = bolt_forces(self.joint, model, history)
        points = model.contacts[0].points
        assert points
        is_pulled = (points.centres[:, 1] > 0) | (not self.flange.is_bent)
        prying = 2 ** len(model.mirrors) * history.point_forces[0][:, is_pulled].clip(0).sum(axis=1)
        forces = {"bolt_row1_kN": group.tension.max(axis=1).clip(0), "prying_kN": prying}
        absolute = {key: after_preload(model, history, values / 1e3, relative=False) for key, values in forces.items()}
        return Curve(own | {name: load} | absolute | {key: general.columns[key] for key in (DEFORMED, MEMBERS)})

    def _end(self, curve: Curve) -> float:
        """Return the deformation at which the curve ends.

        Under a moment it goes on to its last rotation, past any limit, unless a bolt breaks or the tube has yielded.
        """
        broken, given = self._bolts[1].limit(curve), self.flange.load.rotation
        ends = [broken.x if broken else math.inf, collapse(curve) or math.inf]
        if self.flange.is_bent:
            past_tube_yield = math.inf if given else settling_travel(curve, 0 * curve.x)
            return min(*ends, given or _USUAL_ROTATION, past_tube_yield)
        return min(*ends, settling_travel(curve, curve.columns[DEFORMED]))

    def is_settled(self, curve: Curve) -> bool:
        return len(curve.x) > 1 and bool(curve.x[-1] >= self._end(curve))

    def _limits(self, solved: Solved, curve: Curve) -> dict[str, Reading | None]:
        model, history, applied = solved.model, solved.raw.history, self.flange.applied_limits
        strain = np.max(list(self.general.averaged_strains(solved).values()), axis=0)
        on_curve = after_preload(model, history, strain, relative=False)
        return {
            applied.strain_words: crossing(curve, on_curve, applied.strain),
            BEAM_YIELDS if self.flange.is_bent else _TUBE_YIELDS: crossing(curve, curve.columns[MEMBERS], 1.0),
        }

    def outcome(self, solved: Solved) -> Outcome:
        model, history = solved.model, solved.raw.history
        curve = self.curve(model, history)
        outcome = Outcome(curve, np.interp(history.times, curve_times(model, history), curve.y).tolist())
        outcome.end = self._end(curve)
        governing = (self._under_a_moment if self.flange.is_bent else self._under_a_force)(solved, outcome)
        if self.flange.load.moment or self.flange.load.tension:
            outcome.quantities["utilisation"] = self.given_load[1] / governing[1].y if governing else None
        outcome.findings["governing_part"] = self._governing_part(solved, curve, *governing) if governing else "unknown"
        if governing:
            outcome.marks["resistance"], outcome.answered = (governing[1].x, governing[1].y), True
        note_early_end(outcome, self._bolts[0], solved.raw)
        return outcome

    def _under_a_moment(self, solved: Solved, outcome: Outcome) -> tuple[str, Reading] | None:
        model, fields, curve = solved.model, solved.raw.fields, outcome.curve
        bolts, breaking = self._bolts
        assert fields
        outcome.quantities["initial_stiffness_kNm_per_rad"] = float(1000 * curve.y[1] / curve.x[1])
        curve.columns["plastic_strain"] = after_preload(
            model, solved.raw.history, largest_plastic_strain(fields), relative=False
        )
        record_criteria(outcome, bolts, outcome.end, is_clamped=bool(self.flange.bolts.pretension))
        breaking.record_limit(outcome, "bolt_failure_moment_kNm")
        outcome.warnings.append(AT_SINGLE_POINTS)
        plastic = self.flange.tube.section.Wpl * self.flange.tube.fy / 1e6
        rotation = self.flange.applied_limits.bolted_rotation
        return record_moment_resistance(outcome, bolts, plastic, plastic, rotation, self._limits(solved, curve))

    def _under_a_force(self, solved: Solved, outcome: Outcome) -> tuple[str, Reading] | None:
        curve = outcome.curve
        bolts, _ = self._bolts
        outcome.quantities["initial_stiffness_kN_per_mm"] = float(curve.y[1] / curve.x[1]) if curve.x[1] > 0 else None
        bolts.record_limit(outcome, "bolt_capacity_load_kN")
        record(outcome, "max_load_kN", "", highest(curve, outcome.end), "")
        limits = {"opening limit": crossing(curve, curve.columns[DEFORMED], 1.0), bolts.failure: bolts.limit(curve)}
        reason = "the curve ends before any limit or failure"
        governing = record_resistance(outcome, "resistance_kN", limits | self._limits(solved, curve), reason)
        record_spring(outcome, "resistance_kN", outcome.end)
        return governing

    def _governing_part(self, solved: Solved, curve: Curve, label: str, reading: Reading) -> str:
        strains = self.general.averaged_strains(solved)
        frame = len(solved.raw.history.times) - len(curve.x) + int(np.argmax(curve.x >= reading.x - 1e-9))
        part = max(strains, key=lambda name: strains[name][frame])
        is_in_the_bolts = label not in (BEAM_YIELDS, _TUBE_YIELDS) and strains[part][frame] < _BARELY_YIELDED
        if label == self._bolts[0].failure or is_in_the_bolts:
            return "bolts in tension"
        if label in (BEAM_YIELDS, _TUBE_YIELDS) or part in self.joint.members:
            return "tube"
        return "ribs" if part in self.joint.stiffeners else "end plate in bending"
