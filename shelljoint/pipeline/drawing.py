"""Writes the pictures, the ParaView files and the report of a result folder.

The modules that draw are imported where they are used, so that a run which keeps only numbers never loads them.
"""

import operator
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from shelljoint.model.checks import CheckReport
from shelljoint.model.fe import FEModel
from shelljoint.model.fe.raw import Solved
from shelljoint.model.kinds import KINDS, Kind, resolve
from shelljoint.model.options.solvable import AnalysedCase
from shelljoint.model.outcome import Outcome
from shelljoint.pipeline.analyses import BUCKLING, MAIN
from shelljoint.pipeline.groundwork import Groundwork
from shelljoint.pipeline.results import Result
from shelljoint.postproc.report.answer import answer_name, design_resistance
from shelljoint.postproc.report.fracture import passed_fracture
from shelljoint.postproc.report.frames import extremes, unit_mode
from shelljoint.postproc.report.labels import number, split_unit
from shelljoint.postproc.report.states import curve_states, frame_at, state_of

if TYPE_CHECKING:
    from shelljoint.postproc.report.page import ShownFields

FIELDS_FILE = "resistance.vtu"

_NOT_IN_THE_REPORT = ("weld-forces", "path-", "history", "toe-")  # how the names of long tables start
_MOST_THREADS = 2  # each holds a picture's arrays, and more would mostly wait for the interpreter


def present(
    folder: Path,
    case: AnalysedCase,
    result: Result,
    outcome: Outcome | None,
    solves: Mapping[str, Solved],
    groundwork: Groundwork | None = None,
    threads: int = 1,
) -> None:
    """Write curve.png, pictures/, paraview/ and report.html. A failed run has no outcome and gets only the report."""
    from shelljoint.pipeline.paraview_files import write_paraview, write_solver_series
    from shelljoint.postproc.report.page import write_report

    groundwork = groundwork or Groundwork(case)
    design, pictures, shown = None if result.design is None else groundwork.design, [], None
    if outcome and outcome.verification:
        _present_verification(folder, case, result, outcome, solves, design)
        return
    if outcome:
        (folder / "pictures").mkdir(exist_ok=True)
        present_case(folder / "pictures", case)
        (drawn, shown), plots, shapes, _ = _side_by_side(
            threads,
            partial(_fields, folder / "pictures", case, outcome, solves.get(MAIN)),
            partial(_plots, folder, case, result, outcome, design),
            partial(_mesh_and_modes, folder / "pictures", case, outcome, solves, groundwork),
            partial(write_paraview, folder / "paraview", case, outcome, solves),
        )
        pictures = [plots[0], *shapes, *plots[1:], *drawn]
        if case.output.ccx2paraview and MAIN in solves and solves[MAIN].raw.fields:
            # A new run's solver files are staged beside these; `post` leaves them where they are.
            solver = folder / "solver" if (folder / "solver").is_dir() else result.folder / "solver"
            write_solver_series(folder / "paraview", solver / f"{MAIN}.frd", case, outcome, solves[MAIN])
    written = outcome.tables if outcome else {}
    tables = {name: table for name, table in written.items() if not name.startswith(_NOT_IN_THE_REPORT)}
    write_report(folder / "report.html", case, result.as_dict(), design, tables, pictures, shown)


def _present_verification(
    folder: Path,
    case: AnalysedCase,
    result: Result,
    outcome: Outcome,
    solves: Mapping[str, Solved],
    design: CheckReport | None,
) -> None:
    from shelljoint.pipeline.paraview_files import write_paraview
    from shelljoint.pipeline.verification.report import write_report

    (folder / "pictures").mkdir(exist_ok=True)
    present_case(folder / "pictures", case)
    write_paraview(folder / "paraview", case, outcome, solves)
    write_report(folder, case, result, outcome, solves[MAIN], design)


def _side_by_side(threads: int, *jobs: Callable[[], Any]) -> list[Any]:
    """Run the jobs in threads, and return their results. No job outlasts the call, even on Ctrl-C.

    Threads help because NumPy and zlib release the interpreter's lock.
    """
    if threads == 1:
        return [job() for job in jobs]
    with ThreadPoolExecutor(min(threads, _MOST_THREADS)) as pool:
        return list(pool.map(operator.call, jobs))


def present_answer(path: Path, case: AnalysedCase, outcome: Outcome, solves: Mapping[str, Solved]) -> None:
    """Write the fields at the resistance, or else at the curve's end; of a buckling analysis, the lowest mode."""
    from shelljoint.postproc.report.compact_fields import write_compact_frame

    main, buckling = solves.get(MAIN), solves.get(BUCKLING)
    if main and (fields := main.raw.fields):
        answered = state_of(answer_name(outcome.quantities, case.kind), outcome, main)
        state = answered or curve_states(outcome, main)[-1]
        facts = {_load_name(outcome): state.y, "at the resistance": float(answered is not None)}
        write_compact_frame(path, main.model, fields, frame_at(fields, state.position), facts)
    elif buckling and (fields := buckling.raw.fields):
        facts = {"load_kN": outcome.mode_loads[0], "at the resistance": 0.0}
        write_compact_frame(path, buckling.model, fields, unit_mode(fields.frames[0]), facts)


def present_case(folder: Path, case: AnalysedCase) -> None:
    """Write drawing.svg."""
    from shelljoint.postproc.report.sketches import sketch_of

    if sketch := sketch_of(case):
        (folder / "drawing.svg").write_bytes(sketch.file())


def present_model(folder: Path, model: FEModel, kind: str = "") -> None:
    """Write mesh.png and paraview/mesh.vtu."""
    from shelljoint.postproc.report.paraview import write_mesh
    from shelljoint.postproc.report.pictures import draw_mesh

    draw_mesh(folder / "mesh.png", model, resolve(KINDS[kind].views if kind else Kind.views))
    (folder / "paraview").mkdir(exist_ok=True)
    write_mesh(folder / "paraview" / "mesh.vtu", model)


def present_turnable_model(folder: Path, model: FEModel, case: AnalysedCase) -> None:
    """Write mesh.html."""
    from shelljoint.postproc.report.viewer import mesh_page

    views = resolve(KINDS[case.kind].views)(model)
    (folder / "mesh.html").write_bytes(mesh_page(model, case.name, views.mesh[-1]))


def _plots(
    folder: Path, case: AnalysedCase, result: Result, outcome: Outcome, design: CheckReport | None
) -> list[Path]:
    """Plot the curve and any others. They are one job, since matplotlib cannot draw in two threads."""
    from shelljoint.postproc.report.plots import save
    from shelljoint.postproc.report.signature import plot_signature
    from shelljoint.postproc.report.toe_plots import toe_figure

    paths = [_plot_curve(folder, case, result, outcome)]
    if design and "signature" in design.curves:
        paths.append(folder / "pictures" / "signature.png")
        plot_signature(design, paths[-1])
    for name, plots in outcome.toe_plots.items():
        paths.append(folder / "pictures" / f"{name}.png")
        save(toe_figure(plots), paths[-1])
    return paths


def _plot_curve(folder: Path, case: AnalysedCase, result: Result, outcome: Outcome) -> Path:
    from shelljoint.postproc.report.plots import curve_figure, save

    title = case.name + (" (partial: the run ended early)" if result.status == "partial" else "")
    design, answer = design_resistance(result.quantities), answer_name(result.quantities, case.kind)
    passed = passed_fracture(result.quantities, result.design or {})
    fracture = passed.by_code if passed and passed.result == answer else None
    figure = curve_figure(outcome, title, case.output.measured_points, design, answer, fracture)
    save(figure, folder / "curve.png")
    return folder / "curve.png"


def _mesh_and_modes(
    folder: Path, case: AnalysedCase, outcome: Outcome, solves: Mapping[str, Solved], groundwork: Groundwork
) -> list[Path]:
    from shelljoint.postproc.report.pictures import draw_modes

    main, buckling, paths = solves.get(MAIN), solves.get(BUCKLING), [folder / "mesh.png"]
    paths[0].write_bytes(groundwork.mesh_picture((main or solves[BUCKLING]).model))
    if buckling and buckling.raw.fields:
        look = resolve(KINDS[case.kind].views)
        paths += draw_modes(folder, buckling.model, buckling.raw.fields, outcome.mode_loads, look)
    return paths


def _fields(
    folder: Path, case: AnalysedCase, outcome: Outcome, main: Solved | None
) -> tuple[list[Path], "ShownFields | None"]:
    """Draw the fields at the answer, or at the curve's end if it has none."""
    from shelljoint.postproc.report.page import ShownFields
    from shelljoint.postproc.report.pictures import draw_deformed
    from shelljoint.postproc.report.viewer import viewer_data

    if not main or not main.raw.fields:
        return [], None
    name, look = answer_name(outcome.quantities, case.kind), resolve(KINDS[case.kind].views)
    answered = state_of(name, outcome, main)
    state = answered or curve_states(outcome, main)[-1]
    if answered:
        title = "the resistance"
    elif case.reads_hot_spots:
        title = "the first load case"
    else:
        title = "the end of the curve"
    fields = replace(main.raw.fields, frames=[frame_at(main.raw.fields, state.position)])
    load = f"{number(state.y)} {split_unit(_load_name(outcome))[1] or 'times the forces'}"
    paths = draw_deformed(folder, main.model, fields, f"At {title}, {load}", look)
    viewer = viewer_data(main, outcome, state, title, look(main.model).results[0])
    is_interpolated = abs(state.position - round(state.position)) > 1e-6
    return paths, ShownFields(title, is_interpolated, extremes(fields, main.model), viewer)


def _load_name(outcome: Outcome) -> str:
    return list(outcome.curve.columns)[1]
