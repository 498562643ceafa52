"""Decides whether the main solve is repeated, and with which increments or contact."""

from dataclasses import replace

import numpy as np

from shelljoint.model.fe import FEModel
from shelljoint.model.fe.increments import divided, refined
from shelljoint.model.fe.raw import History, Solved
from shelljoint.model.outcome import Outcome
from shelljoint.postproc.criteria.common import curve_times
from shelljoint.solvers.contact_checks import OVERLAP_LIMIT, thinner_wall

# Without fixed stops a repeat halves every increment, and so takes twice as long as the last attempt.
_MOST_REPEATS, _MOST_HALVINGS = 4, 2
_STIFFER = 10
_DAMPED = (
    "A static solve stopped short, as it does where a wall snaps to another shape, so the case was solved with a "
    "slight mass and drag."
)


def is_complete(solved: Solved, outcome: Outcome | None) -> bool:
    """Tell whether a solve went as far as it had to."""
    return solved.raw.is_whole or (solved.raw.ending == "diverged" and outcome is not None and outcome.answered)


def progress_of(solved: Solved, outcome: Outcome | None) -> tuple[bool, float]:
    """Return a key by which an attempt that got further ranks higher. Complete ones rank alike."""
    return (True, 0.0) if is_complete(solved, outcome) else (False, float(solved.raw.history.times.max(initial=0)))


def next_attempt(solved: Solved, outcome: Outcome | None, repeats: int) -> FEModel | None:
    """Return the model to solve next, or None. It tries damping, finer increments, stiffer springs, and then faces."""
    if _gave_up(solved, outcome) and solved.model.can_be_damped and _reached_last_step(solved):
        return with_damping(solved.model, solved.raw.history)
    if finer := _with_finer_increments(solved, outcome, repeats):
        return finer
    if solved.raw.has_overlap and repeats < _MOST_REPEATS and _springs_gave_way(solved):
        return _with_stiffer_contact(solved.model)
    contacts = solved.model.contacts
    has_points = any(contact.points for contact in contacts) and all(contact.master for contact in contacts)
    points_failed = has_points and (_gave_up(solved, outcome) or solved.raw.has_overlap)
    return _with_face_contact(solved.model) if points_failed else None


def _gave_up(solved: Solved, outcome: Outcome | None) -> bool:
    return solved.raw.ending == "diverged" and not is_complete(solved, outcome)


def _reached_last_step(solved: Solved) -> bool:
    """Only that step can be damped or refined."""
    return bool(solved.raw.history.times.max(initial=0) >= len(solved.model.steps) - 1)


def with_damping(model: FEModel, static: History) -> FEModel:
    """Return the model with its last step damped. Its movement starts where the earlier steps left the node."""
    *earlier, last = model.steps
    moved = last.moved
    name = next(name for name, nodes in model.sets.items() if np.array_equal(nodes, moved.nodes))
    before = static.displacements[name][static.times <= len(earlier), 0, moved.dof]
    steps = [*earlier, replace(last, damped_from=float(before[-1]) if len(before) else 0.0)]
    return replace(model, steps=steps, assumptions=[*model.assumptions, _DAMPED])


def _with_finer_increments(solved: Solved, outcome: Outcome | None, repeats: int) -> FEModel | None:
    """Refine where a criterion is unresolved or the solver gave up."""
    model, history = solved.model, solved.raw.history
    gave_up = _gave_up(solved, outcome)
    coarse = outcome.coarse if outcome and (gave_up or is_complete(solved, outcome)) else set()
    reached = float(history.times.max(initial=0))
    if not (gave_up or coarse) or not _reached_last_step(solved):
        return None
    if not model.steps[-1].times:
        return refined(model, 2) if repeats < _MOST_HALVINGS else None
    ends = curve_times(model, history)[sorted(coarse)]

    def pieces(start: float, end: float) -> int:
        if gave_up and end > reached - 1e-6:
            return 4 if start < reached + 1e-6 else 2
        return 3 if np.isclose(ends, end, rtol=0, atol=1e-6).any() else 1

    return divided(model, pieces) if repeats < _MOST_REPEATS else None


def _springs_gave_way(solved: Solved) -> bool:
    """Tell whether soft springs explain an overlap. If they do not, the surfaces have slid past their points."""
    model = solved.model
    for index, forces in solved.raw.history.point_forces.items():
        contact = model.contacts[index]
        assert contact.points
        compression = (forces / contact.points.stiffnesses).max(initial=0)
        if contact.can_overlap and compression > OVERLAP_LIMIT / 2 * thinner_wall(model, contact):
            return True
    return False


def _with_stiffer_contact(model: FEModel) -> FEModel:
    reason = f"The parts pressed too far into one another, so the contact was made {_STIFFER} times as stiff."
    contacts = []
    for contact in model.contacts:
        factor = _STIFFER if contact.can_overlap else 1
        points = contact.points and replace(contact.points, stiffnesses=factor * contact.points.stiffnesses)
        contacts.append(replace(contact, stiffness=factor * contact.stiffness, points=points))
    return replace(model, contacts=contacts, assumptions=[*model.assumptions, reason])


def _with_face_contact(model: FEModel) -> FEModel:
    reason = "Contact at fixed points could not follow this case, so the slower face contact was used."
    contacts = [replace(contact, points=None) for contact in model.contacts]
    steps = [replace(step, damped_from=None) for step in model.steps]
    assumptions = [*(line for line in model.assumptions if line != _DAMPED), reason]
    return replace(model, contacts=contacts, steps=steps, assumptions=assumptions)
