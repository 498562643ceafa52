"""Verifies any general joint: each load case is solved with design strengths, after a buckling analysis."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import chain

import numpy as np

from shelljoint.design.assembly.member_sections import section_limits, section_modes
from shelljoint.design.assembly.unit_slips import load_slips
from shelljoint.design.slips import factor_slips
from shelljoint.design.verification import scope
from shelljoint.design.verification.bolt_groups import design_connections
from shelljoint.design.verification.fractures import Fractures, design_strength
from shelljoint.design.verification.welds import butt_weld_modes, fillet_limits, fillet_mode, throat_strengths
from shelljoint.model.assembly.joint import Assembly
from shelljoint.model.assembly.statics import Loading, loading_of
from shelljoint.model.assembly.weld_forces import WeldForces
from shelljoint.model.checks import Link, Mode
from shelljoint.model.fe import FEModel
from shelljoint.model.fe.raw import Solved
from shelljoint.model.options.solvable import AnalysedCase
from shelljoint.model.options.verifiable import design_steel
from shelljoint.model.outcome import Curve, Outcome
from shelljoint.pipeline.analyses import MAIN, TRIAL, Solver
from shelljoint.pipeline.analyses import assembly as virtual_test
from shelljoint.pipeline.expanding import joint_of, template_assumptions
from shelljoint.pipeline.verification.concluding import Basis, SolvedLoadCase, concluded, strain_limit
from shelljoint.pipeline.verification.connections import Connections
from shelljoint.postproc.criteria.assembly import JointCriteria
from shelljoint.postproc.criteria.bolting import table_of_bolts
from shelljoint.postproc.criteria.common import after_preload
from shelljoint.postproc.criteria.readings import collapse
from shelljoint.postproc.criteria.throats import ThroatHistory, throat_histories
from shelljoint.postproc.criteria.tube_limits import CONNECTED, DEFORMED, MEMBERS
from shelljoint.postproc.criteria.verification import Limit, LoadPath, judged, position_of, position_under
from shelljoint.postproc.criteria.weld_forces import table_along, table_of_totals, weld_forces

_SAME_DIRECTION = 1e-6  # of a load case's size, by which it may differ from a multiple of another
_MARGIN = 1.02  # a load case that carries this much more than the governing one is not followed further


def _with_design_steel(joint: Assembly) -> Assembly:
    """Return the joint to solve. Each part gets its own design steel, and `imperfection = 0` is overridden."""
    steels = {name: design_steel(joint.steel_of(name), design_strength(joint, name)) for name in joint.parts}
    tables: dict[str, dict[str, object]] = {}
    for name, part in joint.parts.items():
        tables.setdefault(joint.table_of(name), {})[name] = part.model_copy(update={"material": name})
    others = {"materials": steels, "imperfection": joint.imperfection or None}
    return joint.model_copy(update=tables | others | design_connections(joint))


def _components(loading: Loading) -> dict[object, np.ndarray]:
    places = {(patch.part, patch.wall, patch.area.wkb, *patch.point): wrench for patch, wrench in loading.on_parts}
    scale = np.repeat([1, loading.arm], 3)
    return {place: wrench.along(np.eye(3)) / scale for place, wrench in (loading.at_ends | places).items()}


def _share_of(loading: Loading, other: Loading) -> float | None:
    """Return the factor that turns `other` into `loading`, or None if the two are not proportional."""
    own, others = _components(loading), _components(other)
    if own.keys() != others.keys() or len(own) != len(loading.at_ends) + len(loading.on_parts):
        return None
    mine, theirs = (np.concatenate([table[place] for place in own]) for table in (own, others))
    share = float(mine @ theirs / (theirs @ theirs))
    return share if np.linalg.norm(mine - share * theirs) <= _SAME_DIRECTION * np.linalg.norm(mine) else None


def _plan(joint: Assembly) -> tuple[list[int], dict[str, str]]:
    """Return the load cases to solve, with the largest first, and why each of the others cannot govern.

    A load case that is a smaller multiple of another lies on the same curve, so solving it would show nothing new.
    """
    loadings = {number: loading_of(joint, name) for number, name in enumerate(joint.loads)}
    solved: list[int] = []
    skipped = {}
    for number, loading in sorted(loadings.items(), key=lambda item: -sum(item[1].sizes)):
        shares = {loadings[other].name: _share_of(loading, loadings[other]) for other in solved}
        larger = next((name for name, share in shares.items() if share and 0 < share <= 1 + _SAME_DIRECTION), None)
        if not loading.scale:
            skipped[loading.name] = "it has no load"
        elif larger:
            skipped[loading.name] = f"it is {shares[larger]:.3g} times {larger}"
        else:
            solved.append(number)
    return solved, skipped


def _suffix(number: int, numbers: list[int]) -> str:
    return "" if number == numbers[0] else f"-{number + 1}"


def _name(suffix: str) -> str:
    return f"{TRIAL}{suffix}" if suffix else MAIN


def preview(case: AnalysedCase) -> FEModel:
    joint = joint_of(case)
    return virtual_test.preview(_with_design_steel(joint), throat_strengths(joint))


def _is_settled(joint: Assembly, enough: float, curve: Curve) -> bool:
    """Tell whether the solve may stop. It goes one increment past the first limit, to bound the reading's error."""
    sections = curve.columns[MEMBERS] * min(1.0, joint.yield_factor / joint.gamma_M5)  # they do not take gamma_M5
    shares = curve.columns[DEFORMED], sections, curve.columns.get(CONNECTED, sections)
    is_past = len(curve.x) > 2 and max(share[-2] for share in shares) >= 1
    return bool(is_past or collapse(curve) is not None or curve.y[-1] >= enough)


def analyse(case: AnalysedCase, solve: Solver) -> None:
    joint = joint_of(case)
    modelled = _with_design_steel(joint)
    numbers, _ = _plan(joint)
    enough = np.inf  # the load factor beyond which a load case cannot govern
    for number in numbers:
        is_settled = partial(_is_settled, joint, enough)
        suffix = _suffix(number, numbers)
        solved = virtual_test.solve_load_case(
            modelled, number, joint.mesh, solve, suffix, is_settled, throat_strengths(joint)
        )
        if number != numbers[-1]:
            factor = judged(_LoadCase(joint, modelled, solved).path, joint.model_factor).load_factor
            enough = min(enough, _MARGIN * joint.model_factor * max(factor, 1.0))


@dataclass(frozen=True, eq=False)
class _LoadCase:
    joint: Assembly  # with its nominal steels
    modelled: Assembly
    solved: Solved

    @cached_property
    def loading(self) -> Loading:
        return loading_of(self.joint, list(self.joint.loads)[self.solved.model.reading])

    @cached_property
    def criteria(self) -> JointCriteria:
        return JointCriteria(self.modelled, self.loading)

    @cached_property
    def fractures(self) -> Fractures:
        return Fractures(self.joint, self.loading)

    @cached_property
    def fillets(self) -> list[ThroatHistory]:
        return list(throat_histories(self.solved.model, self.solved.raw.history))

    @cached_property
    def sections(self) -> list[tuple[str, np.ndarray]]:
        """A member and its six forces at each point of the curve, for each section that is checked."""
        sections = self.criteria.section_forces(self.solved.model, self.solved.raw.history)
        return [(end.member, np.vstack([np.zeros(6), forces])) for end, forces in sections]

    @cached_property
    def connections(self) -> Connections:
        return Connections(self.joint, self.solved, self.loading.scale)

    def weld_forces(self, position: float) -> list[WeldForces]:
        return weld_forces(self.joint, self.solved.model, self.solved.raw.history, position)

    def _link(self, part: str) -> Link:
        return "member" if part in self.joint.members else "plate"

    def _member_modes(self, position: float) -> list[Mode]:
        worst: dict[str, Mode] = {}
        for name, forces in self.sections:
            there = [float(np.interp(position, range(len(forces)), column)) for column in forces.T]
            fy = self.joint.steel_of(name).yield_stress / self.joint.yield_factor
            for mode in section_modes(self.joint.layout.bodies[name], fy, there):
                worst[mode.name] = max(worst.get(mode.name, mode), mode, key=lambda each: each.utilisation or 0.0)
        return list(worst.values())

    def _modes_at(self, position: float) -> list[Mode]:
        joint = self.joint
        punching = self.fractures.punching(self.weld_forces(position))
        welds = [
            fillet_mode(joint, own.weld, own.forces_at(position), own.resistances, own.lengths) for own in self.fillets
        ]
        bolted = self.connections.modes_at(position)
        return [*welds, *butt_weld_modes(joint), *punching, *self._member_modes(position), *bolted]

    def _deformation_limits(self) -> Iterator[Limit]:
        model, history = self.solved.model, self.solved.raw.history
        for limit in self.criteria.deformation_limits(model, history):
            mode = Mode(
                limit.words, limit.source, 1.0, "", part=limit.part, link=limit.link, formula="u = deformation / limit"
            )
            yield Limit(mode, after_preload(model, history, limit.shares))

    @cached_property
    def path(self) -> LoadPath:
        model, history = self.solved.model, self.solved.raw.history
        strains = self.criteria.averaged_strains(self.solved)
        limit = self.joint.applied_limits.strain
        walls = [strain_limit(part, self._link(part), np.append(0, strain), limit) for part, strain in strains.items()]
        limits = [*self._deformation_limits(), *walls]
        curve = self.criteria.curve(model, history)
        caps = [*self.fractures.caps(), *self.connections.friction(position_under(curve, 1.0))]
        return LoadPath(curve, 1.0, limits, self._modes_at, walls, caps)

    def broken_limits(self) -> Iterator[str]:
        yield from self.connections.broken_limits()
        lines = self.weld_forces(0)
        for weld in (own.weld for own in self.fillets):
            lengths = (line.lengths.sum() for line in lines if line.part == weld.part)  # it may run on to another host
            yield from fillet_limits(weld, float(sum(lengths)))
        for name, forces in self.sections:
            member, fy = self.joint.members[name], self.joint.steel_of(name).yield_stress
            yield from section_limits(name, member.cross_section, fy, forces[1].tolist())


def _judge(own: _LoadCase, solves: Mapping[str, Solved], suffix: str) -> SolvedLoadCase:
    judgement, name = judged(own.path, own.joint.model_factor), own.loading.name
    reading = judgement.reading
    warnings = own.criteria.holding_warnings(own.solved, reading.y, position_of(own.path.curve, reading.x))
    tables = {}
    if forces := own.weld_forces(judgement.design_position):
        tables = {"welds": table_of_totals(forces), "weld-forces": table_along(forces)}
    if own.joint.bolts:
        tables["bolts"] = table_of_bolts(own.joint, own.connections.groups, judgement.design_position)
    buckling = virtual_test.buckling_factor(own.criteria, solves, suffix)
    return SolvedLoadCase(name, _name(suffix), own.solved, own.path, judgement, buckling, tables, warnings)


def extract(case: AnalysedCase, solves: Mapping[str, Solved]) -> Outcome:
    joint = joint_of(case)
    modelled = _with_design_steel(joint)
    numbers, skipped = _plan(joint)
    suffixes = [_suffix(number, numbers) for number in numbers]
    cases = {
        suffix: _LoadCase(joint, modelled, solves[_name(suffix)]) for suffix in suffixes if _name(suffix) in solves
    }
    unsolved = [list(joint.loads)[n] for n, suffix in zip(numbers, suffixes, strict=True) if suffix not in cases]
    factors = {"gamma_M0": joint.yield_factor, "gamma_M2": joint.fracture_factor, "gamma_M5": joint.gamma_M5}
    basis = Basis(
        factors,
        broken_limits=[*scope.broken_limits(joint), *chain(*(own.broken_limits() for own in cases.values()))],
        unchecked=[
            *scope.unsized_welds(joint),
            *chain(*(own.fractures.unchecked() for own in cases.values())),
            *chain(*(own.connections.unchecked(position_under(own.path.curve, 1.0)) for own in cases.values())),
            *(f"load case {name}" for name in unsolved),
        ],
        left_out=scope.ALWAYS_LEFT_OUT,
        warnings=[
            *scope.measured_steels(joint.materials),
            *factor_slips(factors),
            *(warning for name in joint.loads for warning in loading_of(joint, name).warnings),
        ],
        slips=list(load_slips(joint)) if isinstance(case, Assembly) else [],
        skipped=skipped,
    )
    outcome = concluded(case, [_judge(own, solves, suffix) for suffix, own in cases.items()], basis)
    outcome.assumptions += template_assumptions(case)
    return outcome
