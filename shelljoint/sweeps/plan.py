"""The points of a sweep, as sweep.json stores them."""

import hashlib
import re
from dataclasses import dataclass, field
from typing import Any

from shelljoint.model.notices import Notice
from shelljoint.sweeps.resume import Fingerprint

SWEEP_FORMAT = 1
# What a sweep writes beside its points' folders.
PLAN_FILE, TABLE_FILE, REPORT_FILE, PLOTS, BATCHES = "sweep.json", "results.csv", "report.html", "plots", "slurm"
OWN_NAMES = (PLAN_FILE, TABLE_FILE, REPORT_FILE, PLOTS, BATCHES)


@dataclass
class Point:
    """One case of a sweep. It is invalid, checked by the code's formulas alone, or to be solved in its folder."""

    name: str
    keys: dict[str, Any]
    problem: str = ""
    folder: str = ""
    fingerprint: Fingerprint | None = None
    quantities: dict[str, float | None] = field(default_factory=dict)  # of its check, or else only β, γ, τ and n
    findings: dict[str, str] = field(default_factory=dict)
    warnings: list[Notice] = field(default_factory=list)
    digest: str = ""  # of its case, unless it is invalid
    inputs: dict[str, Any] = field(default_factory=dict)  # that are neither among its keys nor common to all points
    versions: dict[str, str] = field(default_factory=dict)  # in place of the plan's, if an earlier sweep had others


@dataclass
class Plan:
    name: str
    keys: list[str]
    points: list[Point]
    named: bool = False
    against: str | None = None
    common: dict[str, Any] = field(default_factory=dict)  # the inputs that all valid points share, by dotted key
    versions: dict[str, str] = field(default_factory=dict)  # a result made with others is out of date
    format: int = SWEEP_FORMAT
    notices: list[str] = field(default_factory=list)  # on how the points were read, or why they are not solved
    sampled: list[str] = field(default_factory=list)  # the keys that were drawn at random
    computed: list[str] = field(default_factory=list)  # the keys that follow from others, or are constants
    columns: dict[str, str] = field(default_factory=dict)  # the expression of each further column
    label: str = ""  # names the points in the table and the plots, as in "β = {beta:.2f}"
    plots: list[dict[str, str]] = field(default_factory=list)  # expressions for x, y and perhaps colour


@dataclass(frozen=True)
class Task:
    """All that a worker needs to solve one point."""

    folder: str
    digest: str
    case: str  # the resolved case's tables, as JSON
    deadline: int  # seconds after which the worker is taken to hang
    threads: int
    quality: str


def folder_name(name: str, taken: set[str]) -> str:
    """Return a name that is safe on every system and differs, in any letter case, from those in `taken`."""
    plain = name.replace(", ", "_")
    safe = re.sub(r"[^\w.+=-]+", "-", plain).lstrip(".-+=").rstrip(".-")
    safe = safe.encode()[:100].decode(errors="ignore")  # file systems limit a name's bytes, not its characters
    safe = re.sub(r"(?i)^(con|prn|aux|nul|com\d|lpt\d)(\.|$)", r"\1_\2", safe)  # devices, on Windows
    if safe != plain or not safe or safe.casefold() in taken or safe.casefold() in OWN_NAMES:
        digest = hashlib.sha256(name.encode(errors="backslashreplace")).hexdigest()
        safe = f"{safe or 'point'}-{digest[:8]}"
    taken.add(safe.casefold())
    return safe
