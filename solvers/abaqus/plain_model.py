"""Takes out of a model what only CalculiX needs, and puts in what another solver does."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from shelljoint.model.fe import Block, Contact, Faces, FEModel, Ints, Restraint, Steel, Step
from shelljoint.model.fe.shapes import BRICK_NODES
from shelljoint.solvers.abaqus.equations import as_equation

_PLANE_PART = "symmetry plane"


def plain_model(source: FEModel) -> FEModel:
    model = replace(
        source,
        blocks=list(source.blocks),
        sets=dict(source.sets),
        restraints=list(source.restraints),
        springs=[spring for spring in source.springs if not spring.is_rigid],
        equations=list(source.equations),
        steps=[plain for step in source.steps for plain in _plain_steps(step)],
    )
    for link in (spring for spring in source.springs if spring.is_rigid):
        model.equations.append(as_equation(model, link))
    model.contacts = [_between_faces(model, contact) for contact in _without_repeats(source.contacts)]
    return model


def _plain_steps(step: Step) -> Iterator[Step]:
    """Give a preload a step of its own, and leave the increments to the solver."""
    if step.lead_in:
        yield Step(step.kind, forces=step.forces, first_increment=0.5)
        step = replace(step, forces=[])
    start = step.lead_in[0] if step.lead_in else 0.0
    if stops := [(time - start) / (1 - start) for time in step.times if time > start]:
        sizes = np.diff(stops, prepend=0)
        step = replace(step, first_increment=float(sizes[0]), largest_increment=float(np.median(sizes)))
        step.first_increment = min(step.first_increment, step.largest_increment)
    yield replace(step, times=(), lead_in=None, damped_from=None)


def _without_repeats(contacts: Sequence[Contact]) -> list[Contact]:
    """Contacts that share their faces, and differ only in their points, are one pair of surfaces."""
    pairs: dict[str, Contact] = {}
    for contact in contacts:
        faces = [(faces.block, faces.side, faces.elements.tolist()) for faces in (*contact.slave, *contact.master)]
        pairs.setdefault(repr(faces), contact)
    return list(pairs.values())


def _between_faces(model: FEModel, contact: Contact) -> Contact:
    """Return a contact without its points. One that bears on a plane of symmetry gets a held brick to bear on."""
    if contact.master:
        return replace(contact, points=None)
    assert contact.points
    slave = model.nodes[np.concatenate([model.blocks[faces.block].nodes.ravel() for faces in contact.slave])]
    margin = np.ptp(slave, axis=0).max() / 10
    low, high, axis = slave.min(axis=0) - margin, slave.max(axis=0) + margin, contact.points.axis
    low[axis], high[axis] = -margin, 0.0
    shares = np.roll((BRICK_NODES + 1) / 2, axis - 2, axis=1)  # so that the brick's second face lies in the plane
    nodes: Ints = np.array([model.add_node(low + share * (high - low)) for share in shares])
    steel = model.blocks[contact.slave[0].block].steel
    model.blocks.append(Block(_PLANE_PART, "hex20", nodes[None], Steel(steel.E, steel.nu)))
    model.sets[_PLANE_PART] = nodes
    model.restraints += [Restraint(nodes, dof) for dof in range(3)]
    return replace(contact, master=[Faces(len(model.blocks) - 1, np.array([0]), "positive")], points=None)
