"""What makes two solves the same: the keys that reach the deck, and the programs that write and run it."""

from collections.abc import Iterator, Mapping
from functools import cache
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

from shelljoint import __version__
from shelljoint.casefiles.toml_text import DERIVED, STATED
from shelljoint.model.kinds import KINDS
from shelljoint.pipeline.source_text import digest_of

if TYPE_CHECKING:
    from shelljoint.model.options.solvable import AnalysedCase

# These change nothing that is read from the solver's files.
PRESENTATION_TABLES = ("name", "project", "output", "design")
RESOURCE_KEYS = ("time_limit", "threads")  # under [solver]; they cannot change a complete result

# All that decides a deck, where its solve stops, and what is read from it.
_SOLVING_CODE = ("model", "meshing", "solvers", "postproc.criteria", "postproc.fields", "design", "pipeline")
_CONCLUDING_CODE = ("answer", "fracture", "frames", "labels", "states", "stresses", "verdict")  # in postproc/report/


def reading_tables(kind: str) -> tuple[str, ...]:
    """Return the tables that change what is read from a solve."""
    return *KINDS[kind].extraction_tables, "limits", "gauges", "paths"


def tables_without_a_solve(kind: str) -> tuple[str, ...]:
    """Return the tables that may change while the solve stays the same."""
    return *reading_tables(kind), *PRESENTATION_TABLES


def solve_inputs(case: "AnalysedCase") -> dict[str, Any]:
    """Return the keys that the solve of a resolved case depends on."""
    left_out: dict[str, Any] = dict.fromkeys(tables_without_a_solve(case.kind), True)
    if getattr(case, "verify", False):  # its partial factors are then in the steel
        del left_out["design"]
    left_out |= {"catalogue": True, "solver": set(RESOURCE_KEYS), "materials": {"__all__": {"origin"}}}
    left_out["imperfection"] = {"measured_origin"}
    return case.model_dump(mode="json", exclude=left_out)


def changed_inputs(case: "AnalysedCase", provenance: Mapping[str, Any]) -> dict[str, Any]:
    """Return the stored value of each key in which a stored solve differs from this case's, by dotted key."""
    stored = provenance.get("inputs", {})
    options = {key: value for key, value in stored.get("solver", {}).items() if key not in RESOURCE_KEYS}
    return dict(differences(solve_inputs(case), stored | {"solver": options}))


def case_changes(new: Mapping[str, Any], old: Mapping[str, Any]) -> dict[str, Any]:
    """Return the old value of each key that can give two cases' tables different numbers; None if it had none.

    A default that has followed another key is left out, since that key is the cause.
    """
    changes = dict(differences(new, old))
    changes |= {key: None for key, _ in differences(old, new) if key not in changes}
    resources = (f"solver.{key}" for key in RESOURCE_KEYS)
    idle = ("name", "project", "catalogue", DERIVED, STATED, "output.", *resources)
    idle += ("imperfection.measured_origin",)
    changes = {key: was for key, was in changes.items() if not key.startswith(idle) and "origin" not in key.split(".")}
    defaults = set(new.get(DERIVED, ())) & set(old.get(DERIVED, ()))
    return {key: was for key, was in changes.items() if key not in defaults} or changes


def differences(new: Any, stored: Any, above: str = "") -> Iterator[tuple[str, Any]]:
    """Yield each stored key that has another value now. Keys that a later release has added do not count."""
    if isinstance(new, dict) and isinstance(stored, dict):
        for key, value in stored.items():
            yield from differences(new.get(key), value, f"{above}.{key}" if above else key)
    elif new != stored:
        yield above, stored


@cache
def code_digest() -> str:
    """Return a digest of our source that can change a result, so that no edit depends on a raised version."""
    return digest_of(result_sources())


def result_sources() -> Iterator[Path]:
    for name in _SOLVING_CODE:
        yield from sorted(_folder(name).rglob("*.py"), key=lambda path: path.parts)
    yield from (_folder("postproc.report") / f"{name}.py" for name in _CONCLUDING_CODE)


def _folder(package: str) -> Path:
    spec = find_spec(f"shelljoint.{package}")
    assert spec and spec.origin
    return Path(spec.origin).parent


def versions(ccx: Path | None) -> dict[str, str]:
    """Return the versions of everything that can change a result; without the solver's if that is not known."""
    from shelljoint.solvers.locate import ccx_version

    solver = {"ccx": ccx_version(ccx)} if ccx else {}
    return {"shelljoint": __version__, "code": code_digest(), **solver, "gmsh": version("gmsh")}


def same_programs(wanted: Mapping[str, str], provenance: Mapping[str, Any]) -> bool:
    return bool(wanted.items() <= provenance.get("versions", {}).items())
