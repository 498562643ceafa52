"""The stiffness of each brace's joint, from linear finite-element solves of the truss's distinct nodes."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from shelljoint.pipeline.analyses.stiffness import axial_name, rotational_name
from shelljoint.sweeps.api import sweep
from shelljoint.trusses.assemblies import case_tables, in_own_names, names_of
from shelljoint.trusses.frame_analysis import End, Springs
from shelljoint.trusses.joints import Side, Tables
from shelljoint.trusses.node_loads import NodeLoads
from shelljoint.trusses.nodes import Leg, outwards
from shelljoint.trusses.structure import Structure

_FORCE, _MOMENT = 1e4, 1e6  # N and N·mm; the solves are linear


@dataclass(frozen=True)
class JointSprings:
    springs: dict[End, Springs]
    rigid: dict[str, str]  # why each other joint stays rigid, by its node


def _across(loads: NodeLoads, leg: Leg) -> float:
    return float(leg.direction @ outwards(loads.joint.node, leg))


def _normal_of(loads: NodeLoads, side: Side) -> np.ndarray:
    """Return the normal of the plane of one side's braces, in the truss's axes."""
    return np.cross([1.0, 0.0, 0.0], side.outward) @ loads.joint.axes


def _trial_actions(loads: NodeLoads, side: Side) -> Iterator[dict[Leg, np.ndarray]]:
    """Yield the trial loads: axial forces that balance in pairs as in a K joint, and then a moment on each brace."""
    first, *others = side.braces
    pairs = [[first, other] for other in reversed(others)]
    for pair in pairs or [[first]]:  # a lone brace has no partner
        forces = (sign * _FORCE * leg.direction / _across(loads, leg) for sign, leg in zip((-1, 1), pair, strict=False))
        yield {leg: np.append(force, np.zeros(3)) for leg, force in zip(pair, forces, strict=True)}
    normal = _normal_of(loads, side)
    yield from ({leg: np.append(np.zeros(3), _MOMENT * normal)} for leg in side.braces)


def _trial_case(structure: Structure, loads: NodeLoads) -> Tables:
    trials = [trial for side in loads.joint.sides for trial in _trial_actions(loads, side)]
    actions = {leg: np.array([trial.get(leg, np.zeros(6)) for trial in trials]) for leg in loads.actions}
    names = [f"trial {number + 1}" for number in range(len(trials))]
    shares = dict.fromkeys(loads.stiffnesses, 1.0)
    tried = replace(loads, combinations=names, actions=actions, load=np.zeros((len(trials), 6)), stiffnesses=shares)
    return case_tables(tried, structure.case) | {"load": {"analysis": "stiffness"}}


def joint_springs(structure: Structure, folder: Path, **options: Any) -> JointSprings:
    """Solve one of each group of equal joints, as a sweep that resumes."""
    joints, rigid, points = {}, {}, {}
    firsts: dict[str, str] = {}
    for node in (node for node in structure.nodes.values() if node.braces):
        if why := node.why_not_tubular():
            rigid[node.name] = why
            continue
        loads = structure.joint_at(node)
        first = firsts.setdefault(json.dumps(loads.joint.tables), node.name)
        joints[node.name] = loads, first
        if first == node.name:
            points[first] = {"case": _trial_case(structure, loads)}
    settings = {"output.keep": "numbers"}
    rows = {row.name: row for row in sweep(None, points=points, out=folder, overrides=settings, plots=False, **options)}
    springs: dict[End, Springs] = {}
    for name, (loads, first) in joints.items():
        if rows[first].status == "complete":
            springs |= dict(_springs_at(loads, rows[first].quantities))
        else:
            rigid[name] = in_own_names(rows[first].reason, names_of(loads)) or f"Its solve is {rows[first].status}."
    return JointSprings(springs, rigid)


def _springs_at(loads: NodeLoads, found: dict[str, float | None]) -> Iterator[tuple[End, Springs]]:
    roles = {leg: role for role, leg in loads.joint.braces.items()}
    for side in loads.joint.sides:
        normal = _normal_of(loads, side)
        for leg, foot in zip(side.braces, side.feet, strict=True):
            axial, rotational = found.get(axial_name(roles[leg])), found.get(rotational_name(roles[leg]))
            in_plane = 1 + int(np.abs(leg.bar.axes[1:] @ normal).argmax())
            reach = foot.face.height / _across(loads, leg)
            yield (
                (leg.number, leg.end),
                Springs(reach, axial and 1e3 * axial, rotational and 1e6 * rotational, in_plane),
            )
