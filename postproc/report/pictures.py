"""Pictures of the mesh, the deformed shape and the buckling modes, drawn without a display."""

from collections.abc import Sequence
from functools import cache
from io import BytesIO
from pathlib import Path

import matplotlib
import numpy as np
from matplotlib.ticker import MaxNLocator
from PIL import Image, ImageDraw, ImageFont

from shelljoint.model.fe import FEModel, Floats, Ints
from shelljoint.model.fe.raw import Fields
from shelljoint.postproc.report.frames import mirror_cells, mirror_values, unit_mode
from shelljoint.postproc.report.labels import number
from shelljoint.postproc.report.part_colours import UTILISATION_BANDS, ColouredPart, coloured_parts
from shelljoint.postproc.report.scenes import Scene, outer_faces, project
from shelljoint.postproc.report.stresses import with_carried_stress
from shelljoint.postproc.report.views import View, ViewFinder, deformation_scale, views_of, visible_scale

_MOST_MODES = 6
_WIDTH = 1200
_INK = "#1c2329"
_GREY = (0.86, 0.87, 0.88)
_LEGEND_LEFT, _LEGEND_ROW = 150, 34  # pixels
_SCALE_HEIGHT = 64


def draw_mesh(path: Path, model: FEModel, look: ViewFinder = views_of) -> None:
    path.write_bytes(mesh_picture(model, look))


def mesh_picture(model: FEModel, look: ViewFinder) -> bytes:
    """Return a PNG of the shells' mid-surfaces and the solids by part, with a close-up. Mirror images are paler."""
    mirrored = "; the paler parts are mirror images" if model.mirrors else ""
    parts, views = coloured_parts(model), look(model).mesh
    panels = _painted_parts(model, parts, views, mirror_paleness=0.65)
    page = _page_with_legend(f"Mesh of {model.element_count} elements{mirrored}", panels, views, parts)
    _save(page, content := BytesIO())
    return content.getvalue()


def draw_rated_parts(path: Path, model: FEModel, parts: Sequence[ColouredPart], look: ViewFinder) -> None:
    """Draw parts that have the colours of their utilisations, above the scale of those."""
    views = look(model).results
    panels = _painted_parts(model, parts, views, mirror_paleness=0)
    page = _page_with_legend("Utilisation", panels, views, parts, room_for_a_scale=_SCALE_HEIGHT)
    labels = ["0", *(f"{top:g}" for top in UTILISATION_BANDS if top < np.inf), "fails"]
    _draw_scale(page, np.array(list(UTILISATION_BANDS.values())) / 255, labels)
    _save(page, path)


def _painted_parts(
    model: FEModel, parts: Sequence[ColouredPart], views: Sequence[View], mirror_paleness: float
) -> list[Image.Image]:
    part = np.repeat(np.arange(len(parts)), [len(own.faces) for own in parts])
    faces = mirror_cells(np.vstack([own.faces for own in parts]), "quad8", len(model.nodes), model.mirrors)
    colours = np.array([own.colour for own in parts]) / 255
    choice = np.concatenate([part, np.tile(part + len(colours), 2 ** len(model.mirrors) - 1)])
    points = mirror_values(model.nodes, model.mirrors)
    # A web that lies in a plane of symmetry is its own mirror image.
    distinct = np.sort(np.unique(points[faces].mean(axis=1).round(6) + 0.0, axis=0, return_index=True)[1])
    faces, choice = faces[distinct], choice[distinct]
    scenes = _scenes(points, points, faces, views, _WIDTH, solid=False)
    palette = np.vstack([colours, mirror_paleness + (1 - mirror_paleness) * colours])
    return [scene.paint(palette, choice.take(scene.face_at_pixels())) for scene in scenes]


def _page_with_legend(
    title: str,
    panels: list[Image.Image],
    views: Sequence[View],
    parts: Sequence[ColouredPart],
    room_for_a_scale: int = 0,
) -> Image.Image:
    places = legend_places([own.name for own in parts])
    more_room = places[-1][1] + room_for_a_scale
    page, pen = _page(title, panels, views, more_room)
    for own, (left, down) in zip(parts, places, strict=True):
        top = page.height - 62 - more_room + down
        pen.rectangle((left, top, left + 26, top + 26), own.colour, _INK)
        pen.text((left + 36, top + 13), own.name, _INK, _font(20), "lm")
    return page


def legend_places(names: Sequence[str]) -> list[tuple[int, int]]:
    """Return where each entry starts, in pixels from the left and below the first row. A full row starts another."""
    places, left, down = [], _LEGEND_LEFT, 0
    for name in names:
        width = 36 + int(_font(20).getlength(name))
        if left > _LEGEND_LEFT and left + width > _WIDTH - 12:
            left, down = _LEGEND_LEFT, down + _LEGEND_ROW
        places.append((left, down))
        left += width + 34
    return places


def draw_deformed(folder: Path, model: FEModel, fields: Fields, state: str, look: ViewFinder = views_of) -> list[Path]:
    """Draw the last frame by von Mises stress and, if the steel can yield, by plastic strain. `state` says the load."""
    frame, views = with_carried_stress(model, fields, fields.frames[-1]), look(model).results
    points, faces = _skin(model, fields)
    displacement = mirror_values(frame.displacement, model.mirrors)
    scale = deformation_scale(views[0], points, displacement)
    scenes = _scenes(points, points + scale * displacement, faces, views, _WIDTH)
    note = f"{state}, deformation × {number(scale)}"
    stress = mirror_values(frame.von_mises, model.mirrors)
    title = f"Von Mises stress in MPa, at most {number(stress.max())}\n{note}"
    paths = [folder / "stress.png"]
    _save(_banded(scenes, views, title, stress, *_stress_bands(stress.max())), paths[0])
    if frame.plastic_strain is not None:
        strain = 100 * mirror_values(frame.plastic_strain, model.mirrors)
        title = f"Equivalent plastic strain in %, at most {number(strain.max(), 3)}\n{note}"
        paths.append(folder / "plastic-strain.png")
        _save(_banded(scenes, views, title, strain, *_strain_bands(strain.max())), paths[1])
    return paths


def draw_modes(
    folder: Path, model: FEModel, fields: Fields, loads: Sequence[float], look: ViewFinder = views_of
) -> list[Path]:
    """Draw the lowest buckling modes, coloured by their displacement."""
    views, (points, faces) = look(model).results, _skin(model, fields)
    levels, paths = np.linspace(0, 1, 11), []
    for index, (mode, load) in enumerate(zip(fields.frames[:_MOST_MODES], loads, strict=False), 1):
        shape = mirror_values(unit_mode(mode).displacement, model.mirrors)
        scenes = _scenes(points, points + 0.6 * visible_scale(views[0], points, shape) * shape, faces, views, 800)
        title = f"Mode {index} at {number(load)} kN\nRelative displacement; a mode has no scale"
        paths.append(folder / f"mode-{index}.png")
        _save(_banded(scenes, views, title, np.linalg.norm(shape, axis=1), levels, _spectrum(10)), paths[-1])
    return paths


def _scenes(
    points: Floats, moved: Floats, faces: Ints, views: Sequence[View], width: int, *, solid: bool = True
) -> list[Scene]:
    heights = [0.36 if len(views) > 1 and view.box is None else 0.56 for view in views]
    sizes = [(width, int(height * width)) for height in heights]
    return [project(points, moved, faces, view, size, solid=solid) for view, size in zip(views, sizes, strict=True)]


def _skin(model: FEModel, fields: Fields) -> tuple[Floats, Ints]:
    faces = mirror_cells(outer_faces(fields.cells), "quad8", len(fields.points), model.mirrors)
    return mirror_values(fields.points, model.mirrors), faces


def _stress_bands(largest: float) -> tuple[Floats, Floats]:
    """Return round levels, of which the last is the largest stress itself, and their colours."""
    top = max(largest, 1e-6)
    ticks = np.asarray(MaxNLocator(12, steps=[1, 2, 2.5, 4, 5, 10]).tick_values(0, top))
    has_room_for_its_label = ticks < top - 0.6 * ticks[1]
    levels = np.append(ticks[has_room_for_its_label], top)
    return levels, _spectrum(len(levels) - 1)


def _strain_bands(largest: float) -> tuple[Floats, Floats]:
    """Return levels that grow 1, 2, 5, 10, since plastic strain gathers in a few spots, and their colours."""
    steps = np.outer(10.0 ** np.arange(-3, 6), [1, 2, 5]).ravel()
    levels = np.append(0, steps[: max(int(np.searchsorted(steps, largest)), 6) + 1][-9:])
    return levels, np.vstack([_GREY, _spectrum(len(levels) - 2)])


def _spectrum(count: int) -> Floats:
    return matplotlib.colormaps["turbo"](np.linspace(0.14, 0.9, count))[:, :3]


def _banded(
    scenes: Sequence[Scene], views: Sequence[View], title: str, values: Floats, levels: Floats, colours: Floats
) -> Image.Image:
    """Return the scenes with one colour between each pair of levels, and their key."""
    panels = [scene.paint(colours, np.searchsorted(levels[1:-1], scene.sample(values))) for scene in scenes]
    page, _ = _page(title, panels, views)
    _draw_scale(page, colours, [number(level) for level in levels])
    return page


def _draw_scale(page: Image.Image, colours: Floats, labels: Sequence[str]) -> None:
    """Draw a bar of colours along the page's foot, with a label at each of their edges."""
    pen = ImageDraw.Draw(page)
    edges, top = np.linspace(_LEGEND_LEFT, page.width - 50, len(labels)), page.height - 78
    for left, right, colour in zip(edges, edges[1:], colours, strict=False):
        pen.rectangle((left, top, right, top + 28), _rgb(colour), _INK)
    for edge, label in zip(edges, labels, strict=True):
        pen.text((edge, top + 36), label, _INK, _font(20), "mt")


def _page(
    title: str, panels: list[Image.Image], views: Sequence[View], more_room: int = 0
) -> tuple[Image.Image, ImageDraw.ImageDraw]:
    """Return the panels under a title, with the axes and room for a key below them."""
    top = 24 + 30 * len(title.splitlines())
    page = Image.new(
        "RGB", (panels[0].width, top + sum(panel.height + 12 for panel in panels) + 100 + more_room), "white"
    )
    pen = ImageDraw.Draw(page)
    for index, line in enumerate(title.splitlines()):
        pen.text((12, 10 + 32 * index), line, _INK, _font(20 if index else 24))
    for panel, view in zip(panels, views, strict=True):
        page.paste(panel, (0, top))
        top += panel.height + 12
        if not np.allclose(view.axes, views[-1].axes):
            _draw_axes(pen, view, top - 40)
    _draw_axes(pen, views[-1], page.height - 52 - more_room)
    return page, pen


def _draw_axes(pen: ImageDraw.ImageDraw, view: View, row: int) -> None:
    origin = np.array([62, row])
    for name, direction in zip("xyz", view.axes[:2].T * [1, -1], strict=True):
        tip = origin + 34 * direction
        pen.line([*origin, *tip], _INK, 2)
        pen.text(tuple(tip + 11 * direction / np.hypot(*direction)), name, _INK, _font(17), "mm")


@cache
def _font(size: int) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(Path(matplotlib.get_data_path(), "fonts", "ttf", "DejaVuSans.ttf"), size)


def _rgb(colour: Floats) -> tuple[int, ...]:
    return tuple(int(255 * share) for share in colour)


def _save(page: Image.Image, path: Path | BytesIO) -> None:
    page.save(path, "png", compress_level=2)
