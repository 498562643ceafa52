"""Where to look from, and at what, worked out from a model's geometry."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from shelljoint.model.fe import FEModel, Floats, Ints
from shelljoint.model.fe.node_sets import TubeSet
from shelljoint.postproc.report.frames import mirror_values

_SLENDER = 8  # length over width, past which a member gets a close-up
_VISIBLE_MOVEMENT = 0.035  # of the diagonal of what is shown


@dataclass(frozen=True)
class View:
    """A parallel projection."""

    axes: Floats  # rows: to the right, upwards, and towards the viewer
    box: Floats | None = None  # the lower and upper corner of the region to fill the picture with; None for all

    def holds(self, points: Floats) -> Ints:
        """Return the indices of the points in the region, or of all if the mesh is too coarse to have any there."""
        if self.box is not None:
            inside = np.flatnonzero(((points >= self.box[0]) & (points <= self.box[1])).all(axis=1))
            if len(inside) and np.ptp(points[inside], axis=0).all():
                return inside
        return np.arange(len(points))


@dataclass(frozen=True)
class Views:
    """The panels of each picture, from top to bottom."""

    mesh: tuple[View, ...]
    results: tuple[View, ...]


ViewFinder = Callable[[FEModel], Views]


def views_of(model: FEModel) -> Views:
    """Guess from a model's shape whether it is a joint, whose parts meet in one small region, or a member."""
    size, shared = np.ptp(_points(model), axis=0), _points(model, parts=2)
    if not len(shared) or np.ptp(shared[:, 2]) >= 0.6 * size.max():
        return member_views(model)
    return planar_joint_views(model) if size[2] < size[0] else beam_joint_views(model)


def planar_joint_views(model: FEModel) -> Views:
    """Look from the front at members that all lie in the x-y plane."""
    if TubeSet.FOOT not in model.sets:  # it was solved as a general joint
        return any_joint_views(model)
    return _joint_views(model, [-0.3, 0.42, 1], margin=1.2 * np.ptp(_points(model)[:, 2]))


def any_joint_views(model: FEModel) -> Views:
    """Look from the front and a little from above, and closely at the welds."""
    axes = _axes([-0.35, 0.5, 1], up=[0, 1, 0])
    if not model.weld_lines:
        return Views((View(axes),), (View(axes),))
    welds = mirror_values(np.vstack([line.places for line in model.weld_lines]), model.mirrors)
    margin = 0.7 * np.ptp(welds, axis=0).max()
    close = View(axes, np.array([welds.min(axis=0) - margin, welds.max(axis=0) + margin]))
    return Views((View(axes), close), (close,))


def beam_joint_views(model: FEModel) -> Views:
    """Look from the side at beams along z."""
    return _joint_views(model, [1, 0.4, 1.15], margin=0.35 * np.ptp(_points(model, parts=2)[:, 1]))


def _joint_views(model: FEModel, towards: list[float], margin: float) -> Views:
    axes, shared = _axes(towards, up=[0, 1, 0]), _points(model, parts=2)
    if not len(shared):  # solid tubes are tied, and share no nodes
        shared = mirror_values(model.nodes[model.sets[TubeSet.FOOT]], model.mirrors)
    close = View(axes, np.array([shared.min(axis=0) - margin, shared.max(axis=0) + margin]))
    return Views((View(axes), close), (close,))


def _points(model: FEModel, parts: int = 1) -> Floats:
    """Return the whole structure's nodes that belong to at least so many parts."""
    uses = np.bincount(np.concatenate([model.part_nodes(part) for part in model.parts]), minlength=len(model.nodes))
    return mirror_values(model.nodes[uses >= parts], model.mirrors)


def member_views(model: FEModel) -> Views:
    """Look at a member that lies along z."""
    points = _points(model)
    size = np.ptp(points, axis=0)
    if size[2] > _SLENDER * size[:2].max():
        axes, centre, reach = _axes([-0.9, 0.45, 0.2], up=[0, 1, 0]), points.min(axis=0) + size / 2, 2 * size[:2].max()
        both = View(axes), View(axes, np.array([centre - reach, centre + reach]))
        return Views(both, both)
    # Any wall of a stub may be the one that buckles, so it is also seen from behind.
    front, back = View(_axes([-0.8, 0.5, 0.25], up=[0, 1, 0])), View(_axes([0.45, -0.85, 0.25], up=[-0.85, -0.45, 0]))
    return Views((front,), (front, back))


def deformation_scale(view: View, points: Floats, displacement: Floats) -> float:
    """Return the magnification, 1, 2 or 5 times a power of ten and at least 1, that makes the movement visible."""
    wanted = visible_scale(view, points, displacement)
    if not 1 < wanted < 1e9:
        return 1.0
    power = 10 ** np.floor(np.log10(wanted))
    return float(max(step for step in (1, 2, 5) if step * power <= wanted * (1 + 1e-9)) * power)


def visible_scale(view: View, points: Floats, displacement: Floats) -> float:
    """Return the factor that makes the largest movement in view a set share of the picture."""
    shown = view.holds(points)
    movement = np.linalg.norm(displacement[shown], axis=1).max()
    return float(_VISIBLE_MOVEMENT * np.linalg.norm(np.ptp(points[shown], axis=0)) / max(movement, 1e-30))


def _axes(towards: list[float], up: list[float]) -> Floats:
    right = np.cross(up, towards)
    axes = np.array([right, np.cross(towards, right), towards])
    return axes / np.linalg.norm(axes, axis=1, keepdims=True)


def i_section_views(model: FEModel) -> Views:
    """Look from the side at beams along z, and closely at their plates."""
    plates = mirror_values(model.nodes[model.part_nodes("plate")], model.mirrors)
    axes, margin = _axes([1, 0.35, 0.8], up=[0, 1, 0]), np.array([0.3, 0.3, 0.8]) * np.ptp(plates[:, 1])
    close = View(axes, np.array([plates.min(axis=0) - margin, plates.max(axis=0) + margin]))
    return Views((View(axes), close), (close,))


def t_stub_views(model: FEModel) -> Views:
    """Look along the webs, a little from above."""
    view = View(_axes([0.35, -1, 0.4], up=[0, 0, 1]))
    return Views((view,), (view,))
