"""The forces in a general joint's bolts and on its concrete."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from shelljoint.model.assembly.joint import Assembly
from shelljoint.model.fe import FEModel, Floats, Ints
from shelljoint.model.fe.node_sets import SLIDES, JointSet
from shelljoint.model.fe.raw import THROAT_FORCES, History

_GEARING = np.array([1, np.sqrt(3)])  # of a shear spring's two directions


@dataclass(frozen=True)
class BoltForces:
    """One group. Its arrays run over the increments and over the bolts that the model has, and are in N."""

    name: str
    numbers: Ints  # of those bolts in the group, from 0
    tension: Floats
    shears: Floats  # (increments, bolts, planes, 3): the bolt's force on the ply before each shear plane

    @property
    def shear(self) -> Floats:
        """The largest shear in any plane of each bolt."""
        return np.linalg.norm(self.shears, axis=3).max(axis=2, initial=0.0)


@dataclass(frozen=True)
class BedForces:
    """The concrete under one plate, at each increment."""

    name: str
    compression: Floats  # N
    pressure: Floats  # MPa, as a mean that is weighted by the pressure itself
    highest_pressure: Floats
    shear: Floats  # N, carried by friction or a shear key


def bolt_forces(joint: Assembly, model: FEModel, history: History) -> Iterator[BoltForces]:
    for name, group in joint.layout.bolting.groups.items():
        bolts = [bolt for bolt in model.bolts if bolt.group == name]
        forces = history.throats[THROAT_FORCES]
        tension = np.column_stack([forces[:, bolt.tension, 0] / bolt.share for bolt in bolts])
        shears = np.zeros((*tension.shape, max(len(group.plies) - 1, 1), 3))
        for place, bolt in enumerate(bolts):
            if len(bolt.shears):
                ways = len(bolt.across)
                shears[:, place] = (forces[:, bolt.shears, :ways] * _GEARING[:ways]) @ bolt.across / bolt.share
        yield BoltForces(name, np.array([bolt.number for bolt in bolts]), tension, shears)


def bed_forces(joint: Assembly, model: FEModel, history: History) -> Iterator[BedForces]:
    """Yield the forces on each block of concrete.

    The weighted mean of a uniform pressure is that pressure, and that of a triangular one is two thirds of its peak.
    """
    whole = 2 ** len(model.mirrors)
    for name in joint.concrete:
        index, points = next((i, c.points) for i, c in enumerate(model.contacts) if c.name == JointSet.bed(name))
        assert points
        forces = history.point_forces[index].clip(0)
        pressures, total = forces / points.areas, forces.sum(axis=1)
        slides = [history.spring_forces.get(f"{JointSet.bed(name)} {word}", 0 * total) for word in SLIDES]
        mean = (pressures * forces).sum(axis=1) / total.clip(1e-9)
        yield BedForces(name, whole * total, mean, pressures.max(axis=1), whole * np.hypot(*slides))


def at_position(values: Floats, position: float) -> Floats:
    """Return the values at an increment, which counts from 1. A fraction interpolates between two increments."""
    increments = np.arange(1, len(values) + 1)
    weights = np.maximum(1 - np.abs(increments - position), 0)
    return np.tensordot(weights, values, 1)


def table_of_bolts(joint: Assembly, groups: list[BoltForces], position: float) -> dict[str, list[float | str]]:
    """Return a row for every bolt. One that symmetry has left out has the forces of its mirror image."""
    rows: list[list[float | str]] = []
    for group in groups:
        centres, places = joint.layout.bolting.groups[group.name].centres, joint.bolts[group.name].places
        tension, shear = (at_position(values, position) / 1e3 for values in (group.tension, group.shear))
        for number, (centre, (x, y)) in enumerate(zip(centres, places.tolist(), strict=True)):
            # Mirror images differ only in the signs of their coordinates. Of several, the nearest is taken.
            modelled = centres[group.numbers]
            ignoring_signs = np.linalg.norm(np.abs(modelled) - np.abs(centre), axis=1)
            distances = np.linalg.norm(modelled - centre, axis=1)
            image = int(np.argmin(ignoring_signs + 1e-9 * distances))
            rows.append([group.name, number + 1, x, y, max(float(tension[image]), 0.0), float(shear[image])])
    names = "group", "bolt", "x_mm", "y_mm", "tension_kN", "shear_kN"
    return {name: [row[column] for row in rows] for column, name in enumerate(names)}
