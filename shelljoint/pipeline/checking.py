"""The closed-form design check of any case."""

import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from shelljoint.casefiles.loading import CaseSource, load
from shelljoint.model.checks import CheckReport, not_checked_notes
from shelljoint.model.errors import InputError
from shelljoint.model.file_origin import input_remarks
from shelljoint.model.kinds import KINDS, TRUSS, resolve
from shelljoint.model.notices import Notice, as_entries, gravest_first, with_code
from shelljoint.model.options.verifiable import VerifiableWelds
from shelljoint.model.params import Case
from shelljoint.model.planar.joint_ratios import RATIOS
from shelljoint.model.verdicts import VERDICTS, Verdict, is_exceeded
from shelljoint.pipeline.stated_loads import believing


def check(
    case: CaseSource, *, overrides: Mapping[str, object] | None = None, report: str | os.PathLike[str] | None = None
) -> CheckReport:
    """Return every failure mode of a case by the design codes, without meshing or solving.

    A truss gives a `TrussReport`, which also has each node.

    Args:
        case: a case file, a bundled name, a mapping, or what `load` returns. Units are N, mm, MPa and degrees.
        overrides: new values by dotted key, such as {"chord.thickness": 8}. None removes a key.
        report: an HTML file to write the calculation report to. It replaces only an earlier report that is unchanged.

    Raises:
        InputError: the case is wrong, or the codes have no rule for it.

    Example:
        >>> round(shelljoint.check("yt-joint").quantities["design_load_without_moment_kN"], 1)
        137.4
    """
    return check_with_page(load(case, overrides=overrides), None if report is None else Path(report), "report")


def check_with_page(case: Case, page: Path | None, option: str) -> CheckReport:
    """`option` names the page's path in an error."""
    if case.kind == TRUSS:
        of_the_truss: CheckReport = resolve(KINDS[TRUSS].check)(case, page, option)
        return of_the_truss
    checked = _checked(case)
    if page:
        from shelljoint.pipeline.check_report import write_check_report  # a plain check loads no templates

        write_check_report(page, case, checked, report_as_dict(checked), option)
    return checked


def _checked(loaded: Case) -> CheckReport:
    resolved = loaded.resolved()
    if problems := list(resolved.checking_problems()):
        raise InputError("\n  ".join(["the codes do not cover this case, though `run` can solve it:", *problems]))
    report = believing(resolve(KINDS[resolved.kind].check)(resolved), loaded.stated)
    read = input_remarks(resolved)
    report = replace(report, quantities=_with_ratios(report.quantities, resolved))
    notes = (*read.notes, *report.notes, *not_checked_notes(report))
    unapplied = resolved.factors_beyond_the_formulas() if isinstance(resolved, VerifiableWelds) else ()
    return replace(report, notes=notes, warnings=tuple(gravest_first([*read.warnings, *report.warnings, *unapplied])))


def _with_ratios(quantities: Mapping[str, float | None], case: Case) -> dict[str, float | None]:
    """Put β, γ, τ and n last. The check may have worked one out itself, as it does a general joint's n."""
    design = {name: value for name, value in quantities.items() if name not in RATIOS}
    return design | case.ratios() | dict(quantities)


def passes(report: CheckReport) -> bool | None:
    """Tell whether no mode or member has a utilisation over 1; None without a load. Validity limits do not count."""
    used = [mode.utilisation for mode in report.modes if mode.utilisation is not None]
    if in_member := report.quantities.get("design_member_utilisation"):
        used.append(in_member)
    return not any(map(is_exceeded, used)) if used else None


def verdict(report: CheckReport) -> Verdict:
    """Return the worst that is true of a report. Only "passes" is a plain pass.

    Example:
        >>> verdict(shelljoint.check("k-gap-circular", overrides={"gap": 5}))
        'outside-validity'
    """
    if of_a_truss := next((known for known in VERDICTS if known == getattr(report, "verdict", None)), None):
        return of_a_truss
    passed = passes(report)
    if passed is False:
        return "fails"
    if report.broken_limits:
        return "outside-validity"
    if report.warnings:
        return "questioned"
    return "passes" if passed else "no-load"


def findings_of(design: Mapping[str, Any]) -> dict[str, str]:
    """Return what a sweep's row says of a check, given as by `report_as_dict`."""
    is_loaded = "verdict" in design and any(mode["action"] is not None for mode in design["modes"])
    return {"design_mode": design["governing"]} | ({"design_verdict": design["verdict"]} if is_loaded else {})


def verdict_of_findings(findings: Mapping[str, str], warnings: Sequence[str]) -> Verdict:
    """Return the verdict of a sweep's row that was only checked. Its findings state a verdict only if it has a load."""
    if stated := next((known for known in VERDICTS if known == findings.get("design_verdict")), None):
        return stated
    if with_code(warnings, "outside-validity"):
        return "outside-validity"
    return "questioned" if warnings else "no-load"


def warnings_of(report: CheckReport) -> list[Notice]:
    """Return what a result or a sweep's row must say of its design value."""
    warnings = list(report.warnings)
    for limit in report.broken_limits:
        text = f"The design value is outside its range of validity: {limit}"
        warnings.append(Notice(text, code="outside-validity", severity="doubt", quantities=report.quantities))
    if report.quantities.get("design_utilisation") == math.inf:
        text = f"design_utilisation is null, being infinite: these forces leave no resistance for {report.governing}."
        warnings.append(Notice(text, code="no-resistance-left", severity="doubt", quantities=["design_utilisation"]))
    return warnings


def report_as_dict(report: CheckReport) -> dict[str, Any]:
    """Return the report as `shelljoint check --json` prints it. JSON has no infinity, so that becomes null."""
    plain = asdict(replace(report, unlisted=()))
    del plain["unlisted"]
    plain["modes"] = [asdict(mode) | {"utilisation": mode.utilisation} for mode in report.modes]
    plain["notices"] = as_entries(report.warnings)
    plain["verdict"] = verdict(report)
    plain["passed"] = {"passes": True, "fails": False}.get(plain["verdict"])
    return {key: _as_json(value) for key, value in plain.items()}


def _as_json(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _as_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_as_json(item) for item in value]
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    return value
