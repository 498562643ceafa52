"""Finite elements for the nodes of a truss that the formulas do not settle."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from shelljoint.casefiles.loading import CaseSource
from shelljoint.model.checks import JSON_FORMAT
from shelljoint.model.verdicts import ACCEPTED, VERIFIED_UTILISATION, worst
from shelljoint.pipeline.checking import report_as_dict, verdict
from shelljoint.pipeline.preparing import PathArgument, default_folder
from shelljoint.sweeps.api import sweep
from shelljoint.sweeps.tables.rows import Row
from shelljoint.trusses.api import load_truss
from shelljoint.trusses.assemblies import case_tables, in_own_names
from shelljoint.trusses.checking import Checked, TrussCheck
from shelljoint.trusses.files import claimed, write_file, write_rows
from shelljoint.trusses.pages import write_pages
from shelljoint.trusses.readers.amending import matching
from shelljoint.trusses.results import BY_MODEL, NodeCheck, TrussReport
from shelljoint.trusses.structure import structure_of


def verify_truss(
    case: CaseSource,
    out: PathArgument | None = None,
    *,
    nodes: Sequence[str] | None = None,
    overrides: Mapping[str, object] | None = None,
    quality: str | None = None,
    keep: str | None = None,
    **options: Any,
) -> TrussReport:
    """Check a truss, and verify by finite elements each node that the formulas do not cover or do not pass.

    The folder gets report.html, joints.csv and truss.json. The same call again solves only what is missing or changed.

    Args:
        case: a case of kind "truss", as for `load`.
        out: the folder; results/NAME-verified by default.
        nodes: solve these instead, by their names or by patterns. "*" solves all.
        overrides: new values by dotted key. None removes a key.
        quality: the mesh, as "draft", "standard" or "fine".
        keep: how much of each solve is kept, as `output.keep` says for a single joint.
        options: `jobs`, `executor`, `slurm`, `ccx`, `retry` and `progress`, as for `sweep`.

    Raises:
        InputError: the case or one of its files is wrong.
        SetupError: CalculiX or Slurm is missing.

    Example:
        >>> report = shelljoint.verify_truss("truss-roof", "roof", nodes=["T1"], quality="draft", keep="numbers")
        >>> [joint.node for joint in report.joints if joint.method == "finite elements"]
        ['T1']
    """
    truss = load_truss(case, overrides, quality)
    check = TrussCheck(structure_of(truss))
    if nodes:
        wanted = matching("--node", nodes, check.nodes)
    else:
        wanted = [name for name, checked in check.nodes.items() if _is_open(checked)]
    folder = claimed(Path(out) if out is not None else default_folder(truss, "-verified"))
    points, solved_as = _points(check, wanted)
    settings = {"output.keep": keep} if keep else None
    swept = (
        sweep(None, points=points, out=folder / "nodes", overrides=settings, plots=False, **options) if points else ()
    )
    by_point = {row.name: row for row in swept}
    rows = {name: by_point[point] for name, point in solved_as.items()}
    report = check.report_of(
        [_verified(each, rows[name]) if name in rows else each.result for name, each in check.nodes.items()]
    )
    head = {"format": JSON_FORMAT, "kind": truss.kind, "name": truss.name}
    write_file(folder / "truss.json", json.dumps(head | report_as_dict(report), indent=2).encode())
    write_rows(folder / "joints.csv", [_as_row(joint) for joint in report.joints])
    pages = {
        name: folder / "nodes" / _within(row.folder, folder / "nodes") / "report.html"
        for name, row in rows.items()
        if row.folder
    }
    written = {name: page for name, page in pages.items() if page.is_file()}
    write_pages(folder / "report.html", check, report, "--out", written)
    return report


def _within(path: Path, folder: Path) -> Path:
    return path.resolve().relative_to(folder.resolve())


def _is_open(checked: Checked) -> bool:
    return checked.report is None or verdict(checked.report) not in ACCEPTED


def _points(check: TrussCheck, names: Sequence[str]) -> tuple[dict[str, Any], dict[str, str]]:
    """Return the sweep's points, and the one that stands for each node. Equal joints under equal loads share one."""
    points, solved_as = {}, {}
    firsts: dict[str, str] = {}
    for name in names:
        loads = check.nodes[name].loads
        if loads and loads.loaded_combinations:
            solved_as[name] = firsts.setdefault(json.dumps([loads.joint.tables, loads.tables]), name)
            if solved_as[name] == name:
                points[name] = {"case": case_tables(loads, check.structure.case) | {"verify": True}}
    return points, solved_as


def _verified(checked: Checked, row: Row) -> NodeCheck:
    """Return the node with the verdict of its solve, if that gave one. Doubts about the truss's input remain."""
    result, names = checked.result, checked.result.members
    used = row.quantities.get(VERIFIED_UTILISATION)
    if used is None and row.verdict != "fails":
        why = in_own_names(row.reason or row.findings.get("verdict_reason", ""), names)
        reason = f"Its solve is {row.status}. {why}".strip()
        return replace(
            result, verdict="fails" if result.verdict == "fails" else "no-answer", reasons=(reason, *result.reasons)
        )
    reasons = [] if row.verdict in (*ACCEPTED, "fails") else [in_own_names(row.findings["verdict_reason"], names)]
    own = worst([row.verdict, "questioned" if checked.doubts else "no-load"])
    return replace(
        result,
        verdict=own,
        utilisation=used,
        combination=row.findings.get("governing_load_case"),
        governing=in_own_names(row.findings.get("governing_criterion", ""), names),
        reasons=(*reasons, *checked.doubts),
        remedy=None if own == "passes" else result.remedy,
        method=BY_MODEL,
    )


def _as_row(joint: NodeCheck) -> dict[str, Any]:
    lists = {
        "reasons": " | ".join(joint.reasons),
        "members": " | ".join(joint.members.values()),
        "gaps_mm": " | ".join(f"{gap:g}" for gap in joint.gaps_mm) if len(joint.gaps_mm) != 1 else joint.gaps_mm[0],
    }
    return asdict(joint) | lists
