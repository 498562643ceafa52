"""Makes a result again from a stored solve."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from shelljoint.casefiles.loading import CaseSource, case_to_toml, load
from shelljoint.model.errors import InputError
from shelljoint.model.options.solvable import AnalysedCase
from shelljoint.pipeline.analyses import MAIN, Analysis
from shelljoint.pipeline.conclusion import conclude, with_design, without_design
from shelljoint.pipeline.drawing import FIELDS_FILE
from shelljoint.pipeline.folders import Staging, staging
from shelljoint.pipeline.groundwork import Groundwork
from shelljoint.pipeline.identity import (
    changed_inputs,
    reading_tables,
    same_programs,
    solve_inputs,
    tables_without_a_solve,
)
from shelljoint.pipeline.preparing import PathArgument, require_extras, solvable
from shelljoint.pipeline.publishing import write_outputs, write_result
from shelljoint.pipeline.refining import next_attempt
from shelljoint.pipeline.replaying import replayed
from shelljoint.pipeline.results import Result, open_result
from shelljoint.pipeline.seals import SEALS, read_unchanged, seals


def post(folder: PathArgument, *, overrides: Mapping[str, object] | None = None) -> Result:
    """Extract a result folder's results again, without solving.

    Args:
        folder: a result folder that has its solver's files.
        overrides: new values by dotted key, for what does not change the solve: the name, and the output, criterion,
            design, frame, limits, gauges and paths tables.

    Raises:
        InputError: it is not a result folder, it was stored without the solver's files, or those or its case were
            changed after the solve.
        AnalysisError: the solver's files are damaged. The folder is left as it was.

    Example:
        >>> result = shelljoint.run("laced-column", "column", overrides={"length": 1400})
        >>> shelljoint.post("column", overrides={"name": "C1"}).quantities == result.quantities
        True
    """
    earlier = open_result(folder)
    case, analysis = solvable(load(earlier.folder / "case.toml"))
    for key in overrides or ():
        if key == "output.keep" or key.split(".")[0] not in tables_without_a_solve(case.kind):
            raise InputError(f"{key}: changing it needs a new solve; use `shelljoint run`")
    if overrides:  # the other tables keep the defaults that they were solved with, which a later release may change
        changed = load(earlier.folder / "case.toml", overrides=overrides).resolved()
        tables = [name for name in tables_without_a_solve(case.kind) if hasattr(changed, name)]
        case = case.model_copy(update={name: getattr(changed, name) for name in tables}).with_stated(changed.stated)
        analysis = solvable(case)[1]
    if not _has_solves(earlier):
        cause = "the run failed" if earlier.status == "failed" else "the solver's files were not kept"
        raise InputError(f"{folder}: there is nothing to extract, because {cause}")
    if changed_inputs(case, earlier.provenance):
        raise InputError(f"{folder}: case.toml was changed after the solve; use `shelljoint run` on it")
    require_extras(case)
    with staging(earlier.folder) as stage:
        solves, groundwork = read_unchanged(earlier), Groundwork(case)
        if overrides and (case.gauges or case.paths):
            from shelljoint.pipeline.analyses.instrumented import refuse_misplaced

            refuse_misplaced(case, next(iter(solves.values())).model)
        result, outcome = conclude(case, analysis, solves, _blank(case, earlier.folder, earlier.provenance), groundwork)
        if SEALS not in result.provenance and result.status == "complete":
            result = replace(result, provenance=result.provenance | seals(earlier.folder, solves))
        written = write_outputs(stage.path, case, result, outcome, solves, groundwork)
        return _commit(stage, case, written, stage.kept(("solver/",)))


def reuse(source: CaseSource, folder: Path, programs: Mapping[str, str]) -> bool:
    """Make a folder hold this case's result without solving, if it has the same solve. Tell whether it has."""
    case, analysis = solvable(load(source))
    try:
        earlier = open_result(folder)
        if earlier.status != "complete" and earlier.ending != "fault":
            return False
        with staging(folder) as stage:
            if _has_solves(earlier):
                return _read_again(stage, case, analysis, earlier, programs)
            return _is_same(case, earlier, programs) and _renew_design(stage, case, earlier)
    except Exception:  # the case is then solved again, which replaces damaged files and reports any other fault
        return False


def _has_solves(result: Result) -> bool:
    return bool(result.provenance.get("solves")) and (result.folder / "solver").is_dir()


def _is_same(case: AnalysedCase, earlier: Result, programs: Mapping[str, str]) -> bool:
    return same_programs(programs, earlier.provenance) and earlier.provenance.get("inputs") == solve_inputs(case)


def _read_again(
    stage: Staging, case: AnalysedCase, analysis: Analysis, earlier: Result, programs: Mapping[str, str]
) -> bool:
    """Write the result from the stored solves, if those are the ones that a run would make."""
    provenance, keep = earlier.provenance, stage.kept(("solver/",))
    if _is_same(case, earlier, programs):
        solves = read_unchanged(earlier)
    else:
        versions = provenance.get("versions", {})
        if "ccx" in programs and programs["ccx"] != versions.get("ccx"):
            return False
        solves, keep = replayed(case, analysis, earlier, stage.path / "solver"), []
        if not solves:
            return False
        renewed = {"versions": versions | dict(programs)} | seals(stage.path, solves)
        provenance = {"solved_with": versions} | provenance | renewed
    groundwork = Groundwork(case)
    result, outcome = conclude(case, analysis, solves, _blank(case, earlier.folder, provenance), groundwork)
    repeats = len(provenance.get("discarded_solves", ()))
    if (
        result.status != "complete"
        or outcome.coarse
        or (MAIN in solves and next_attempt(solves[MAIN], outcome, repeats))
    ):
        return False
    _commit(stage, case, write_outputs(stage.path, case, result, outcome, solves, groundwork), keep)
    return True


def _blank(case: AnalysedCase, folder: Path, provenance: dict[str, Any]) -> Result:
    return Result(folder, "failed", case.kind, case.name, provenance=provenance)


def _renew_design(stage: Staging, case: AnalysedCase, earlier: Result) -> bool:
    """Replace the design values of a folder without the solver's files, if nothing else needs replacing."""
    solved_case = solvable(load(earlier.folder / "case.toml"))[0]
    reads_alike = all(getattr(case, name) == getattr(solved_case, name) for name in reading_tables(case.kind))
    tables = [name for name in stage.kept(("",)) if name.endswith((".csv", FIELDS_FILE))]
    tables = [name for name in tables if (stage.target / name).exists()]
    needed = {"curve.csv", FIELDS_FILE} if case.output.keep == "resistance" else {"curve.csv"}
    if case.output.keep == "all" or not reads_alike or not needed <= set(tables):
        return False
    _commit(stage, case, with_design(without_design(replace(earlier, name=case.name), solved_case), case), tables)
    return True


def _commit(stage: Staging, case: AnalysedCase, result: Result, keep: list[str]) -> Result:
    (stage.path / "case.toml").write_text(case_to_toml(case), encoding="utf-8")
    write_result(stage, result, keep)
    stage.commit(keep)
    return open_result(stage.target)
