"""The script that opens a result in ParaView, and the settings that it reads. Users' names are only ever data."""

import json
import shutil
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from shelljoint.model.fe import FEModel
from shelljoint.model.fe.raw import Fields, Frame
from shelljoint.postproc.report.frames import mirror_values
from shelljoint.postproc.report.stresses import with_carried_stress
from shelljoint.postproc.report.views import View, visible_scale

_SCRIPT = Path(__file__).parent / "templates" / "open_in_paraview.py.txt"


def write_script(
    folder: Path, model: FEModel, fields: Fields, frame: Frame, view: View, parts: Sequence[str], time: float, load: str
) -> None:
    """Write open.py and view.json, which show `frame` at its `time` in result.pvd."""
    points = mirror_values(fields.points, model.mirrors)
    moves, seen = mirror_values(frame.displacement, model.mirrors), view.holds(points)
    scale, is_mode = max(1.0, float(f"{visible_scale(view, points, moves):.1g}")), frame.stress is None
    shown = (points + scale * moves)[seen]
    settings = {
        "time": time,
        "load": load,
        "scale": scale,
        "colour": "displacement_mm" if is_mode else "von_mises_MPa",
        "largest": 1.0 if is_mode else float(with_carried_stress(model, fields, frame).von_mises.max()),
        "towards": view.axes[2].tolist(),
        "up": view.axes[1].tolist(),
        "bounds": np.column_stack([shown.min(axis=0), shown.max(axis=0)]).ravel().tolist(),
        "parts": list(parts),
        "has_walls": (folder / "walls.pvd").exists(),
        "has_bolts": (folder / "bolts.pvd").exists(),
    }
    (folder / "view.json").write_text(json.dumps(settings, indent=1) + "\n", encoding="utf-8")
    shutil.copyfile(_SCRIPT, folder / "open.py")
