"""Any case that is an assembly, as a general joint."""

import re
from collections.abc import Mapping
from typing import Any

import tomli_w

from shelljoint.casefiles.loading import CaseSource, load
from shelljoint.model.assembly.joint import Assembly
from shelljoint.model.errors import InputError
from shelljoint.model.kinds import KINDS, TRUSS, resolve
from shelljoint.model.options.solvable import AnalysedCase
from shelljoint.model.options.verifiable import is_verified

_DIGITS = 12

_OWN_KEYS = {
    r"members\.": "",
    r"brace1_far\.": "brace1.",
    r"bolts\.anchors": "anchors",
    r"bolts\.the (flange|rows|other rows|lap of \w+)": "bolts",
    r"concrete\.concrete": "concrete",
    r"stiffeners\.\w+ ribs": "ribs",
}


def expand(case: CaseSource, *, overrides: Mapping[str, object] | None = None, node: str | None = None) -> Assembly:
    """Return a case as a general joint, to which members, plates and load cases can be added.

    Args:
        case: a case file, a bundled name, a mapping, or what `load` returns. Units are N, mm, MPa and degrees.
        overrides: new values by dotted key, such as {"chord.thickness": 8}. None removes a key.
        node: of a truss, the one whose joint is wanted.

    Raises:
        InputError: the case is wrong, or a general joint cannot describe it.

    Example:
        >>> list(shelljoint.expand("k-gap-circular").members)
        ['chord', 'brace1', 'brace2']
    """
    loaded = load(case, overrides=overrides)
    if loaded.kind == TRUSS:
        of_the_node: Assembly = resolve("trusses.api:expand")(loaded, node)[0]
        return of_the_node
    if node is not None:
        raise InputError(f'--node: only a truss has nodes, and this case is of kind "{loaded.kind}"')
    if isinstance(loaded, Assembly):
        return loaded
    if not (template := KINDS[loaded.kind].template) or not isinstance(loaded, AnalysedCase):
        kinds = ", ".join(name for name, kind in KINDS.items() if kind.template)
        raise InputError(f'kind: "{loaded.kind}" cannot be written as a general joint; these can be expanded: {kinds}')
    options = {
        "mesh": loaded.mesh.model_dump(include={"quality", "refinement"}),
        "solver": loaded.solver.model_dump(exclude_unset=True),
        "output": loaded.output.model_dump(include={"keep", "frames", "ccx2paraview"}),
        **loaded.model_dump(include={"project", "limits", "gamma_M0", "gamma_M2", "gamma_FE"}, exclude_none=True),
    }
    tables = _rounded(resolve(template)(loaded.resolved()))
    try:
        joint = load({"kind": "joint", "name": loaded.name} | tables | options)
    except InputError as error:
        raise InputError(_in_own_keys(str(error))) from None
    assert isinstance(joint, Assembly)
    return joint


def _in_own_keys(refusal: str) -> str:
    """Return a general joint's error with the keys of the case that was expanded, which are those that the user wrote.

    The far brace of an X joint has no keys of its own, so its errors become brace 1's, and repeats are dropped.
    """
    for pattern, key in _OWN_KEYS.items():
        refusal = re.sub(pattern, key, refusal)
    return "\n".join(dict.fromkeys(refusal.splitlines()))


def as_modelled(case: AnalysedCase) -> AnalysedCase:
    """Return the case whose parts the model has. Tubes are a general joint for hot spots, and when verified."""
    kind = KINDS[case.kind]
    is_expanded = (
        case.reads_hot_spots or kind.template_assumptions or (is_verified(case) and kind.is_verified_as_a_joint)
    )
    return joint_of(case) if is_expanded else case


def joint_of(case: AnalysedCase) -> Assembly:
    return expand(case).resolved()


def template_assumptions(case: AnalysedCase) -> list[str]:
    path = KINDS[case.kind].template_assumptions
    return list(resolve(path)(case)) if path else []


def _rounded(value: Any) -> Any:
    """Return tables without the noise that arithmetic leaves in a number's last digits."""
    if isinstance(value, Mapping):
        return {key: _rounded(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_rounded(item) for item in value]
    return float(f"{round(value, 9):.{_DIGITS}g}") + 0.0 if isinstance(value, float) else value


def joint_file(joint: Assembly, **written: Any) -> str:
    """Return the text of a case file with the keys that differ from their defaults, and these tables as given."""
    tables = joint.model_dump(exclude_defaults=True, exclude={"catalogue"}) | written
    lines = [
        _line("kind", "joint"),
        *(_line(key, value) for key, value in tables.items() if not isinstance(value, dict)),
    ]
    for name, table in tables.items():
        if not isinstance(table, dict):
            continue
        is_of_named_tables = name != "supports" and all(isinstance(value, dict) for value in table.values())
        sections = {f"{name}.{_key(key)}": keys for key, keys in table.items()} if is_of_named_tables else {name: table}
        for title, keys in sections.items():
            lines += ["", f"[{title}]", *(_line(key, value) for key, value in keys.items())]
    return "\n".join(lines) + "\n"


def _key(key: str) -> str:
    return tomli_w.dumps({key: 0}).removesuffix(" = 0\n")


def _line(key: str, value: Any) -> str:
    return f"{_key(key)} = {_on_one_line(value)}"


def _on_one_line(value: Any) -> str:
    if isinstance(value, dict):
        return f"{{ {', '.join(_line(key, item) for key, item in value.items())} }}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_on_one_line, value))}]"
    is_whole = isinstance(value, float) and value.is_integer() and abs(value) < 1e15
    return tomli_w.dumps({"_": int(value) if is_whole else value}).removeprefix("_ = ").removesuffix("\n")
