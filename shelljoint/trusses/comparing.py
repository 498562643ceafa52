"""What the joints' stiffness does to a truss: pinned braces, rigid braces and springs, side by side."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from shelljoint.casefiles.loading import CaseSource
from shelljoint.pipeline.preparing import PathArgument, default_folder
from shelljoint.postproc.report.html import render
from shelljoint.trusses.api import load_truss
from shelljoint.trusses.files import claimed, write_file, write_rows
from shelljoint.trusses.frame import Frame
from shelljoint.trusses.frame_analysis import Analysed, loaded_frame
from shelljoint.trusses.readers import read_frame
from shelljoint.trusses.springs import JointSprings, joint_springs
from shelljoint.trusses.structure import Structure

Row = dict[str, Any]
_SCALES = {"N_kN": 1e3, "Vy_kN": 1e3, "Vz_kN": 1e3, "Mx_kNm": 1e6, "My_kNm": 1e6, "Mz_kNm": 1e6}


@dataclass(frozen=True)
class FrameComparison:
    """A truss with "pinned" braces, with "rigid" ones, and with its joints' own "springs". Tables are lists of rows.

    Attributes:
        deflections: for each combination, the largest movement of any node in each analysis.
        members: for each member, its largest axial force and moment in each analysis.
        springs: for each end of a brace, its two stiffnesses at the chord's face.
        rigid_joints: why a joint has no springs, by its node.

    Example:
        >>> found = shelljoint.compare_frames("truss-roof", "frame", quality="draft")
        >>> row = found.deflections[0]
        >>> row["rigid_mm"] <= row["pinned_mm"] < row["springs_mm"]
        True
    """

    folder: Path
    deflections: list[Row]
    members: list[Row]
    springs: list[Row]
    rigid_joints: dict[str, str]


def compare_frames(
    case: CaseSource,
    out: PathArgument | None = None,
    *,
    overrides: Mapping[str, object] | None = None,
    quality: str | None = None,
    **options: Any,
) -> FrameComparison:
    """Analyse a truss under its `loads` with pinned braces, with rigid ones, and with its joints' own stiffnesses.

    Args:
        case: a case of kind "truss", as for `load`.
        out: the folder; results/NAME-frame by default. The same call again solves only the joints that have changed.
        overrides: new values by dotted key. None removes a key.
        quality: the mesh of the joints' models.
        options: `jobs`, `executor`, `slurm`, `ccx` and `progress`, as for `sweep`.

    Raises:
        InputError: the case is wrong, has no loads, or is a mechanism.

    Example:
        >>> found = shelljoint.compare_frames("truss-roof", "frame", quality="draft")
        >>> (found.folder / "springs.csv").is_file()
        True
    """
    truss = load_truss(case, overrides, quality)
    loaded = loaded_frame(read_frame(truss, with_forces=False), truss)
    analyses = {"pinned": loaded.analysed(is_pinned=True), "rigid": loaded.analysed()}
    folder = claimed(Path(out) if out is not None else default_folder(truss, "-frame"))
    structure = Structure(truss, analyses["pinned"].frame)
    joints = joint_springs(structure, folder / "joints", **options)
    analyses["springs"] = loaded.analysed(joints.springs)
    frame = structure.frame
    found = FrameComparison(
        folder, list(_deflections(analyses)), list(_members(analyses)), list(_springs(frame, joints)), joints.rigid
    )
    tables = {"deflections": found.deflections, "members": found.members, "springs": found.springs}
    for name, rows in (tables | {"forces": list(_forces(analyses))}).items():
        write_rows(folder / f"{name}.csv", rows)
    write_file(folder / "frame.html", render("frame.html.j2", name=truss.name, found=found))
    return found


def _deflections(analyses: Mapping[str, Analysed]) -> Iterator[Row]:
    sizes = {name: np.linalg.norm(each.movements, axis=2) for name, each in analyses.items()}
    frame = analyses["springs"].frame
    for number, combination in enumerate(frame.combinations):
        row = {"combination": combination, "node": list(frame.nodes)[int(sizes["springs"][number].argmax())]}
        yield row | {f"{name}_mm": round(float(own[number].max()), 3) for name, own in sizes.items()}


def _members(analyses: Mapping[str, Analysed]) -> Iterator[Row]:
    for number, bar in enumerate(analyses["springs"].frame.bars):
        forces = {name: each.frame.forces[:, number].reshape(-1, 6) for name, each in analyses.items()}
        row: Row = {"member": bar.name, "start": bar.ends[0], "end": bar.ends[1]}
        for name, at_ends in forces.items():
            largest_force = float(max(at_ends[:, 0], key=abs))
            row[f"N_{name}_kN"] = round(largest_force / 1e3, 2)
        for name, at_ends in forces.items():
            largest_moment = float(np.hypot(at_ends[:, 4], at_ends[:, 5]).max())
            row[f"M_{name}_kNm"] = round(largest_moment / 1e6, 3)
        yield row


def _springs(frame: Frame, joints: JointSprings) -> Iterator[Row]:
    for (number, end), springs in sorted(joints.springs.items()):
        yield {
            "member": frame.bars[number].name,
            "node": frame.bars[number].ends[end],
            "rigid_length_mm": round(springs.reach, 1),
            "axial_kN_per_mm": springs.axial and round(springs.axial / 1e3, 1),
            "rotational_kNm_per_rad": springs.rotational and round(springs.rotational / 1e6, 1),
        }


def _forces(analyses: Mapping[str, Analysed]) -> Iterator[Row]:
    """Yield every section force at every end."""
    frame = analyses["springs"].frame
    for case, number, end in np.ndindex(frame.forces.shape[:3]):
        bar = frame.bars[number]
        row: Row = {"combination": frame.combinations[case], "member": bar.name, "node": bar.ends[end]}
        for place, (title, scale) in enumerate(_SCALES.items()):
            for name, each in analyses.items():
                value = float(each.frame.forces[case, number, end, place]) / scale
                row[title.replace("_", f"_{name}_")] = round(value, 4) + 0.0  # adding zero turns -0.0 into 0.0
        yield row
