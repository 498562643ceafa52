"""shelljoint frame"""

import typer

from shelljoint.cli import sweep_options as o
from shelljoint.cli.options import CaseArgument, CcxOption, OutOption, QualityOption, SetOption, load_case
from shelljoint.cli.sweep_display import sweep_progress
from shelljoint.model.text import printable, shortened


def frame(
    case: CaseArgument,
    out: OutOption = None,
    quality: QualityOption = None,
    settings: SetOption = None,
    jobs: o.Jobs = None,
    ccx: CcxOption = None,
) -> None:
    """Compare analyses of a truss with pinned joints, rigid joints and the joints' calculated stiffnesses."""
    loaded = load_case(case, settings, quality)
    from shelljoint.trusses.comparing import compare_frames

    with sweep_progress() as progress:
        found = compare_frames(loaded, out, jobs=jobs, ccx=ccx, progress=progress)
    print(f"{'Largest deflection (mm)':30}{'pinned':>10}{'rigid':>10}{'springs':>10}")
    for row in found.deflections:
        sizes = "".join(f"{row[f'{name}_mm']:10.2f}" for name in ("pinned", "rigid", "springs"))
        print(f"{shortened(row['combination'], 29):30}{sizes}")
    for node, why in found.rigid_joints.items():
        print(printable(f"{node} has no springs, and stays rigid: {why}"))
    print(f"\nWrote {found.folder / 'frame.html'}, with the forces and the springs in tables beside it")
    if found.rigid_joints:
        raise typer.Exit(1)
