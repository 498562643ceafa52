"""Adds a sweep's points to those that its folder has."""

from collections import defaultdict
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import Any

from shelljoint.model.notices import Notice
from shelljoint.pipeline.folders import RESULT_FILE
from shelljoint.sweeps.plan import Plan, Point, Task, folder_name
from shelljoint.sweeps.points.inputs import is_single
from shelljoint.sweeps.points.values import refuse_too_many

_NO_COLUMNS = ("output.", "project.", "solver.threads", "solver.time_limit")  # they change no result


def joined(earlier: Plan, plan: Plan, tasks: dict[str, Task]) -> tuple[Plan, dict[str, Task]]:
    """Return a plan with the earlier points first, then the new ones. A new point replaces its identical twin.

    No earlier result is replaced: a new point that has an earlier one's name but another case gets a number.
    """
    kept = [point for point in earlier.points if not point.problem]
    twins = _twins(kept, plan.points)
    names, folders = {point.name for point in kept}, {point.folder.casefold() for point in kept}
    points = [_apart_from(earlier, point, plan) for point in kept]
    renewed, moved_tasks = set(), {}
    for i, point in enumerate(plan.points):
        task = tasks.get(point.folder)
        own = _apart_from(plan, point, earlier)
        twin = kept[twins[i]] if i in twins else None
        if twin and twin.folder and not task:
            continue  # keep the finite-element result if the new point is only checked
        own.name = twin.name if twin else _free_name(point.name, names)
        own.versions = {}
        if task:
            own.folder = twin.folder if twin and twin.folder else folder_name(own.name, folders)
            moved_tasks[own.folder] = replace(task, folder=own.folder)
        if twin:
            points[twins[i]] = replace(own, keys=twin.keys | own.keys)
            renewed.add(twins[i])
        else:
            points.append(own)
    refuse_too_many(len(points), "the folder with these added")
    return _plan_of(points, earlier, plan, len(kept) - len(renewed)), moved_tasks


def left_behind(earlier: Plan, plan: Plan, root: Path) -> list[Notice]:
    """Warn of the solved points that a sweep drops from its folder's table."""
    dropped = {point.folder for point in earlier.points} - {point.folder for point in plan.points} - {""}
    solved = sum((root / folder / RESULT_FILE).exists() for folder in dropped)
    words = (
        f"This sweep's table leaves out {solved} solved point{'s' * (solved > 1)} of the folder's earlier sweep. Their "
        "results stay on disk. To have both in one table, give whichever command was not the last again, with --add."
    )
    return [Notice(words, code="points-left-out", severity="note")] if solved else []


def _twins(earlier: list[Point], new: list[Point]) -> dict[int, int]:
    """Map the index of each new point to that of the earlier point with the same case. Equal names pair first."""
    by_name = {point.name: i for i, point in enumerate(earlier)}
    twins: dict[int, int] = {}
    for i, point in enumerate(new):
        if point.name in by_name and not point.problem:
            namesake = by_name[point.name]
            # An earlier release kept no digest of a point that was only checked.
            if _digest(earlier[namesake]) in ("", point.digest):
                twins[i] = namesake
    by_case: defaultdict[str, list[int]] = defaultdict(list)
    for i in sorted(set(range(len(earlier))) - set(twins.values()), reverse=True):
        by_case[_digest(earlier[i])].append(i)
    for i, point in enumerate(new):
        if i not in twins and point.digest and by_case[point.digest]:
            twins[i] = by_case[point.digest].pop()
    return twins


def _digest(point: Point) -> str:
    return point.fingerprint.digest if point.fingerprint else point.digest


def _free_name(name: str, taken: set[str]) -> str:
    free, numbers = name, count(2)
    while free in taken:
        free = f"{name} ({next(numbers)})"
    taken.add(free)
    return free


def _apart_from(own: Plan, point: Point, other: Plan) -> Point:
    """Return a copy of the point that carries those inputs and versions of its plan which the other plan lacks."""
    unshared = {key: value for key, value in own.common.items() if is_single(value) and other.common.get(key) != value}
    versions = point.versions or own.versions
    return replace(point, inputs=unshared | point.inputs, versions={} if versions == other.versions else versions)


def _plan_of(points: list[Point], earlier: Plan, plan: Plan, kept: int) -> Plan:
    differing = _differing_inputs(earlier, plan)
    changed = [key for key in differing if all(is_single(each.common.get(key, "")) for each in (earlier, plan))]
    keys = list(dict.fromkeys([*earlier.keys, *plan.keys, *changed]))
    common = {key: value for key, value in plan.common.items() if earlier.common.get(key) == value}
    for point in points:
        known: dict[str, Any] = common | point.quantities | point.inputs
        filled_in = {} if point.problem else {key: known[key] for key in keys if known.get(key) is not None}
        point.keys = filled_in | point.keys
    notices = [*plan.notices]
    if kept:
        notices.append(f"The table keeps {kept} point{'s' * (kept > 1)} of the folder's earlier sweeps.")
    if kept and differing:
        notices.append(
            f"The added points differ from those in {', '.join(differing[:8])}{', ...' * (len(differing) > 8)}."
        )
    outdated = sum(bool(point.versions and point.folder) for point in points)
    if outdated and "code" in plan.versions:
        notices.append(
            f"Other versions of shelljoint, gmsh or CalculiX solved {outdated} of the earlier points. To renew them, "
            "give their command again with --add."
        )
    return replace(
        plan,
        keys=keys,
        points=points,
        common=common,
        notices=notices,
        named=earlier.named or plan.named,
        against=plan.against or earlier.against,
        sampled=list(dict.fromkeys([*earlier.sampled, *plan.sampled])),
        computed=[key for key in dict.fromkeys([*earlier.computed, *plan.computed]) if key not in changed],
        columns=earlier.columns | plan.columns,
        label=plan.label or earlier.label,
        plots=plan.plots or earlier.plots,
    )


def _differing_inputs(earlier: Plan, plan: Plan) -> list[str]:
    """Return the inputs that are constant within each of two sweeps, but not the same in both."""
    if earlier.common.get("kind") != plan.common.get("kind"):
        return ["kind"]
    varying = {key for each in (earlier, plan) for point in each.points for key in (*point.keys, *point.inputs)}
    varying -= earlier.common.keys() & plan.common.keys()
    both = dict.fromkeys([*earlier.common, *plan.common])
    constant = (key for key in both if key not in varying and not key.startswith(_NO_COLUMNS))
    return [key for key in constant if earlier.common.get(key) != plan.common.get(key)]
