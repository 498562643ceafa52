"""Contact pressure at the slave nodes: the springs' forces over their areas, or a face penalty times the overlap.

CalculiX's own nodal pressures are fitted face by face, hold NaN where a face is partly open, and lie on nodes that
layered shells leave out of the .frd.
"""

from collections.abc import Mapping

import numpy as np

from shelljoint.model.fe import Contact, Faces, FEModel, Floats, Ints
from shelljoint.model.fe.raw import FIRST_FACE, SECOND_FACE, Fields, Frame
from shelljoint.model.fe.shapes import face_functions

_CANDIDATES = 6  # master faces tried for each slave node

# A face is a polynomial in r and s with these powers. The matrix gives its coefficients from the nodes.
_POWERS = np.array([[0, 0], [1, 0], [0, 1], [2, 0], [1, 1], [0, 2], [2, 1], [1, 2]])
_PLACES = np.array([[0, 0], [1, 0], [0, 1], [-1, 0], [1, 1], [0, -1], [-1, 1], [1, -1]], dtype=float)
_TO_POLYNOMIAL = np.linalg.solve((_PLACES[:, None] ** _POWERS).prod(axis=2), face_functions("quad8", _PLACES))


def _faces(model: FEModel, fields: Fields, surface: list[Faces]) -> Ints:
    """Return the surface as eight-node faces whose normals point out of the body."""
    found = []
    for faces in surface:
        layers = model.blocks[faces.block].layers
        bricks = fields.cells[fields.cell_block == faces.block].reshape(-1, layers, 20)[faces.elements]
        if faces.side == "positive":
            found.append(bricks[:, -1, SECOND_FACE])
        else:
            found.append(bricks[:, 0, FIRST_FACE][:, [0, 3, 2, 1, 7, 6, 5, 4]])
    return np.vstack(found)


def overlap(points: Floats, faces: Floats) -> Floats:
    """Return how far each point lies behind the face (faces, 8, 3) opposite it; negative if clear, -inf if none is."""
    from scipy.spatial import KDTree

    count = min(_CANDIDATES, len(faces))
    _, near = KDTree(faces.mean(axis=1)).query(points, count)
    near = near.ravel()
    polynomials = np.einsum("cn,fnd->cdf", _TO_POLYNOMIAL, faces).take(near, axis=2)
    polynomials[0] -= np.repeat(points.T, count, axis=1)
    reach, offset, normals = _nearest_to_origin(polynomials)
    # Past the collapsed side of a triangle the tangents turn over.
    outward = np.cross(faces[:, 2] - faces[:, 0], faces[:, 3] - faces[:, 1]).T.take(near, axis=1)
    normals = np.where(_dot(normals, outward) > 0, normals, outward)
    depth = _dot(offset, normals) / np.maximum(np.sqrt(_dot(normals, normals)), 1e-12)
    reach = reach.reshape(-1, count)
    # On a curved wall a point may also lie opposite a face that is further off.
    best = np.where(reach <= 1.02, _dot(offset, offset).reshape(-1, count), np.inf).argmin(axis=1)
    best_depth = depth.reshape(-1, count)[np.arange(len(points)), best]
    return np.where(reach.min(axis=1) <= 1.02, best_depth, -np.inf)


def _nearest_to_origin(polynomials: Floats) -> tuple[Floats, Floats, Floats]:
    """Find the point of each face (8, 3, faces) that is nearest to the origin.

    Return the larger of its natural coordinates in magnitude, its position, and the face's normal there.
    """
    one, by_r, by_s, by_rr, by_rs, by_ss, by_rrs, by_rss = polynomials
    r, s = np.zeros((2, polynomials.shape[2]))
    for _ in range(5):  # Gauss-Newton steps
        linear = by_r + s * (by_rs + s * by_rss)
        square = r * (by_rr + s * by_rrs)
        place = one + s * (by_s + s * by_ss) + r * (linear + square)
        along = linear + 2 * square  # the derivative by r
        across = by_s + r * (by_rs + r * by_rrs) + 2 * s * (by_ss + r * by_rss)  # the derivative by s
        rr = _dot(along, along) + 1e-9
        rs = _dot(along, across)
        ss = _dot(across, across) + 1e-9
        slope_r, slope_s = _dot(along, place), _dot(across, place)
        determinant = np.maximum(rr * ss - rs**2, 1e-30)
        r = (r - (ss * slope_r - rs * slope_s) / determinant).clip(-1.5, 1.5)
        s = (s - (rr * slope_s - rs * slope_r) / determinant).clip(-1.5, 1.5)
    return np.maximum(np.abs(r), np.abs(s)), place, np.cross(along, across, axis=0)


def _dot(first: Floats, second: Floats) -> Floats:
    return np.einsum("dp,dp->p", first, second)


def overlaps(model: FEModel, fields: Fields, frame: Frame, contact: Contact) -> tuple[Ints, Floats]:
    """Return the slave's points, and how far each lies in the master."""
    slaves = np.unique(_faces(model, fields, contact.slave))
    deformed = fields.points + frame.displacement
    if contact.points and not contact.master:
        return slaves, -deformed[slaves, contact.points.axis]
    return slaves, overlap(deformed[slaves], deformed[_faces(model, fields, contact.master)])


def side_overlaps(model: FEModel, fields: Fields, frame: Frame, contact: Contact) -> Floats:
    """Return the mean overlap along each side of the slave's faces.

    Single corners of a coarse mesh dip into the master, so their own overlaps would overstate it.
    """
    faces = _faces(model, fields, contact.slave)
    depth = np.zeros(len(fields.points))
    slaves, found = overlaps(model, fields, frame, contact)
    depth[slaves] = np.where(np.isfinite(found), found, 0)
    corners, middles = depth[faces[:, :4]], depth[faces[:, 4:]]
    return ((corners + 4 * middles + np.roll(corners, -1, axis=1)) / 6).ravel()


def _spread(fields: Fields, faces: Ints, centres: Floats, forces: Floats) -> Floats:
    """Return the pressure at every point, with each spring's force on the nearest side of a face."""
    from scipy.spatial import KDTree

    size = len(fields.points)
    sides, corners = faces[:, 4:], fields.points[faces[:, :4]]
    areas = np.linalg.norm(np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1]), axis=1) / 2
    middles = np.unique(sides)
    _, nearest = KDTree(fields.points[middles]).query(centres)
    side_areas = np.bincount(sides.ravel(), np.repeat(areas / 4, 4), size)
    on_sides = np.bincount(middles[nearest], forces.clip(0), size) / np.maximum(side_areas, 1e-12)
    beside = (on_sides[sides] + on_sides[np.roll(sides, 1, axis=1)]) / 2
    shared_by = np.bincount(faces[:, :4].ravel(), minlength=size)
    on_corners = np.bincount(faces[:, :4].ravel(), beside.ravel(), size) / np.maximum(shared_by, 1)
    return np.maximum(on_sides, on_corners)


def contact_pressure(
    model: FEModel, fields: Fields, frame: Frame, point_forces: Mapping[int, Floats] | None = None
) -> Floats:
    """Return the pressure in MPa at each point. `point_forces` are this frame's, by the contact's place."""
    pressure = np.zeros(len(fields.points))
    for index, contact in enumerate(model.contacts):
        if not contact.slave:
            continue
        if contact.points and point_forces:
            faces = _faces(model, fields, contact.slave)
            pressure = np.maximum(pressure, _spread(fields, faces, contact.points.centres, point_forces[index]))
        else:
            slaves, depth = overlaps(model, fields, frame, contact)
            pressure[slaves] = np.maximum(pressure[slaves], contact.stiffness * depth)
    return pressure
