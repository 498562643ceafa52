"""The elastic models of a joint whose parts are held by contact, which CalculiX's linear steps do not have."""

from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from shelljoint.meshing.drives import pushed_by
from shelljoint.meshing.links import collect, hold
from shelljoint.meshing.steel import elastic_copy
from shelljoint.model.fe import ContactPoints, FEModel, Spring, Step
from shelljoint.model.fe.raw import Solved

SMALL_TRAVEL = 0.02  # mm; so little that nothing buckles or turns


def _untightened(model: FEModel) -> FEModel:
    take_ups = [bolt.take_up for bolt in model.bolts if bolt.take_up is not None]
    return replace(model, restraints=model.restraints + (hold(take_ups, 0) if take_ups else []))


def elastic_with_contact(model: FEModel) -> FEModel:
    """Return the model with snug bolts that bear at once, and pushed a little."""
    contacts = [replace(c, points=c.points and replace(c.points, gaps=0 * c.points.gaps)) for c in model.contacts]
    step = Step("nonlinear", pushed_by(model, SMALL_TRAVEL))
    return replace(elastic_copy(_untightened(model)), contacts=contacts, steps=[step])


def with_closed_contact(model: FEModel, elastic: Solved) -> FEModel:
    """Return the model with a plain spring for each bolt's, and wherever the elastic solve has faces that press."""
    springs = list(model.springs)
    for index, contact in enumerate(model.contacts):
        assert contact.points
        is_closed = np.ones(len(contact.points.gaps), dtype=bool)
        if contact.slave:
            (solved,) = (i for i, other in enumerate(elastic.model.contacts) if other.name == contact.name)
            is_closed = _pressing(contact.points, elastic, solved)
        springs += _two_sided(contact.points.chosen(is_closed), f"contact {index}")
    return replace(_untightened(model), springs=springs, contacts=[])


def _pressing(points: ContactPoints, elastic: Solved, index: int) -> np.ndarray:
    solved = elastic.model.contacts[index].points
    assert solved
    nearest = KDTree(solved.centres).query(points.centres * elastic.model.flips_of(points.centres))[1]
    return elastic.raw.history.point_forces[index][-1][nearest] > 0


def _two_sided(points: ContactPoints, name: str) -> list[Spring]:
    rows = zip(points.nodes, points.factors, points.directions, points.stiffnesses.tolist(), strict=True)
    return [
        Spring(
            f"{name} {number}",
            collect((n, dof, f * way[dof]) for n, f in zip(nodes, factors, strict=True) for dof in range(3)),
            stiffness,
        )
        for number, (nodes, factors, way, stiffness) in enumerate(rows)
    ]
