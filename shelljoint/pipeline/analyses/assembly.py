"""Any joint. For a load case, a linear solve finds the scale, a buckling solve may find an imperfection, and the
nonlinear solve raises the loads together. Of several load cases, the weakest gives the result.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from shelljoint.model.assembly.joint import Assembly
from shelljoint.model.assembly.slenderness import SENSITIVE, may_buckle, usual_imperfection
from shelljoint.model.assembly.statics import loading_of
from shelljoint.model.assembly.symmetry import mirrors_of
from shelljoint.model.assembly.throats import ThroatStrengths
from shelljoint.model.fe import FEModel
from shelljoint.model.fe.raw import History, Solved
from shelljoint.model.options.solvable import MeshOptions
from shelljoint.model.outcome import Curve, Outcome
from shelljoint.pipeline.analyses import MAIN, TRIAL, Solver
from shelljoint.postproc.criteria.assembly import JointCriteria, increment_at
from shelljoint.postproc.criteria.bolting import bolt_forces, table_of_bolts
from shelljoint.postproc.criteria.connections import connection_quantities, sliding_warnings
from shelljoint.postproc.criteria.tube_limits import is_settled
from shelljoint.postproc.criteria.weld_forces import table_along, table_of_totals, weld_forces

if TYPE_CHECKING:
    from shelljoint.meshing.assembly.imperfection import Buckle

_BUCKLING_LOADS = {"modes": 1e-2, "lower-modes": 1e-4}  # as shares of the load at which yielding spreads
_CLEAR_OF_THE_LOAD = 25  # a cantilever's third mode is this far above its first
_DRAFT_MARGIN = 1.25  # a draft mesh buckles later than a finer one
_PAST_BUCKLING = 1.1  # of the buckling load: where the short increments end
_CLOSE = 1.08  # a draft mesh cannot tell which of two load cases governs if their load factors are nearer than this


def _criteria(case: Assembly, number: int) -> JointCriteria:
    return JointCriteria(case, loading_of(case, list(case.loads)[number]))


def loaded_cases(case: Assembly) -> list[int]:
    return [number for number, name in enumerate(case.loads) if loading_of(case, name).scale]


def loaded_mesh(
    case: Assembly,
    number: int,
    options: MeshOptions,
    strengths: ThroatStrengths | None = None,
    *,
    is_whole: bool = False,
) -> FEModel:
    from shelljoint.meshing.assembly.joint import build

    loading = _criteria(case, number).loading
    mirrors = mirrors_of(case, loading) if case.symmetry and not is_whole else []
    model = build(case, loading, options, mirrors, strengths)
    model.reading = number
    return model


def preview(case: Assembly, strengths: ThroatStrengths | None = None) -> FEModel:
    from shelljoint.meshing.drives import driven_to_collapse

    number = loaded_cases(case)[0]
    size = _criteria(case, number).size
    return driven_to_collapse(loaded_mesh(case, number, case.mesh, strengths), case.mesh, size / 100, size)


def load_per_reaction(case: Assembly, model: FEModel) -> tuple[str, float]:
    return "load_factor", 2 ** len(model.mirrors) / _criteria(case, model.reading).loading.scale


def analyse(case: Assembly, solve: Solver) -> None:
    draft = MeshOptions(quality="draft", refinement=min(case.mesh.refinement, 1))
    contenders = loaded_cases(case)
    factors: dict[int, float] = {}
    # Every load case is tried on a draft mesh. Those that come close to the weakest are tried again on the case's own.
    rounds = [(draft, "")]
    if case.mesh != draft:
        rounds.append((case.mesh, "-close"))
    for options, suffix in rounds:
        if len(contenders) > 1:
            factors |= {number: _trial(case, number, options, solve, f"{number + 1}{suffix}") for number in contenders}
            contenders.sort(key=factors.__getitem__)
            contenders = [number for number in contenders if factors[number] < _CLOSE * factors[contenders[0]]]
    solve_load_case(case, contenders[0], case.mesh, solve, "")


def _trial(case: Assembly, number: int, options: MeshOptions, solve: Solver, label: str) -> float:
    criteria = _criteria(case, number)
    solved = solve_load_case(case, number, options, solve, f"-{label}")
    return _factor(criteria.outcome(solved))


def _factor(outcome: Outcome) -> float:
    """Return the load factor; or the highest that was reached, which is on the safe side."""
    return outcome.quantities["load_factor"] or float(outcome.curve.y.max())


def solve_load_case(
    case: Assembly,
    number: int,
    options: MeshOptions,
    solve: Solver,
    suffix: str,
    settled: Callable[[Curve], bool] = is_settled,
    strengths: ThroatStrengths | None = None,
    curve_of: Callable[[FEModel, History], Curve] | None = None,
) -> Solved:
    """Run the solves of one load case, and return the nonlinear one.

    A design calculation passes its welds' `strengths`. It then gets a buckling analysis even if its tubes are stocky.
    """
    from shelljoint.meshing.assembly.linearising import SMALL_TRAVEL, elastic_with_contact
    from shelljoint.meshing.drives import driven_to_collapse, elastic_model

    criteria, model = _criteria(case, number), loaded_mesh(case, number, options, strengths)
    elastic = solve(f"elastic{suffix}", elastic_with_contact(model) if case.has_contact else elastic_model(model))
    travel = SMALL_TRAVEL if case.has_contact else 1.0
    knee = travel / criteria.elastic_share(elastic)  # the travel at which yielding spreads
    is_stocky = strengths is not None and not may_buckle(case) and options.quality != "draft"
    if is_stocky and (buckle := _stocky_buckle(case, number, elastic, knee, solve, suffix)):
        model = _with_imperfection(case, model, model, buckle)
    elif strengths is not None or may_buckle(case):
        whole = loaded_mesh(case, number, options, strengths, is_whole=True) if model.mirrors else model
        buckle = _lowest_buckle(case, whole, elastic, knee, solve, suffix)
        model = _with_imperfection(case, model, whole, buckle)
        knee *= min(1.0, _PAST_BUCKLING * buckle.factor) if buckle else 1.0
    collapse = driven_to_collapse(model, options, knee, criteria.size)
    name = f"{TRIAL}{suffix}" if suffix else MAIN
    return solve(name, collapse, partial(curve_of or criteria.curve, collapse), settled)


def _stocky_buckle(
    case: Assembly, number: int, elastic: Solved, knee: float, solve: Solver, suffix: str
) -> "Buckle | None":
    """Return the lowest mode of a draft mesh, which is much quicker, if it is far too high to need an imperfection."""
    draft = loaded_mesh(case, number, MeshOptions(quality="draft"), is_whole=True)
    buckle = _lowest_buckle(case, draft, elastic, knee, solve, f"-draft{suffix}")
    return buckle if buckle and buckle.factor > _DRAFT_MARGIN * SENSITIVE else None


def _lowest_buckle(
    case: Assembly, whole: FEModel, elastic: Solved, knee: float, solve: Solver, suffix: str
) -> "Buckle | None":
    """Return the lowest buckling mode, with its load as a multiple of the load at which yielding spreads.

    CalculiX misses any mode below its reference load. So that load is low, and is lowered again if a mode is near it.
    """
    from shelljoint.meshing.assembly.imperfection import buckling_model, lowest_buckle
    from shelljoint.meshing.assembly.linearising import with_closed_contact

    whole = with_closed_contact(whole, elastic) if case.has_contact else whole
    for name, share in _BUCKLING_LOADS.items():
        buckle = lowest_buckle(case.layout, solve(f"{name}{suffix}", buckling_model(whole, share * knee)), elastic)
        if buckle is None or buckle.factor > _CLEAR_OF_THE_LOAD:
            break
    return buckle and replace(buckle, factor=share * buckle.factor)


def buckling_factor(criteria: JointCriteria, solves: Mapping[str, Solved], suffix: str) -> float | None:
    """Return the lowest multiple of a load case at which the perfect joint buckles elastically, if it does."""
    names = (f"{name}{mesh}{suffix}" for mesh in ("-draft", "") for name in _BUCKLING_LOADS)
    *_, modes = (solves[name] for name in names if name in solves)
    elastic = solves[f"elastic{suffix}"]
    linear = criteria.curve(elastic.model, elastic.raw.history)
    travel = modes.model.steps[0].restraints[0].value
    lowest = min((factor for factor in modes.raw.buckling_factors if factor > 0), default=None)
    return lowest and lowest * abs(travel or 0.0) * float(linear.y[-1] / linear.x[-1])


def _with_imperfection(case: Assembly, model: FEModel, whole: FEModel, buckle: "Buckle | None") -> FEModel:
    """Return the whole model in the shape of its lowest buckling mode, if that comes early enough to matter."""
    if buckle is None:
        return _assuming(model, "No wall buckles elastically under these loads, so no imperfection is modelled.")
    when = f"{buckle.part} buckles elastically at {buckle.factor:.3g} times the load at which yielding spreads"
    if buckle.factor > SENSITIVE and case.imperfection is None:
        return _assuming(model, f"No imperfection is modelled, since {when}.")
    height = case.imperfection or usual_imperfection(case.layout.bodies[buckle.part])
    imperfect = replace(whole, nodes=whole.nodes + height * buckle.shape)
    words = f"The model has an imperfection of {height:.2g} mm in the shape of the lowest buckling mode, since {when}."
    return _assuming(imperfect, words)


def _assuming(model: FEModel, words: str) -> FEModel:
    return replace(model, assumptions=[*model.assumptions, words])


def curve(case: Assembly, solves: Mapping[str, Solved], solved: Solved) -> Curve:
    return _criteria(case, solved.model.reading).curve(solved.model, solved.raw.history)


def extract(case: Assembly, solves: Mapping[str, Solved]) -> Outcome:
    solved, names = solves[MAIN], list(case.loads)
    outcome = _criteria(case, solved.model.reading).outcome(solved)
    outcome.findings["governing_load_case"] = names[solved.model.reading]
    trials = {trial.model.reading: trial for name, trial in solves.items() if name.startswith(TRIAL)}
    if trials:
        others = {number: trial for number, trial in trials.items() if number != solved.model.reading}
        outcomes = {number: _criteria(case, number).outcome(trial) for number, trial in others.items()}
        outcomes[solved.model.reading] = outcome
        _add_load_cases(outcome, {names[number]: outcomes[number] for number in sorted(outcomes)})
        outcome.warnings += [warning for trial in others.values() for warning in trial.model.warnings]
    add_connections(case, solved, outcome)
    return outcome


def _add_load_cases(outcome: Outcome, outcomes: Mapping[str, Outcome]) -> None:
    outcome.tables["load-cases"] = {
        "load_case": list(outcomes),
        "load_factor": [round(_factor(own), 4) for own in outcomes.values()],
        "utilisation": [round(1 / _factor(own), 4) for own in outcomes.values()],
        "governing_criterion": [own.findings["governing_criterion"] for own in outcomes.values()],
    }


def add_connections(case: Assembly, solved: Solved, outcome: Outcome, given: float = 1.0) -> None:
    """Add the forces in welds and bolts under the given loads, or at the resistance if that is lower.

    `given` is the size of the given loads on the curve's scale.
    """
    if not solved.model.weld_lines:
        return
    curve, used = outcome.curve, outcome.quantities.get("utilisation")
    factor = min(1.0, 1 / used if used else float(curve.y.max()) / given)
    x, _ = curve.crossing(curve.y, factor * given) or (curve.x[np.argmax(curve.y)], factor)
    increment = increment_at(solved, curve, x)
    welds = weld_forces(case, solved.model, solved.raw.history, increment)
    outcome.quantities["weld_forces_factor"] = factor
    outcome.tables |= {"welds": table_of_totals(welds), "weld-forces": table_along(welds)}
    model, history = solved.model, solved.raw.history
    outcome.quantities |= connection_quantities(case, model, history, increment)
    outcome.warnings += sliding_warnings(case, model, history, increment)
    if case.bolts:
        outcome.tables["bolts"] = table_of_bolts(case, list(bolt_forces(case, model, history)), increment)
