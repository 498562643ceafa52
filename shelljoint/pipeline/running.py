"""Meshes and solves a case, or writes only its deck."""

import platform
import shutil
import time
from collections.abc import Mapping
from dataclasses import replace
from datetime import UTC, datetime
from functools import partial
from pathlib import Path

from shelljoint.casefiles.loading import CaseSource, case_to_toml, load
from shelljoint.model.errors import AnalysisError, InputError, ShelljointError
from shelljoint.model.notices import Notice
from shelljoint.model.options.solvable import AnalysedCase
from shelljoint.model.outcome import Outcome
from shelljoint.pipeline.analyses import MAIN, Analysis
from shelljoint.pipeline.conclusion import conclude, solve_provenance, with_design, with_verdict
from shelljoint.pipeline.drawing import present_case, present_model, present_turnable_model
from shelljoint.pipeline.folders import RESULT_FILE, staging
from shelljoint.pipeline.groundwork import Groundwork
from shelljoint.pipeline.identity import versions
from shelljoint.pipeline.preparing import PathArgument, default_folder, require_extras, solvable
from shelljoint.pipeline.publishing import place, record_fault, with_cost, write_outputs, write_result
from shelljoint.pipeline.replaying import NotingSolver
from shelljoint.pipeline.results import Result
from shelljoint.pipeline.seals import seals
from shelljoint.pipeline.solving import CaseSolver, Progress, ProgressCallback
from shelljoint.solvers.deck import write_deck
from shelljoint.solvers.locate import find_ccx

_ALWAYS_WRITTEN = ("case.toml", RESULT_FILE, "curve.csv", "curve.png", "report.html", "solver/model.inp")
_KEPT = "The solver's files are kept, so `shelljoint post` can finish without solving again."


def run(
    case: CaseSource,
    out: PathArgument | None = None,
    *,
    overrides: Mapping[str, object] | None = None,
    quality: str | None = None,
    ccx: PathArgument | None = None,
    progress: ProgressCallback | None = None,
) -> Result:
    """Mesh and solve a case, and write its result folder (results/NAME by default).

    An analysis that fails or stops early does not raise: see the result's `status`.

    Args:
        case: a case file, a bundled name, a mapping, or what `load` returns. Units are N, mm, MPa and degrees.
        out: the result folder.
        overrides: new values by dotted key, such as {"chord.thickness": 8}. None removes a key.
        quality: "draft", "standard" or "fine"; by default the case's own.
        ccx: the solver's program; by default SHELLJOINT_CCX, or ccx on the PATH.
        progress: called with a `Progress` at each stage and increment.

    Raises:
        InputError: the case is wrong, or the folder holds files that a run would overwrite and did not make.
        SetupError: CalculiX or gmsh is missing.

    Example:
        >>> result = shelljoint.run("laced-column", "column", overrides={"load.analysis": "buckling"})
        >>> result.status, 250 < result.quantities["buckling_load_kN"] < 276  # Bastos (2019) has 263
        ('complete', True)
    """
    started = time.monotonic()
    resolved, analysis = solvable(load(case, overrides=overrides, quality=quality))
    require_extras(resolved)
    program = find_ccx(ccx)
    provenance = {
        "versions": versions(program) | {"python": platform.python_version()},
        "date": datetime.now(UTC).isoformat(timespec="seconds"),
    }
    with staging(Path(out) if out is not None else default_folder(resolved)) as stage:
        stage.refuse_foreign(_ALWAYS_WRITTEN)
        (stage.path / "case.toml").write_text(case_to_toml(resolved), encoding="utf-8")
        extract, groundwork = partial(analysis.extract, resolved), Groundwork(resolved)
        solver = CaseSolver(
            stage.path / "solver", program, resolved.solver, progress or (lambda _: None), extract, groundwork.chores
        )
        blank = Result(stage.target, "failed", resolved.kind, resolved.name, provenance=provenance)
        result, outcome = _analyse(resolved, analysis, solver, blank, groundwork)
        if solver.interrupted and not solver.is_done:
            raise KeyboardInterrupt
        try:
            result = write_outputs(stage.path, resolved, result, outcome, solver.solves, groundwork, solver.threads)
        except KeyboardInterrupt:
            solver.interrupted = True
            note = Notice(f"The run was interrupted as it drew. {_KEPT}", code="pictures-missing", severity="note")
            result = replace(result, warnings=[*result.warnings, note])
        if resolved.output.keep != "all" and outcome and not solver.interrupted:
            shutil.rmtree(stage.path / "solver")
        elif solves := result.provenance.get("solves"):
            result = replace(result, provenance=result.provenance | seals(stage.path, solves))
        write_result(stage, with_cost(result, started), [])
        result = place(stage, resolved, is_chosen=out is not None)
    if solver.interrupted:
        raise KeyboardInterrupt
    return result


def _analyse(
    case: AnalysedCase, analysis: Analysis, solver: CaseSolver, blank: Result, groundwork: Groundwork
) -> tuple[Result, Outcome | None]:
    """Solve and conclude. Whatever goes wrong gives a failed result, so that finished solves are never thrown away."""
    try:
        solver.progress(Progress("meshing"))
        noting = NotingSolver(solver)
        analysis.analyse(case, noting)
        solver.is_done = True
        blank = replace(blank, provenance=blank.provenance | noting.provenance)
        solver.progress(Progress("writing results"))
        return conclude(case, analysis, solver.solves, blank, groundwork, solver.outcome)
    except AnalysisError as error:
        return with_design(replace(blank, ending=error.ending, warnings=[_failure(str(error))]), case, groundwork), None
    except ShelljointError:
        raise
    except (Exception, KeyboardInterrupt) as error:
        solver.interrupted |= isinstance(error, KeyboardInterrupt)
        if not solver.is_done:
            raise
        cause = "an interruption" if isinstance(error, KeyboardInterrupt) else record_fault(solver.folder.parent, error)
        warning = _failure(f"The solve ended, but its results were not read, after {cause}. {_KEPT}")
        provenance = blank.provenance | solve_provenance(case, solver.solves)
        return with_verdict(replace(blank, ending="fault", warnings=[warning], provenance=provenance)), None


def _failure(why: str) -> Notice:
    return Notice(why, code="run-failed", severity="doubt")


def deck(
    case: CaseSource,
    out: PathArgument | None = None,
    *,
    overrides: Mapping[str, object] | None = None,
    quality: str | None = None,
) -> Path:
    """Write the mesh, the deck and a drawing without solving, and return the folder (results/NAME-deck by default).

    Args:
        case: a case file, a bundled name, a mapping, or what `load` returns. Units are N, mm, MPa and degrees.
        out: the folder.
        overrides: new values by dotted key, such as {"chord.thickness": 8}. None removes a key.
        quality: "draft", "standard" or "fine"; by default the case's own.

    Raises:
        InputError: the case is wrong, or the folder holds a result.

    Example:
        >>> folder = shelljoint.deck("yt-joint", "mesh", quality="draft")
        >>> (folder / "solver" / "model.inp").is_file()
        True
    """
    from shelljoint.meshing.msh import write_msh

    resolved, analysis = solvable(load(case, overrides=overrides, quality=quality))
    target = Path(out) if out is not None else default_folder(resolved, "-deck")
    if (target / RESULT_FILE).exists():
        raise InputError(f"--out: {target} holds a result, which a deck would replace; choose another folder")
    model = analysis.preview(resolved)
    with staging(target) as stage:
        (stage.path / "solver").mkdir()
        text = write_deck(model, strict=resolved.solver.convergence == "strict")
        (stage.path / "solver" / f"{MAIN}.inp").write_text(text, encoding="ascii")
        (stage.path / "case.toml").write_text(case_to_toml(resolved), encoding="utf-8")
        present_case(stage.path, resolved)
        present_model(stage.path, model, resolved.kind)
        present_turnable_model(stage.path, model, resolved)
        write_msh(stage.path / "mesh.msh", model)
        stage.commit()
    return target
