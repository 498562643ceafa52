"""Sweeps from Python: `sweep`, and `status`, `collect` and `cancel` for its folder."""

import os
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from shelljoint import __version__
from shelljoint.casefiles.loading import CaseSource
from shelljoint.model.errors import InputError, SetupError
from shelljoint.model.notices import Notice
from shelljoint.model.params import Case, suggestion
from shelljoint.pipeline import PathArgument, default_folder, versions
from shelljoint.solvers.locate import find_ccx
from shelljoint.sweeps.plan import PLAN_FILE, TABLE_FILE, Plan, Task
from shelljoint.sweeps.points.adding import joined, left_behind
from shelljoint.sweeps.points.parameters import Samples
from shelljoint.sweeps.points.planning import make_plan
from shelljoint.sweeps.points.presentation import read_columns, refuse_unknown_names
from shelljoint.sweeps.points.study import Points, Vary
from shelljoint.sweeps.points.study_file import gather_study
from shelljoint.sweeps.running.executors import active_jobs, outlook, solve_here, submit
from shelljoint.sweeps.running.local import usual_jobs
from shelljoint.sweeps.running.slurm.arrays import cancel_arrays, look, mark_collected
from shelljoint.sweeps.running.slurm.commands import require_slurm
from shelljoint.sweeps.running.slurm.feeding import Feeder
from shelljoint.sweeps.running.slurm.following import await_jobs
from shelljoint.sweeps.running.slurm.jobscript import SlurmOptions, time_warnings
from shelljoint.sweeps.running.survey import Survey
from shelljoint.sweeps.store import SweepFolder
from shelljoint.sweeps.tables.result import SweepResult
from shelljoint.sweeps.tables.rows import UNDER_WAY, Row, SweepProgress, SweepProgressCallback
from shelljoint.sweeps.tables.table import write_table

__all__ = ["Row", "SlurmOptions", "SweepProgress", "SweepResult", "cancel", "collect", "status", "sweep"]

EXECUTORS = ("local", "slurm")

_CANCEL_SECONDS = 60  # Slurm gives a task 30 s to end before it kills it


def sweep(
    case_or_study: CaseSource | None,
    vary: Vary | None = None,
    *,
    points: Points | None = None,
    out: PathArgument | None = None,
    overrides: Mapping[str, object] | None = None,
    quality: str | None = None,
    jobs: int | None = None,
    executor: str = "local",
    ccx: PathArgument | None = None,
    progress: SweepProgressCallback | None = None,
    slurm: SlurmOptions | None = None,
    against: str | None = None,
    plots: bool = True,
    retry: bool = False,
    check_only: bool = False,
    dry_run: bool = False,
    solve: bool = False,
    parameters: Mapping[str, object] | None = None,
    sample: Samples | None = None,
    conditions: str | Sequence[str] | None = None,
    columns: Mapping[str, str] | None = None,
    label: str | None = None,
    add: bool = False,
) -> SweepResult:
    """Solve the points that the folder does not hold yet, write the table, plots and report, and return the rows.

    A point that is invalid or fails does not raise: see its row's `status` and `reason`.

    Args:
        case_or_study: a case as for `load`, a study's file, name or tables, or None if every point names its case.
        vary: values by dotted key, as lists or as text such as "10,30:110:20". The points are all their combinations.
        points: keys by point name, a list of such keys, or a CSV file. The key "case" names a point's base case.
        out: the sweep's folder; results/NAME-sweep by default.
        overrides: values for every point that does not give its own. Text that starts with "=" is an expression.
        quality: "draft", "standard" or "fine"; by default each case's own.
        jobs: how many points are solved at once; by default as many as fit, or as Slurm allows.
        executor: "local" or "slurm".
        ccx: the solver's program; by default SHELLJOINT_CCX, or ccx on the PATH.
        progress: called with a `SweepProgress` as the points start and end.
        slurm: the resources of each point on a cluster.
        plots: whether to draw the plots.
        against: the varied key, ratio or column on the plots' x-axis.
        retry: also solve again the points that diverged or reached solver.time_limit.
        check_only: give the design values alone, and solve nothing.
        dry_run: validate the points, and forecast what those that would be solved will take; write nothing.
        solve: also solve the kinds that are otherwise only checked: K, T and X joints, gussets, flanges and bases.
        parameters: the study's own variables: a list, a range, a constant, or bounds such as {"from": 0.3, "to": 0.9}.
        sample: how those with bounds are drawn, as in {"method": "sobol", "count": 64, "seed": 1}.
        conditions: comparisons that a point must meet, such as "beta * gamma < 15".
        columns: further columns of the table, each with its expression.
        label: names the points in the table and the plots, as in "β = {beta:.2f}".
        add: keep the folder's earlier points in its table.

    Raises:
        InputError: the arguments are wrong, no point is valid, or another sweep is using the folder.
        SetupError: CalculiX or Slurm is missing, or Slurm refused the job.

    Example:
        >>> rows = shelljoint.sweep("yt-joint", {"gap": [20, 40]}, out="gaps", check_only=True, plots=False)
        >>> [round(row.quantities["design_load_without_moment_kN"]) for row in rows]
        [130, 118]
    """
    options = _slurm_options(executor, slurm, jobs)
    more = {"parameters": parameters, "sample": sample, "conditions": conditions, "columns": columns, "label": label}
    more = {name: value for name, value in more.items() if value is not None}
    study = gather_study(case_or_study, vary, points, overrides, quality, more)
    if solve and check_only:
        raise InputError("--solve: it contradicts --check-only; leave one out")
    study.against = against or study.against
    study.solve = solve or study.solve
    plan, tasks = make_plan(study, check_only=check_only)
    default = default_folder(Case(kind="sweep", name=plan.name), "-checks" if check_only else "-sweep")
    folder = SweepFolder(default if out is None else out)
    folder.refuse_foreign()
    if tasks:
        plan.versions, program = _solver(ccx, options, dry_run)
    else:
        plan.versions, program = {"shelljoint": __version__}, None
    time_limit = max((point.fingerprint.time_limit for point in plan.points if point.fingerprint), default=0)
    warnings = time_warnings(options, time_limit) if options else []
    if dry_run:
        plan, tasks, dropped = _beside_earlier(folder, plan, tasks, add or study.add)
        survey = Survey.take(folder, plan, live=folder.is_claimed())
        at_once = jobs or (None if options else usual_jobs(tasks.values()))
        forecast, disk_warnings = outlook(survey, tasks, retry, at_once)
        result = survey.result(*survey.rereading_notices(), *dropped, *warnings, *disk_warnings)
        return replace(result, forecast=forecast)
    if tasks and options and not options.script_only:
        require_slurm(folder.path)
    report = progress or (lambda _: None)
    with folder.claimed():
        plan, tasks, dropped = _beside_earlier(folder, plan, tasks, add or study.add)
        active = active_jobs(folder, tasks, may_join=options is not None, kept=plan.points).active
        folder.save(plan)
        survey = Survey.take(folder, plan)
        if options is None:
            try:
                solve_here(survey, tasks, program, jobs, retry, report)
            except KeyboardInterrupt:
                _write_table(Survey.take(folder, plan))
                raise
            return _publish(survey, plots, dropped)
        warnings += outlook(survey, tasks, retry, jobs)[1]
        notices = submit(survey, tasks, active, options, program, jobs, retry)
        feeder = Feeder(survey, options, program, jobs)
        _write_table(survey)
    is_under_way = bool(notices) or any(row.status in UNDER_WAY for row in survey.rows)
    if is_under_way and (options.script_only or not options.wait):
        return survey.result(*notices, *dropped, *warnings)
    warnings = warnings if is_under_way else []
    await_jobs(survey, [*notices, *warnings], report, feeder)
    result = collect(folder.path, plots=plots)
    return replace(result, notices=[*result.notices, *dropped, *warnings])


def status(folder: PathArgument) -> SweepResult:
    """Return the rows of a sweep's folder as they stand, and change nothing.

    Args:
        folder: the `out` of a sweep.

    Raises:
        InputError: it is not a sweep's folder.

    Example:
        >>> rows = shelljoint.sweep("yt-joint", {"gap": [20, 40]}, out="gaps", check_only=True, plots=False)
        >>> shelljoint.status("gaps").counts
        {'complete': 2}
    """
    store = SweepFolder(folder)
    return Survey.take(store, store.load(), live=store.is_claimed()).result()


def collect(
    folder: PathArgument, *, against: str | None = None, plots: bool = True, columns: Mapping[str, str] | None = None
) -> SweepResult:
    """Write the table, the plots and the report from the points that have finished, and return the rows.

    Args:
        folder: the `out` of a sweep.
        against: the varied key, ratio or column on the plots' x-axis.
        plots: whether to draw the plots.
        columns: further columns, each with its expression. They stay until the folder is collected or swept again.

    Raises:
        InputError: it is not a sweep's folder.

    Example:
        >>> rows = shelljoint.sweep("yt-joint", {"gap": [20, 40]}, out="gaps", check_only=True, plots=False)
        >>> (shelljoint.collect("gaps", plots=False).folder / "results.csv").is_file()
        True
    """
    from shelljoint.sweeps.tables.outputs import write_outputs

    store = SweepFolder(folder)
    store.refuse_other()
    with store.writing():
        plan = store.load()
        plan.columns = plan.columns | read_columns(columns or {})
        plan.against = against or plan.against
        if against or columns:
            refuse_unknown_names(plan)
        result = Survey.take(store, plan, live=store.is_claimed()).result()
        write_outputs(store, plan, result, plots=plots)
        under_way = {point.folder for point, row in zip(plan.points, result, strict=True) if row.status in UNDER_WAY}
        mark_collected(store, under_way)
    return result


def cancel(folder: PathArgument) -> int:
    """Cancel a sweep's tasks on Slurm, wait until they have left the queue, and return their number.

    Args:
        folder: the `out` of a sweep.

    Raises:
        InputError: it is not a sweep's folder, or a local sweep is running in it.
        SetupError: Slurm cannot be asked.

    Example:
        >>> rows = shelljoint.sweep("yt-joint", {"gap": [20, 40]}, out="gaps", check_only=True, plots=False)
        >>> shelljoint.cancel("gaps")
        0
    """
    store = SweepFolder(folder)
    store.refuse_other()
    if store.is_claimed():
        raise InputError(f"a sweep command is still running in {folder}; stop it with Ctrl-C")
    count = cancel_arrays(store)
    deadline = time.monotonic() + _CANCEL_SECONDS
    pause = 0.5
    while count and look(store).active and time.monotonic() < deadline:
        time.sleep(pause)
        pause *= 1.5
    return count


def _slurm_options(executor: str, slurm: SlurmOptions | None, jobs: int | None) -> SlurmOptions | None:
    if executor not in EXECUTORS:
        raise InputError(f'--executor: "{executor}" is not known; {suggestion(str(executor), EXECUTORS)}')
    if jobs is not None and (not hasattr(jobs, "__index__") or jobs < 1):
        raise InputError(f"--jobs: must be a whole number of at least 1, not {jobs}")
    if executor == "local" and slurm not in (None, SlurmOptions()):
        raise InputError("--executor: Slurm's options were given, so it must be slurm")
    return (slurm or SlurmOptions()) if executor == "slurm" else None


def _solver(ccx: PathArgument | None, options: SlurmOptions | None, dry_run: bool) -> tuple[dict[str, str], str | None]:
    """Return the program versions that results must have, and the solver's path.

    With set-up lines, the compute nodes may load a solver that this machine does not have.
    """
    nodes_find_solver = options is not None and bool(options.setup)
    if ccx or not nodes_find_solver:
        may_be_missing = nodes_find_solver or dry_run or (options is not None and options.script_only)
        tolerated = [SetupError] if may_be_missing else []
        with suppress(*tolerated):
            program = find_ccx(ccx)
            return versions(program), str(program)
    return versions(None), os.fspath(ccx) if ccx else None


def _write_table(survey: Survey) -> None:
    with suppress(OSError), survey.folder.writing():
        write_table(survey.folder.path / TABLE_FILE, survey.plan, survey.rows)


def _beside_earlier(
    folder: SweepFolder, plan: Plan, tasks: dict[str, Task], add: bool
) -> tuple[Plan, dict[str, Task], list[Notice]]:
    """With `add`, join the plan to the folder's earlier plan. Otherwise warn of solved points that are dropped."""
    if not (folder.path / PLAN_FILE).exists():
        return plan, tasks, []
    if add:
        return *joined(folder.load(), plan, tasks), []
    with suppress(InputError):  # a damaged plan is about to be replaced
        return plan, tasks, left_behind(folder.load(), plan, folder.path)
    return plan, tasks, []


def _publish(survey: Survey, plots: bool, notices: list[Notice]) -> SweepResult:
    from shelljoint.sweeps.tables.outputs import write_outputs

    result = survey.result()
    with survey.folder.writing():
        write_outputs(survey.folder, survey.plan, result, plots=plots)
    return replace(result, notices=[*result.notices, *notices])
