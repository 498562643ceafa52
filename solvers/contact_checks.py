"""Finds the first increment whose contact cannot be trusted, even though the solver has accepted it."""

from typing import NamedTuple

import numpy as np

from shelljoint.model.fe import Contact, FEModel, Floats
from shelljoint.model.fe.raw import Fields, History
from shelljoint.model.fe.shapes import node_normals
from shelljoint.solvers.contact_pressure import side_overlaps
from shelljoint.solvers.gap_elements import OPEN_PULL

OVERLAP_LIMIT = 0.25  # of the thinner wall, on average along any side of an element
TENSION_LIMIT = 0.01  # of the largest force that any contact has carried so far
_NOISE = 1.0  # N


class Fault(NamedTuple):
    sound: int  # increments before it
    explanation: str
    is_overlap: bool


def thinner_wall(model: FEModel, contact: Contact) -> float:
    thicknesses = [model.blocks[faces.block].thickness for faces in contact.slave + contact.master]
    return min(thickness for thickness in thicknesses if thickness)


def overlap_shares(model: FEModel, fields: Fields) -> Floats:
    """Return each frame's deepest overlap over the thinner wall there, from the deformed shapes alone."""
    contacts = [contact for contact in model.contacts if contact.can_overlap]
    shares = [
        [
            side_overlaps(model, fields, frame, contact).max(initial=0) / thinner_wall(model, contact)
            for contact in contacts
        ]
        for frame in fields.frames
    ]
    return np.reshape(shares, (len(fields.frames), len(contacts))).max(axis=1, initial=0.0)


def _pull(model: FEModel, history: History, index: int) -> Floats:
    """Return the force in N with which a contact holds its faces together, at each increment."""
    contact = model.contacts[index]
    if contact.points:
        # The law of an open spring gives it a slight tension. A long column has thousands, so that is subtracted.
        own_pull = OPEN_PULL * np.sqrt(contact.points.stiffnesses / contact.points.stiffnesses.mean())
        return (-history.point_forces[index] - own_pull).clip(0).sum(axis=1)
    faces = next(faces for faces in contact.slave if len(faces.elements))
    block = model.blocks[faces.block]
    if not contact.name or block.shape == "hex20":
        return np.zeros(len(history.times))
    normal = node_normals(block.shape, model.nodes[block.nodes[faces.elements]]).mean(axis=(0, 1))
    return history.contact_forces[contact.name][:, :3] @ normal * (1 if faces.side == "positive" else -1)


def first_fault(model: FEModel, history: History, fields: Fields) -> Fault | None:
    """Return what is wrong with the first unsound increment, or None if all are sound."""
    pull = np.max([_pull(model, history, index) for index in range(len(model.contacts))], axis=0)
    forces = [np.linalg.norm(resultant[:, :3], axis=1) for resultant in history.contact_forces.values()]
    carried = np.maximum.accumulate(np.max([pull, *forces], axis=0))
    for increment, share in enumerate(overlap_shares(model, fields)):
        if share > OVERLAP_LIMIT:
            words = f"two parts overlap by {100 * share:.0f} % of a wall. Raise contact.stiffness, or refine the mesh."
            return Fault(increment, f"Beyond the last point of the curve {words}", is_overlap=True)
        if pull[increment] > TENSION_LIMIT * carried[increment] + _NOISE:
            words = f"a contact pulls with {pull[increment]:.0f} N, so the solver had not converged"
            advice = 'Try solver.convergence = "strict".'
            return Fault(increment, f"Beyond the last point of the curve {words}. {advice}", is_overlap=False)
    return None
