"""Curved eight-node faces, seen from one view as shaded pixels with the elements' edges."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from shelljoint.model.fe import Floats, Ints
from shelljoint.model.fe.shapes import face_functions, face_gradients
from shelljoint.postproc.report.raster import Raster, rasterise, signed_areas
from shelljoint.postproc.report.views import View

# A right-handed brick's faces, each anticlockwise from outside.
_BRICK_FACES = [
    [0, 3, 2, 1, 11, 10, 9, 8],
    [4, 5, 6, 7, 12, 13, 14, 15],
    [0, 1, 5, 4, 8, 17, 12, 16],
    [1, 2, 6, 5, 9, 18, 13, 17],
    [2, 3, 7, 6, 10, 19, 14, 18],
    [3, 0, 4, 7, 11, 16, 15, 19],
]
_LIGHT = np.array([-0.3, 0.45, 0.84])  # in the view's axes
_SHADES = 48
_EDGE_SHADE = 0.62
_MARGIN = 12  # pixels
_MOST_PATCHES = 80_000  # flat pieces that stand for the curved faces


def outer_faces(bricks: Ints) -> Ints:
    """Return the faces that belong to one brick only."""
    faces = bricks[:, _BRICK_FACES].reshape(-1, 8)
    middles = np.sort(faces[:, 4:], axis=1)
    order = np.lexsort(middles.T)
    repeats = (middles[order[1:]] == middles[order[:-1]]).all(axis=1)
    return faces[order[~(np.append(repeats, False) | np.append(False, repeats))]]


@dataclass
class Scene:
    """Faces that have been projected once and can be coloured in several ways."""

    size: tuple[int, int]
    faces: Ints
    raster: Raster
    functions: Floats  # the shape functions at the grid that divides a face
    corners: Ints  # of each triangle, among the grid points of all the faces
    shade: Ints  # of each pixel

    def sample(self, values: Floats) -> Floats:
        """Return nodal values at the pixels."""
        return self.raster.interpolate((values[self.faces] @ self.functions.T).take(self.corners))

    def face_at_pixels(self) -> Ints:
        return (self.corners[:, 0] // len(self.functions)).take(self.raster.triangles)

    def paint(self, colours: Floats, choice: Ints) -> Image.Image:
        """Return the picture in which each pixel has its choice among `colours`, which are RGB from 0 to 1."""
        table = np.full((len(colours), _SHADES + 1, 4), 255, dtype=np.uint8)
        table[:, :, :3] = 255 * colours[:, None, :] * np.linspace(0, 1, _SHADES + 1)[:, None]
        pixels: NDArray[np.uint32] = np.full(self.size[0] * self.size[1], 0xFFFFFFFF, dtype=np.uint32)
        pixels[self.raster.pixels] = table.view(np.uint32).take(choice * (_SHADES + 1) + self.shade)
        return Image.frombytes("RGB", self.size, pixels.tobytes(), "raw", "RGBX")


def project(points: Floats, moved: Floats, faces: Ints, view: View, size: tuple[int, int], *, solid: bool) -> Scene:
    """Return the scene of points that have `moved`, as wide as `size` and at most as high.

    The view's region follows the points that started in it. Faces of a `solid` are seen from outside only.
    """
    used = np.flatnonzero(np.bincount(faces.ravel()))
    screen, (width, height) = _to_screen(moved, used[view.holds(points[used])], view, size)
    divisions = next((n for n in (4, 2) if n**2 * len(faces) <= _MOST_PATCHES), 1)
    line = np.linspace(-1, 1, divisions + 1)
    grid = np.stack(np.meshgrid(line, line), axis=2).reshape(-1, 2)
    functions, nodes = face_functions("quad8", grid), screen[faces]
    first = (np.arange(divisions)[:, None] * len(line) + np.arange(divisions)).reshape(-1, 1, 1)
    pattern = (first + np.array([[0, 1, len(line) + 1], [0, len(line) + 1, len(line)]])).reshape(-1, 3)
    near = ((nodes[:, :, :2].max(axis=1) > -_MARGIN) & (nodes[:, :, :2].min(axis=1) < (width, height))).all(axis=1)
    corners = (np.flatnonzero(near)[:, None, None] * len(grid) + pattern).reshape(-1, 3)
    triangles = (functions @ nodes).reshape(-1, 3).take(corners, axis=0)
    areas = signed_areas(triangles)
    seen = (-areas if solid else np.abs(areas)) > 1e-6
    raster = rasterise(triangles[seen], width, height)
    scene = Scene((width, height), faces, raster, functions, corners[seen], np.zeros(0, dtype=np.int64))

    # Just inside the face, since a triangle's collapsed side has no normal.
    along, across = (gradient @ nodes for gradient in np.moveaxis(face_gradients("quad8", 0.98 * grid), 2, 0))
    normals = np.cross(along, across)
    light = np.abs(normals @ (_LIGHT * [1, -1, 1])) / np.maximum(np.linalg.norm(normals, axis=2), 1e-30)
    shade = raster.interpolate(_SHADES * (0.62 + 0.38 * light).take(scene.corners))
    shade[_on_edge(scene)] *= _EDGE_SHADE
    scene.shade = shade.astype(np.int64).clip(0, _SHADES)
    return scene


def _to_screen(points: Floats, framed: Ints, view: View, size: tuple[int, int]) -> tuple[Floats, tuple[int, int]]:
    """Return each point's column, row and nearness, and the size of the picture."""
    turned = points @ view.axes.T * [1, -1, 1]
    shown = turned[framed]
    extent = np.ptp(shown, axis=0)
    scale = ((np.array(size) - 2 * _MARGIN) / extent[:2]).min()
    size = size[0], min(size[1], int(scale * extent[1]) + 2 * _MARGIN)
    return scale * (turned - shown.min(axis=0) - extent / 2) + [size[0] / 2, size[1] / 2, 0], size


def _on_edge(scene: Scene) -> NDArray[np.bool_]:
    """Tell which pixels show another face than their neighbour to the left or above."""
    width, height = scene.size
    faces = np.full(width * height, -1, dtype=np.int32)
    faces[scene.raster.pixels] = scene.face_at_pixels()
    edges = (faces != np.roll(faces, 1)) | (faces != np.roll(faces, width))
    return edges.take(scene.raster.pixels)
