"""What must hold for every check, on bundled cases whose sizes and loads are changed at random."""

import json
import random
from itertools import pairwise
from typing import Literal, get_args, get_origin

import pytest
from drawn_cases import LACED, LOADED, STIFFENED

from shelljoint import InputError, check, load
from shelljoint.casefiles.keys import all_keys, alternatives, annotation_at, table_class
from shelljoint.design.connections import utilisation
from shelljoint.model.fastenings.bolt_rows import BoltRows
from shelljoint.model.kinds import KINDS, resolve
from shelljoint.pipeline.checking import report_as_dict, verdict

UNLOADED = [("yt-joint", {}), ("end-plate", {}), ("stub-2u", {}), ("t-stub", {}), ("p398-joint", {})]
LOADS = "force", "moment", "tension", "compression", "shear"
PARTS = "thickness", "leg"


def cases(*listed):
    return pytest.mark.parametrize(
        ("name", "changes"), listed, ids=[f"{i}-{name}" for i, (name, _) in enumerate(listed)]
    )


def numbers(case):
    """Return each number that a case has, by its dotted key."""

    def flat(table, above):
        for key, value in table.items():
            if isinstance(value, dict):
                yield from flat(value, f"{above}{key}.")
            elif type(value) in (int, float):
                yield above + key, value

    return dict(flat(case.model_dump(exclude={"catalogue": True, "bolts": {"shear_factor"}}), ""))


def named(case, beginnings):
    return {key: value for key, value in numbers(case).items() if value and key.split(".")[-1].startswith(beginnings)}


def neighbours(name, changes, count):
    """Yield the case itself, and valid ones with other walls, strengths and loads."""
    case, draw = load(name, overrides=changes), random.Random(f"{name}{changes}")
    yield case
    for _ in range(0 if name == "laced-column" else count):
        varied = named(case, (*PARTS, "fy", *LOADS))
        try:
            yield load(case, overrides={key: value * draw.uniform(0.7, 1.3) for key, value in varied.items()})
        except InputError:
            continue


def used(case, changes):
    return max(map(utilisation, check(case, overrides=changes).modes))


def assert_rises(values, what):
    assert all(later >= earlier * (1 - 1e-9) for earlier, later in pairwise(values)), what


@pytest.mark.slow
@cases(*LOADED, LACED)
def test_raising_all_loads_never_lowers_the_utilisation(name, changes):
    for case in neighbours(name, changes, 5):
        loads = named(case, LOADS)
        factors = (0.5, 2) if name == "laced-column" else (0.1, 0.3, 0.6, 0.8, 1, 1.2, 1.5, 2, 3, 10)
        assert_rises([used(case, {key: k * value for key, value in loads.items()}) for k in factors], loads)


def relieves(case, key, value):
    """Tell whether more of a load can truly help: it offsets another that acts against it."""
    if case.kind == "column-base":
        return key == "load.compression" and case.load.moment  # it holds the plate down
    if case.kind in ("gusset", "k-joint") and key in ("brace1.force", "brace2.force"):  # the lesser balances the other
        across = {f"{name}.force": abs(brace.force) * brace.sin for name, brace in case.braces.items()}
        return across[key] < max(across.values()) - 1
    if case.kind == "gusset":  # the plate carries the difference between the chord's two forces
        return abs(value) < max(abs(case.chord.force_left), abs(case.chord.force_right))
    return key.startswith("chord.force") and value > 0  # tension against the compression of a moment


@pytest.mark.slow
@cases(*LOADED)
def test_raising_one_load_never_lowers_the_utilisation(name, changes):
    for case in neighbours(name, changes, 3):
        for key, value in named(case, LOADS).items():
            if not relieves(case, key, value):
                factors = [1.15**n for n in range(14)] if case.kind != "column-base" or case.anchors else [1, 1.1]
                assert_rises([used(case, {key: k * value}) for k in factors], key)


@pytest.mark.slow
@cases(*LOADED, LACED)
def test_any_load_large_enough_fails(name, changes):
    for case in neighbours(name, changes, 2):
        keys = [key for key in numbers(case) if key.split(".")[-1].startswith(LOADS)]
        for key in keys:
            for sign in (1, -1):
                try:
                    report = check(case, overrides={key: sign * (5e10 if "moment" in key else 5e7)})
                except InputError:
                    assert sign < 0 or key.endswith(("force", "moment")), key  # no uplift; a K's braces are opposed
                else:
                    assert verdict(report) == "fails", key


def is_wall(key):
    return key.endswith(("thickness", "weld")) and not key.startswith("bolts")


@pytest.mark.slow
@cases(*LOADED, LACED)
def test_any_part_thin_enough_fails_or_is_flagged(name, changes):
    for case in neighbours(name, changes, 3):
        thin, is_bolted = dict.fromkeys(named(case, PARTS), 0.15), isinstance(getattr(case, "bolts", None), BoltRows)
        if is_bolted:  # its welds have defaults, and a rolled section has none
            thin = dict.fromkeys(
                (key for key, value in numbers(case.resolved()).items() if value and is_wall(key)), 0.15
            )
        else:
            thin |= {key: 0.15 for key in numbers(case) if key.endswith(".weld")}
        for key, value in thin.items():
            assert verdict(check(case, overrides={key: value})) in ("fails", "outside-validity"), key
        for table in {"bolts", "anchors"} & {key.split(".")[0] for key in numbers(case)}:
            small = {"bolts.size": "M6"} if is_bolted else {f"{table}.diameter": 3, f"{table}.thread_area": None}
            report = check(case, overrides=small)
            assert verdict(report) in ("fails", "outside-validity"), table


@pytest.mark.slow
@cases(*UNLOADED)
def test_a_thin_part_of_an_unloaded_case_lowers_its_value_or_is_flagged(name, changes):
    case = load(name, overrides=changes)
    before = check(case)
    answer = next(iter(before.quantities))
    for key in named(case, PARTS):
        after = check(case, overrides={key: 0.15})
        is_flagged = len(after.broken_limits) > len(before.broken_limits)
        assert is_flagged or after.quantities[answer] < 0.2 * before.quantities[answer], key


def trials(table, path, value):
    """Yield other values for a key."""
    for option in alternatives(annotation_at(table, path)):
        if get_origin(option) is Literal:
            yield from get_args(option)
        elif option is bool:
            yield from (True, False)
        elif option is int:
            yield (value or 2) + 2
        elif option is float:
            yield from (1.2 * value, 0.1 * value) if value else (3.0, 400.0, 3e3, 5e6)


def outcome(case, changes):
    try:
        return json.dumps(report_as_dict(check(case, overrides=changes)))
    except InputError:
        return "refused"


FOR_OTHER_SOLVES = "verify", "gamma_FE", "fatigue", "limits", "history", "gauges", "paths"


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["k-joint", "t-joint", "x-joint", "gusset", "flange", "column-base"])
def test_every_key_changes_some_output_or_is_refused(kind):
    table = resolve(KINDS[kind].parameters)
    for_the_fe_model = "Et", "mesh", "solver", "output", *FOR_OTHER_SOLVES
    records = "format", "name", "project", "catalogue"  # they say what the file is, and where its numbers came from
    idle = {
        path
        for path in all_keys(table)
        if path[0] not in (*records, *for_the_fe_model) and not table_class(annotation_at(table, path))
    } - {("kind",), ("load", "analysis"), ("load", "factors")}
    if kind == "gusset":  # its tubes are circular, and a finish only shapes corners
        idle = {path for path in idle if path[-1] != "finish"}
    for case in (load(name, overrides=changes) for name, changes in LOADED if load(name).kind == kind):
        before, values = outcome(case, {}), numbers(case)
        for path in sorted(idle):
            key = ".".join(path)
            if any(outcome(case, {key: value}) != before for value in trials(table, path, values.get(key))):
                idle.remove(path)
    assert not idle


# The kinds that are also solved have keys which shape the FE model alone.
ROUND = " chord.finish brace1.finish brace2.finish"  # it shapes corners and side walls, which a circle has not
RIG = " supports.brace1" + ROUND
SOLVED = [
    (
        "yt-joint",
        {"design.supports": "case"},
        "symmetry criterion frame load.analysis load.displacement" + RIG,
    ),
    ("end-plate", {}, "contact frame.braced load.analysis load.rotation column.ext beam.weld beam.lip beam.radius"),
    ("stub-2u", {"arrangement": "single", "screws": None}, "screws contact imperfection load"),
    ("laced-column", {"lacing": {"web": 88, "flange": 42, "thickness": 0.8}}, "load.analysis load.modes"),
    ("t-stub", {}, "contact load.analysis load.displacement design.gamma_M1 catalogue"),
    ("i-section-end-plate", STIFFENED, "contact frame load.analysis load.rotation catalogue"),
]


@pytest.mark.slow
@pytest.mark.parametrize(("name", "changes", "for_the_fe_model"), SOLVED, ids=[name for name, *_ in SOLVED])
def test_every_other_key_of_a_solved_kind_enters_its_check(name, changes, for_the_fe_model):
    case = load(name, overrides=changes)
    table, before, values = type(case), outcome(case, {}), numbers(case.resolved())
    left_out = "format", "name", "kind", "mesh", "solver", "output", "materials", *FOR_OTHER_SOLVES
    left_out += tuple(for_the_fe_model.split())
    idle = []
    for path in all_keys(table):
        key = ".".join(path)
        tried = [] if key.startswith(left_out) else list(trials(table, path, values.get(key)))
        if tried and all(outcome(case, {key: value}) == before for value in tried):
            idle.append(key)
    assert not idle
