"""The hot spots of any welded joint: a linear solve for each load case, and for each action on each brace."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from shelljoint.model.fe import FEModel
from shelljoint.model.fe.node_sets import TubeSet
from shelljoint.model.fe.raw import Solved
from shelljoint.model.outcome import Curve, Outcome
from shelljoint.pipeline.analyses import MAIN, Solver
from shelljoint.pipeline.analyses.hot_spots.cautions import assumptions, cautions
from shelljoint.pipeline.analyses.hot_spots.damage import add_damage, refuse_unknown_ranges
from shelljoint.pipeline.analyses.hot_spots.factors import add_factors
from shelljoint.pipeline.analyses.hot_spots.plan import Plan, WeldedCase, plan_of
from shelljoint.pipeline.analyses.hot_spots.readings import add_stresses, readings_of


def _checked_plan(case: WeldedCase) -> Plan:
    plan = plan_of(case)
    refuse_unknown_ranges(plan)
    return plan


def _models(plan: Plan) -> Mapping[str, int]:
    """Return the number of the load case for each solve. The first is the main one, and is solved last."""
    first, *others = plan.loadings
    return {f"load-case-{number + 1}": number for number in others} | {MAIN: first}


def preview(case: WeldedCase) -> FEModel:
    from shelljoint.meshing.assembly.hot_spots import LinearModels

    plan = _checked_plan(case)
    first = next(iter(plan.loadings))
    return replace(LinearModels(plan.joint).under(plan.loadings[first]), reading=first)


def analyse(case: WeldedCase, solve: Solver) -> None:
    from shelljoint.meshing.assembly.hot_spots import LinearModels

    plan = _checked_plan(case)
    models = LinearModels(plan.joint)
    for name, number in _models(plan).items():
        model = models.under(plan.loadings[number])
        solve(name, replace(model, reading=number, assumptions=assumptions(plan, model)))


def curve(case: WeldedCase, solves: Mapping[str, Solved], solved: Solved) -> Curve:
    """Return the straight line up to the given loads."""
    travel = -solved.raw.history.displacements[TubeSet.DRIVE][-1, 0, 0]
    return Curve({"displacement_mm": np.array([0.0, travel]), "load_factor": np.array([0.0, 1.0])})


def extract(case: WeldedCase, solves: Mapping[str, Solved]) -> Outcome:
    plan, main = _checked_plan(case), solves[MAIN]
    readings, outcome = readings_of(plan, solves), Outcome(curve(case, solves, main), frame_loads=[1.0])
    add_factors(plan, readings, outcome)
    add_stresses(plan, readings, outcome)
    add_damage(plan, readings, outcome)
    outcome.findings["first_load_case"] = plan.loadings[main.model.reading].name
    outcome.warnings += cautions(plan, readings)
    return outcome
