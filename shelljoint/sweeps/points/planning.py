"""Builds and validates every point of a study, before anything is solved."""

import json
import math
import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from shelljoint.model.checks import as_stored
from shelljoint.model.errors import InputError, ShelljointError, UnknownKeyError
from shelljoint.model.kinds import KINDS
from shelljoint.model.options.solvable import AnalysedCase
from shelljoint.model.params import Case
from shelljoint.model.planar.joint_ratios import RATIOS
from shelljoint.pipeline.checking import check, findings_of, report_as_dict, warnings_of
from shelljoint.pipeline.preparing import refuse_unsolvable
from shelljoint.sweeps.plan import Plan, Point, Task, folder_name
from shelljoint.sweeps.points.actions import are_combinations, is_unloaded
from shelljoint.sweeps.points.base_case import BaseCase, Built
from shelljoint.sweeps.points.conditions import CONDITIONS, Sieve
from shelljoint.sweeps.points.inputs import InputSorter, flat
from shelljoint.sweeps.points.presentation import refuse_unknown_names
from shelljoint.sweeps.points.study import CASE_KEY, Choice, Study
from shelljoint.sweeps.points.values import stored
from shelljoint.sweeps.points.variables import differing_ratios, idle_variables
from shelljoint.sweeps.resume import Fingerprint, case_digest

GRACE_SECONDS = 900  # beyond solver.time_limit, for meshing and pictures

_ONLY_CHECKED = "These are the design codes' values alone. For finite-element results too, add --solve."
_FE_TABLES = ("mesh.", "solver.", "output.")


class _Planner:
    def __init__(self, study: Study, check_only: bool) -> None:
        self.study = study
        self.check_only = check_only
        self.varied, self.computed = study.keys, study.computed
        self.keys = [*self.varied, *self.computed]
        self.asks_for_solves = study.asks_for_solves
        self.tasks: dict[str, Task] = {}
        self.inputs = InputSorter()
        self.sieve = Sieve(study.conditions)
        self.base = None if study.case is None else BaseCase(study.case, study)
        self.unknown_keys: set[str] = set()  # of the points so far
        self.could_solve = False  # whether --solve would solve a point that is now only checked
        self._bases: dict[object, BaseCase] = {}
        self._folders: set[str] = set()

    def point(self, choice: Choice) -> Point | None:
        """Return the planned point, or None if it breaks one of the study's conditions."""
        point = Point(choice.name, {})
        given = self.study.settings | choice.keys
        worked = {key: value for key, value in given.items() if isinstance(value, int | float)}
        try:
            if self.sieve.rejects(worked):
                return None
            built = self._build(choice, given, worked)
            ratios = built.case.ratios()
            if self.sieve.conditions and self.sieve.rejects(ratios | built.inputs | worked, are_all_known=True):
                return None
            self._plan(point, built, ratios)
        except ShelljointError as error:
            if self._is_left_out(given, worked):
                return None
            point.problem = "; ".join(line.strip() for line in str(error).splitlines())
            if isinstance(error, UnknownKeyError):
                self.unknown_keys |= error.keys
        values = {key: worked.get(key, value) for key, value in choice.keys.items()}
        values |= {key: worked[key] for key in self.keys if key in worked and key in self.study.named_settings}
        point.keys = {key: _shown(key, value) for key, value in values.items()}
        if not point.problem:
            from_the_case = [key for key in self.keys if key not in values and key in built.inputs]
            point.keys |= {key: stored(built.inputs[key]) for key in from_the_case}
            self.inputs.add(point, built.inputs)
        return point

    def _build(self, choice: Choice, given: dict[str, Any], worked: dict[str, Any]) -> Built:
        base = self._base(given.get(CASE_KEY))
        overrides = {key: value for key, value in given.items() if key != CASE_KEY}
        # A case that is only checked ignores --quality and --keep, so that a sweep may mix kinds.
        if base.is_only_checked and not base.reads_hot_spots(overrides):
            overrides = {k: v for k, v in overrides.items() if k in choice.keys or not k.startswith(_FE_TABLES)}
        if "name" not in choice.keys:
            title = choice.name if self.study.named else f"{overrides.get('name', base.name)}, {choice.name}"
            overrides["name"] = title.encode(errors="replace").decode()
        return base.build(overrides, worked)

    def _is_left_out(self, given: dict[str, Any], worked: dict[str, Any]) -> bool:
        """Test the conditions on an invalid case, since their purpose may be to leave such cases out."""
        if not self.sieve.conditions:
            return False
        try:
            known = self._base(given.get(CASE_KEY)).sketch(worked)
            unsettled = given.keys() - worked.keys()
            return self.sieve.rejects({key: value for key, value in known.items() if key not in unsettled})
        except InputError:
            return False

    def _plan(self, point: Point, built: Built, ratios: Mapping[str, float | None]) -> None:
        case, kind = built.case, KINDS[built.case.kind]
        reads_hot_spots = isinstance(case, AnalysedCase) and case.reads_hot_spots
        could_solve = kind.is_checked_in_sweeps and not (self.asks_for_solves or reads_hot_spots)
        point.digest = case_digest(built.tables)
        if self.check_only or could_solve or not kind.analysis:
            _check(point, case)
            self.could_solve |= could_solve and not self.check_only
        else:
            assert isinstance(case, AnalysedCase)
            refuse_unsolvable(case)
            point.quantities = dict(ratios)
            self._add_task(point, case, built.tables)

    def _add_task(self, point: Point, case: AnalysedCase, tables: dict[str, Any]) -> None:
        point.folder = folder_name(point.name, self._folders)
        point.fingerprint = Fingerprint(point.digest, case.solver.time_limit, case.output.keep)
        deadline = math.ceil(min(case.solver.time_limit + GRACE_SECONDS, 10**9))
        self.tasks[point.folder] = Task(
            point.folder, point.digest, json.dumps(tables), deadline, case.solver.threads, case.mesh.quality
        )

    def _base(self, source: Any) -> BaseCase:
        if source is None:
            if self.base is None:
                raise InputError('case: it is missing; name the case to vary, as in case = "yt-joint"')
            return self.base
        identity = source if isinstance(source, str | os.PathLike) else id(source)
        if identity not in self._bases:
            self._bases[identity] = BaseCase(source, self.study)
        return self._bases[identity]


def make_plan(study: Study, *, check_only: bool = False) -> tuple[Plan, dict[str, Task]]:
    """Return the plan, and the task of each point that can be solved, by folder.

    Raises:
        InputError: the grid is too large, a key of every point is unknown, or no point is valid.
    """
    choices = study.points()
    planner = _Planner(study, check_only)
    labels = idle_variables(study, planner.base.variables) if planner.base else []
    points = list(_points(planner, choices))
    _refuse_if_none_is_valid(points, planner.sieve)
    if planner.base and are_combinations(planner.keys):
        _accept_unloaded(points, flat(planner.base.data) | study.settings)
    name = study.name or str(study.settings.get("name") or (planner.base.name if planner.base else "sweep"))
    notices = [*study.notices, *labels, *differing_ratios(points, [key for key in planner.keys if key in RATIOS])]
    notices += planner.sieve.summary(len(points) + planner.sieve.left_out.total())
    if planner.could_solve:
        notices.append(_ONLY_CHECKED)
    plan = Plan(
        name,
        planner.keys,
        points,
        named=study.named or bool(study.label),
        against=study.against,
        common=planner.inputs.finish(),
        notices=notices,
        sampled=study.sampled,
        computed=planner.computed,
        columns=study.columns,
        label=study.label,
        plots=study.plots,
    )
    refuse_unknown_names(plan)
    return plan, planner.tasks


def _points(planner: _Planner, choices: Iterator[Choice]) -> Iterator[Point]:
    """Stop at the first point if a name that every point has is unknown."""
    study = planner.study
    fatal: set[str] = set()
    if CASE_KEY not in planner.keys and "kind" not in planner.keys:
        everywhere = [key for axis in study.axes for key in axis[0].keys if all(key in c.keys for c in axis)]
        fatal = {*everywhere, *study.settings, CONDITIONS}
    for point in filter(None, map(planner.point, choices)):
        if planner.unknown_keys & fatal:
            raise InputError(point.problem)
        fatal = set()
        yield point


def _refuse_if_none_is_valid(points: list[Point], sieve: Sieve) -> None:
    if not points:
        raise InputError(f"{CONDITIONS}: no point meets them. {sieve.summary(sieve.left_out.total())[0]}")
    if all(point.problem for point in points):
        by_cause = {point.problem: point.name for point in reversed(points[:20])}
        causes = [f"{name}: {cause}" for cause, name in reversed(by_cause.items())]
        raise InputError("\n  ".join(["no point of the sweep is valid:", *causes]))


def _accept_unloaded(points: list[Point], base: dict[str, Any]) -> None:
    """A case without a load may be refused, but such a combination needs neither a check nor a solve."""
    for point in points:
        if point.problem and is_unloaded(base | point.keys):
            point.problem, point.findings = "", {"design_verdict": "no-load"}


def _check(point: Point, case: Case) -> None:
    report = check(case)
    point.quantities = as_stored(report.quantities)
    point.findings = findings_of(report_as_dict(report))
    point.warnings = warnings_of(report)


def _shown(key: str, value: Any) -> Any:
    if key == CASE_KEY and not isinstance(value, str | Path):
        tables = stored(value)
        return tables.get("name") or tables.get("kind") if isinstance(tables, dict) else tables
    return stored(value)
