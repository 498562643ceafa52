"""The pictures of a calculation by finite elements: the joint coloured by utilisation, and the fields under a load."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from shelljoint.model.checks import Mode
from shelljoint.model.fe import FEModel
from shelljoint.model.fe.raw import Solved
from shelljoint.model.kinds import KINDS, resolve
from shelljoint.postproc.report.calculation.contents import Calculation, Figure
from shelljoint.postproc.report.calculation.rated_parts import rated_parts
from shelljoint.postproc.report.pictures import draw_deformed, draw_rated_parts
from shelljoint.postproc.report.states import frame_at
from shelljoint.postproc.report.views import ViewFinder, views_of


def with_pictures(
    calculation: Calculation, folder: Path, kind: str, solved: Solved, position: float, load: str = "the design load"
) -> Calculation:
    """Write utilisation.png, stress.png and plastic-strain.png to a folder, and return the calculation with them.

    Args:
        kind: that whose mesher made the model, which says where to look from. It is "joint" for an expanded case.
        position: of the fields among the solve's frames, as `position_at` gives it.
        load: the words for that state, such as "the design load of ULS2" or "the resistance, 0.82 times ULS2".

    For example:

        shown = with_pictures(calculation, out / "pictures", "joint", solved, position_at(outcome.frame_loads, 1.0))
        write_calculation(out / "report.html", case, shown)
    """
    folder.mkdir(parents=True, exist_ok=True)
    look, picture = resolve(KINDS[kind].views), folder / "utilisation.png"
    draw_utilisations(picture, solved.model, (*calculation.report.modes, *calculation.report.unlisted), look)
    figures = _field_figures(folder, solved, position, load, look)
    return replace(calculation, utilisation_picture=picture, figures=[*figures, *calculation.figures])


def draw_utilisations(path: Path, model: FEModel, modes: Iterable[Mode], look: ViewFinder = views_of) -> None:
    """Draw each part in the colour of its most utilised mode, which names it by `part` and `link`.

    A weld colours the fillets of its `part`, or that part's elements along the weld if the mesh has no fillets. A bolt
    colours the row that its `part` names as "row 2", or else all bolts. Any other link colours the part itself.
    """
    draw_rated_parts(path, model, rated_parts(model, modes), look)


def position_at(frame_loads: Sequence[float], load: float) -> float:
    """Return where among the frames a load is first reached, or the frame of the highest load if it never is."""
    loads = np.array([0.0, *frame_loads])
    after = int(np.argmax(loads >= load))
    if not after:
        return float(np.argmax(frame_loads))
    return float(after - 1 - (loads[after] - load) / (loads[after] - loads[after - 1]))


def _field_figures(folder: Path, solved: Solved, position: float, load: str, look: ViewFinder) -> list[Figure]:
    if not (fields := solved.raw.fields) or not fields.frames:
        return []
    shown = replace(fields, frames=[frame_at(fields, position)])
    paths = draw_deformed(folder, solved.model, shown, f"At {load}", look)
    titles = (f"Von Mises stress at {load}.", f"Equivalent plastic strain at {load}. Grey is elastic, or nearly so.")
    return [Figure(title, path) for title, path in zip(titles, paths, strict=False)]
