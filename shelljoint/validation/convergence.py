"""Solves a case on its own mesh and on two finer ones."""

import csv
import io
import os
from collections.abc import Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from shelljoint.casefiles.loading import CaseSource, load
from shelljoint.model.errors import InputError
from shelljoint.model.planar.joint_ratios import RATIOS
from shelljoint.pipeline import default_folder, solvable
from shelljoint.pipeline.folders import write_atomically
from shelljoint.sweeps.api import sweep
from shelljoint.sweeps.tables.result import SweepResult
from shelljoint.sweeps.tables.rows import SweepProgressCallback

_STEP = 1.3  # in the divisions along each edge, once the finest quality is reached
_LADDER = (("draft", 1.0), ("standard", 1.0), ("fine", 1.0), ("fine", _STEP), ("fine", _STEP**2))


@dataclass(frozen=True)
class Convergence:
    """A case's results on three meshes: see `values` and `changes`.

    Example:
        >>> meshes = shelljoint.converge("laced-column", overrides={"length": 1400}, jobs=1)
        >>> len(meshes.values["buckling_load_kN"])
        3
    """

    sweep: SweepResult  # one row for each mesh, the case's own first

    @property
    def values(self) -> dict[str, list[float | None]]:
        """Each finite-element quantity on each mesh; None where the run is not complete or did not reach it."""
        found = dict.fromkeys(n for row in self.sweep for n in row.quantities)
        names = [n for n in found if not n.startswith("design_") and n not in RATIOS]
        return {n: [row.quantities.get(n) if row.status == "complete" else None for row in self.sweep] for n in names}

    @property
    def changes(self) -> dict[str, float | None]:
        """How far each quantity moves from the case's own mesh to the finest, in percent."""
        return {
            name: 100 * (finest / own - 1) if own and finest is not None else None
            for name, (own, *_, finest) in self.values.items()
        }

    def table(self) -> list[list[str]]:
        """Return the rows of convergence.csv."""
        changes = {name: "" if change is None else f"{change:.2f}" for name, change in self.changes.items()}
        lines = [
            [name, *("" if value is None else f"{value:.5g}" for value in values), changes[name]]
            for name, values in self.values.items()
        ]
        return [["quantity", *(row.name for row in self.sweep), "change_pct"], *lines]


def converge(
    case: CaseSource,
    out: str | PathLike[str] | None = None,
    *,
    overrides: Mapping[str, object] | None = None,
    quality: str | None = None,
    jobs: int | None = None,
    ccx: str | PathLike[str] | None = None,
    progress: SweepProgressCallback | None = None,
) -> Convergence:
    """Solve the three meshes as a sweep (results/NAME-convergence by default), and add convergence.csv to it.

    Args:
        case: a case file, a bundled name, a mapping, or what `load` returns. Units are N, mm, MPa and degrees.
        out: the sweep's folder.
        overrides: new values by dotted key, such as {"chord.thickness": 8}. None removes a key.
        quality: that of the first mesh; by default the case's own.
        jobs: how many solves run at once; by default as many as fit.
        ccx: the solver's program; by default SHELLJOINT_CCX, or ccx on the PATH.
        progress: called with a `SweepProgress` as the points start and end.

    Raises:
        InputError: the case is wrong, or the folder cannot be used.
        SetupError: CalculiX or gmsh is missing.

    Example:
        >>> meshes = shelljoint.converge("laced-column", overrides={"length": 1400}, jobs=1)
        >>> abs(meshes.changes["collapse_load_kN"]) < 2
        True
    """
    loaded = load(case, overrides=overrides, quality=quality)
    mesh = solvable(loaded)[0].mesh
    first = _LADDER.index((mesh.quality, 1.0))
    points = {
        name + (f" x{factor:.3g}" if factor != 1 else ""): {
            "mesh.quality": name,
            "mesh.refinement": round(factor * mesh.refinement, 4),
        }
        for name, factor in _LADDER[first : first + 3]
    }
    folder = out or default_folder(loaded, "-convergence")
    _refuse_foreign(Path(folder) / "convergence.csv")
    found = Convergence(sweep(loaded, points=points, out=folder, jobs=jobs, ccx=ccx, progress=progress))
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(found.table())
    write_atomically(found.sweep.folder / "convergence.csv", text.getvalue().encode())
    return found


def _refuse_foreign(table: Path) -> None:
    """Raise InputError if the table's name is taken by anything but an earlier study's table."""
    if not os.path.lexists(table):
        return
    header = table.read_bytes().partition(b"\n")[0] if table.is_file() else b""
    if not (header.startswith(b"quantity,") and header.endswith(b",change_pct")):
        raise InputError(
            f"--out: {table.parent} holds {table.name}, which shelljoint did not make and will not overwrite; choose "
            "another folder"
        )
