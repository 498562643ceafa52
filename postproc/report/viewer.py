"""What a 3D view needs: plotly.js, the script that drives it, and the fields along the curve or the mesh's parts."""

import base64
import gzip
import hashlib
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from shelljoint.model.fe import FEModel, Floats, Ints
from shelljoint.model.fe.raw import Solved
from shelljoint.model.outcome import Outcome
from shelljoint.postproc.report.frames import mirror_values
from shelljoint.postproc.report.html import render
from shelljoint.postproc.report.labels import axis_label, number, split_unit
from shelljoint.postproc.report.part_colours import coloured_parts
from shelljoint.postproc.report.scenes import outer_faces
from shelljoint.postproc.report.states import State, curve_states, frame_at
from shelljoint.postproc.report.stresses import with_carried_stress
from shelljoint.postproc.report.sweep_series import evenly
from shelljoint.postproc.report.views import View, deformation_scale

MOST_BYTES = 6_500_000  # of the fields as text; with the library the view stays under 10 MB
_MOST_STATES = 40
_STATES_WITH_CURVED_FACES = 20  # if fewer fit, the faces lose their mid-side nodes
_STRAIN_SCALE = 5.0  # %, the usual limit
_LARGEST_INTEGER = 32767


@dataclass(frozen=True)
class Scripts:
    packed_library: str  # gzip, as base64
    driver: str
    hashes: str  # for the page's policy, which lets these two run and no other


@cache
def scripts() -> Scripts:
    from plotly.offline import get_plotlyjs

    library = get_plotlyjs().encode()
    driver = (Path(__file__).with_name("templates") / "viewer.js").read_text(encoding="utf-8")
    hashes = " ".join(f"'sha256-{_text(hashlib.sha256(code).digest())}'" for code in (library, driver.encode()))
    return Scripts(_text(gzip.compress(library, compresslevel=2, mtime=0)), driver, hashes)


def _text(content: bytes) -> str:
    return base64.b64encode(content).decode("ascii")


def _rounded(values: Floats) -> dict[str, Any]:
    """Return the values as 16-bit multiples of a step."""
    step = float(np.abs(values).max()) / _LARGEST_INTEGER or 1.0
    return {"step": step, "data": _text(np.rint(values / step).astype("<i2").tobytes())}


def _states_that_fit(faces: Ints) -> int:
    points, room = len(np.unique(faces)), MOST_BYTES * 3 // 4
    return (room - 4 * faces.size - 12 * points) // (10 * points)


def _skin(points: Floats, faces: Ints) -> dict[str, Any]:
    """Return the faces, with only the points that they use."""
    used, renumbered = np.unique(faces, return_inverse=True)
    return {
        "points": _text(points[used].astype("<f4").tobytes()),
        "faces": _text(renumbered.astype("<u4").tobytes()),
        "nodesOfFace": faces.shape[1],
    }


def _framing(view: View, whole: Floats, mirrors: list[int]) -> dict[str, Any]:
    """Return where to look from, and at which of the whole structure's points."""
    framed = whole[view.holds(whole)] @ view.axes.T
    return {
        "mirrors": mirror_values(np.ones((1, 3)), mirrors).tolist(),
        "axes": view.axes.tolist(),
        "centre": ((framed.min(axis=0) + framed.max(axis=0)) / 2).tolist(),
        "extent": np.ptp(framed, axis=0).tolist(),
    }


def mesh_page(model: FEModel, title: str, view: View) -> bytes:
    """Return a page in which the undeformed mesh can be turned, and its parts hidden."""
    parts = coloured_parts(model)
    used = np.unique(np.vstack([part.faces for part in parts]))
    data = _framing(view, mirror_values(model.nodes[used], model.mirrors), model.mirrors)
    data["parts"] = [{"colour": part.css_colour, **_skin(model.nodes, part.faces)} for part in parts]
    return render("mesh.html.j2", title=title, model=model, legend=parts, data=data, scripts=scripts())


def viewer_data(solved: Solved, outcome: Outcome, shown: State, title: str, view: View) -> dict[str, Any] | None:
    """Return the model's skin in states along the curve, starting at `shown`. None if not even two would fit."""
    fields, mirrors = solved.raw.fields, solved.model.mirrors
    assert fields
    faces = outer_faces(fields.cells)
    if _states_that_fit(faces) < _STATES_WITH_CURVED_FACES:
        faces = faces[:, :4]
    if (count := min(_states_that_fit(faces), _MOST_STATES)) < 2:
        return None
    others = [state for state in curve_states(outcome, solved) if abs(state.position - shown.position) > 1e-6]
    others = evenly(others, count - 1) if count > 2 else others[-1:]
    states = sorted([shown, *others], key=lambda state: state.position)
    used = np.unique(faces)
    columns: dict[str, list[dict[str, Any]]] = {"moves": [], "stress": [], "strain": []}
    highest_stress = highest_move = 0.0
    for state in states:
        frame = with_carried_stress(solved.model, fields, frame_at(fields, state.position))
        stress, moves = frame.von_mises[used], frame.displacement[used]
        highest_stress = max(highest_stress, float(stress.max()))
        highest_move = max(highest_move, float(np.linalg.norm(moves, axis=1).max()))
        columns["moves"].append(_rounded(moves))
        columns["stress"].append(_rounded(stress))
        if frame.plastic_strain is not None:
            columns["strain"].append(_rounded(100 * frame.plastic_strain[used]))
    colours = {
        "stress": ("Von Mises stress", "MPa", highest_stress),
        **({"strain": ("Plastic strain", "%", _STRAIN_SCALE)} if columns["strain"] else {}),
        "displacement": ("Displacement", "mm", highest_move),
    }
    points = mirror_values(fields.points[used], mirrors)
    x_name, y_name, *_ = outcome.curve.columns
    units = split_unit(x_name)[1], split_unit(y_name)[1] or "times the forces"
    return {
        **_skin(fields.points, faces),
        **_framing(view, points, mirrors),
        **columns,
        "colours": {key: dict(zip(("name", "unit", "top"), entry, strict=True)) for key, entry in colours.items()},
        "magnification": deformation_scale(view, points, mirror_values(moves, mirrors)),
        "states": [
            {"x": s.x, "y": s.y, "words": f"{number(s.y)} {units[1]} at {number(s.x)} {units[0]}"} for s in states
        ],
        "start": states.index(shown),
        "startName": title,
        "curve": {"x": outcome.curve.x.tolist(), "y": outcome.curve.y.tolist()},
        "labels": [axis_label(x_name), axis_label(y_name)],
    }
