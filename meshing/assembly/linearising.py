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
    """Return the elastic model under a small displacement, with no preload in its bolts and no gaps in its contacts."""
    contacts = [replace(c, points=c.points and replace(c.points, gaps=0 * c.points.gaps)) for c in model.contacts]
    step = Step("nonlinear", pushed_by(model, SMALL_TRAVEL))
    return replace(elastic_copy(_untightened(model)), contacts=contacts, steps=[step])


def with_closed_contact(model: FEModel, elastic: Solved) -> FEModel:
    """Return the model with linear springs for all contacts of bolts, and where faces bear in the elastic solve."""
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
    folded = points.centres * elastic.model.flips_of(points.centres)  # on the side that was modelled
    _, nearest = KDTree(solved.centres).query(folded)
    return elastic.raw.history.point_forces[index][-1][nearest] > 0


def _two_sided(points: ContactPoints, name: str) -> list[Spring]:
    rows = zip(points.nodes, points.factors, points.directions, points.stiffnesses.tolist(), strict=True)
    springs = []
    for number, (nodes, factors, way, stiffness) in enumerate(rows):
        weighted = zip(nodes, factors, strict=True)
        terms = collect((node, dof, factor * way[dof]) for node, factor in weighted for dof in range(3))
        springs.append(Spring(f"{name} {number}", terms, stiffness))
    return springs
