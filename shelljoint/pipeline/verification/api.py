"""The entry to a design calculation."""

from collections.abc import Mapping

from shelljoint.casefiles.loading import CaseSource, load
from shelljoint.model.errors import InputError
from shelljoint.model.kinds import KINDS, TRUSS, resolve
from shelljoint.model.params import Case
from shelljoint.pipeline.preparing import PathArgument
from shelljoint.pipeline.results import Result
from shelljoint.pipeline.running import run
from shelljoint.pipeline.solving import ProgressCallback


def verify(
    case: CaseSource,
    out: PathArgument | None = None,
    *,
    overrides: Mapping[str, object] | None = None,
    quality: str | None = None,
    ccx: PathArgument | None = None,
    progress: ProgressCallback | None = None,
) -> Result:
    """Judge a joint under its design loads by finite elements, and write the calculation report.

    The result has the `verdict`, the quantities verified_load_factor and verified_utilisation, and every check in
    `verification`. A truss is handed on to `verify_truss`, and gives its report instead.

    Args:
        case: a case file, a bundled name, a mapping, or what `load` returns. Units are N, mm, MPa and degrees.
        out: the result's folder; results/NAME-verified by default.
        overrides: new values by dotted key, such as {"gamma_FE": 1.1}. None removes a key.
        quality: the mesh, as "draft", "standard" or "fine".
        ccx: the solver's program; by default SHELLJOINT_CCX, or ccx on the PATH.
        progress: called with a `Progress` as the solves go on.

    Raises:
        InputError: the case is wrong, or is no joint under design loads.
        SetupError: CalculiX or gmsh is missing.

    Example:
        >>> result = shelljoint.verify("t-stub", "stub", overrides={"load.tension": "60 kN"}, quality="draft")
        >>> result.verdict, result.quantities["verified_utilisation"] < 1
        ('passes', True)
    """
    loaded = load(case, overrides=overrides, quality=quality)
    if loaded.kind == TRUSS:
        of_the_truss: Result = resolve("trusses.verifying:verify_truss")(loaded, out, ccx=ccx)
        return of_the_truss
    return run(to_verify(loaded), out, ccx=ccx, progress=progress)


def to_verify(case: Case) -> Case:
    """Return the case with `verify = true`.

    Raises:
        InputError: its kind cannot be verified.
    """
    kind = KINDS[case.kind]
    if kind.verification:
        return case.model_copy(update={"verify": True})
    if kind.template:
        advice = "`shelljoint expand` gives it as a general joint, whose loads you can make the design loads"
    else:
        advice = "`shelljoint check` gives its design resistance"
        if kind.analysis:
            advice += " and `shelljoint run` tests it"
    kinds = ", ".join(name for name, each in KINDS.items() if each.verification)
    raise InputError(f'kind: "{case.kind}" cannot be verified by finite elements; {advice}. These can: {kinds}')
