"""Writes the folder paraview/ of a result."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from shelljoint.model.assembly.joint import Assembly
from shelljoint.model.fe.raw import Solved
from shelljoint.model.kinds import KINDS, resolve
from shelljoint.model.options.solvable import AnalysedCase
from shelljoint.model.outcome import Outcome
from shelljoint.pipeline.analyses import BUCKLING, HISTORY, MAIN
from shelljoint.pipeline.expanding import as_modelled
from shelljoint.postproc.criteria.bolting import bolt_forces, table_of_bolts
from shelljoint.postproc.fields.structure import Structure, structure_of
from shelljoint.postproc.fields.surfaces import walls_of
from shelljoint.postproc.fields.wall_files import WallWriter
from shelljoint.postproc.report.answer import answer_name
from shelljoint.postproc.report.bolt_files import BoltWriter
from shelljoint.postproc.report.frames import mirror_values, unit_mode
from shelljoint.postproc.report.paraview import FrameWriter, part_numbers, write_mesh, write_series
from shelljoint.postproc.report.paraview_script import write_script
from shelljoint.postproc.report.states import frame_at, state_of
from shelljoint.postproc.report.timeline import Instant, history_timeline, timeline


def write_paraview(folder: Path, case: AnalysedCase, outcome: Outcome, solves: Mapping[str, Solved]) -> None:
    (folder / "frames").mkdir(parents=True, exist_ok=True)
    main, buckling = solves.get(MAIN), solves.get(BUCKLING)
    write_mesh(folder / "mesh.vtu", (main or solves[BUCKLING]).model)
    if buckling and buckling.raw.fields:
        _modes(folder, case, outcome, buckling, is_alone=main is None)
    if main and (fields := main.raw.fields):
        instants = _timeline(case, outcome, main)
        structure = structure_of(as_modelled(case), main.model, fields)
        _series(folder / "result.pvd", folder / "walls.pvd", main, structure, instants)
        joint = as_modelled(case)
        if isinstance(joint, Assembly) and joint.bolts:
            _bolt_series(folder / "bolts.pvd", joint, main, instants)
        opening = next((instant for instant in instants if instant.is_resistance), instants[-1])
        frame = frame_at(fields, opening.position)
        view = resolve(KINDS[case.kind].views)(main.model).results[0]
        write_script(folder, main.model, fields, frame, view, structure.names, opening.time, next(iter(opening.facts)))
    if outcome.history and (fields := solves[HISTORY].raw.fields):
        cycled = solves[HISTORY]
        instants = history_timeline(outcome.history, outcome.history_turns, cycled, case.output.frames)
        structure = structure_of(as_modelled(case), cycled.model, fields)
        _series(folder / "history.pvd", folder / "history-walls.pvd", cycled, structure, instants)


def write_solver_series(folder: Path, frd: Path, case: AnalysedCase, outcome: Outcome, main: Solved) -> None:
    """Write solver.pvd, with the increments of result.pvd."""
    from shelljoint.solvers.frd_conversion import convert_frames

    assert main.raw.fields
    whole = [instant for instant in _timeline(case, outcome, main) if instant.name.startswith("increment")]
    frames = [main.raw.fields.frames[int(instant.position)].index for instant in whole]
    files = [folder / "frames" / f"solver-{index + 1:03}.vtu" for index in frames]
    convert_frames(frd, frames, files)
    write_series(folder / "solver.pvd", {instant.time: file for instant, file in zip(whole, files, strict=True)})


def _timeline(case: AnalysedCase, outcome: Outcome, main: Solved) -> list[Instant]:
    resistance = state_of(answer_name(outcome.quantities, case.kind), outcome, main)
    return timeline(outcome, main, case.output.frames, resistance)


def _solid_writer(solved: Solved, structure: Structure) -> FrameWriter:
    assert solved.raw.fields
    parts, roles = structure.parts.astype(np.int32), structure.roles.astype(np.uint8)
    cell_data: dict[str, np.ndarray] = {"part": parts, "role": roles}
    return FrameWriter(solved.model, solved.raw.fields, cell_data, structure.names)


def _modes(folder: Path, case: AnalysedCase, outcome: Outcome, buckling: Solved, *, is_alone: bool) -> None:
    model, fields = buckling.model, buckling.raw.fields
    assert fields
    structure, files = structure_of(as_modelled(case), model, fields), {}
    writer = _solid_writer(buckling, structure)
    for number, (mode, load) in enumerate(zip(fields.frames, outcome.mode_loads, strict=True), 1):
        files[number] = folder / "frames" / f"mode-{number:03}.vtu"
        writer.write(files[number], unit_mode(mode), {"load_kN": load})
    write_series(folder / "modes.pvd", files)
    if is_alone:
        write_series(folder / "result.pvd", files)
        view = resolve(KINDS[case.kind].views)(model).results[0]
        write_script(folder, model, fields, unit_mode(fields.frames[0]), view, structure.names, 1, "load_kN")


def _series(solids: Path, walls: Path, solved: Solved, structure: Structure, instants: Sequence[Instant]) -> None:
    """Write a series of the whole structure, and one of its walls' mid-surfaces if it has any walls."""
    fields, frames = solved.raw.fields, solids.parent / "frames"
    assert fields
    facts = [instant.facts | {"at the resistance": float(instant.is_resistance)} for instant in instants]
    writer = _solid_writer(solved, structure)
    files = {each.time: frames / f"{each.name}.vtu" for each in instants}
    for instant, own in zip(instants, facts, strict=True):
        writer.write(files[instant.time], frame_at(fields, instant.position), own)
    write_series(solids, files)
    if not structure.thicknesses.any():
        return
    wall_writer = WallWriter(solved.model, fields, walls_of(structure))
    files = {instant.time: frames / f"walls-{instant.name}.vtu" for instant in instants}
    for instant, own in zip(instants, facts, strict=True):
        wall_writer.write(files[instant.time], instant.position, own | part_numbers(structure.names))
    write_series(walls, files)


def _bolt_series(series: Path, joint: Assembly, solved: Solved, instants: Sequence[Instant]) -> None:
    model, fields = solved.model, solved.raw.fields
    assert fields
    writer = BoltWriter(joint, mirror_values(fields.points, model.mirrors))
    groups = list(bolt_forces(joint, model, solved.raw.history))
    files = {instant.time: series.parent / "frames" / f"bolts-{instant.name}.vtu" for instant in instants}
    for instant in instants:
        table = table_of_bolts(joint, groups, instant.position + 1)
        forces = {name: np.array(table[name]) for name in ("tension_kN", "shear_kN")}
        moves = mirror_values(frame_at(fields, instant.position).displacement, model.mirrors)
        writer.write(files[instant.time], moves, forces, instant.facts)
    write_series(series, files)
