"""The result of a closed-form design check."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, Self

from shelljoint.model.notices import Notice

JSON_FORMAT = 1  # of a check as `--json` prints it

Link = Literal["weld", "bolt", "plate", "member", "joint"]  # of the load's path


@dataclass(frozen=True)
class Mode:
    """One failure mode, or one closed-form value, by one method.

    Attributes:
        resistance, action: in `unit`.
        utilisation: the action over the resistance; None if the case gives no load.
        part, link: what fails, by its name in the case, and whether that is a weld, a bolt, a plate or a member. The
            link is "joint" for a mode of the tubes' walls, or of several parts together.
        formula: the rule in symbols, as equations that are joined by "; ". The symbols' values are in `values`.

    Example:
        >>> mode = shelljoint.check("yt-joint").modes[0]
        >>> mode.name, round(mode.resistance, 1), mode.unit
        ('chord face at brace1 (CIDECT)', 117.4, 'kN')
    """

    name: str
    source: str  # document and clause
    resistance: float
    unit: str = "kN"
    action: float | None = None  # in the same unit; None if the case gives no load
    values: dict[str, float] = field(default_factory=dict)  # intermediate values; names carry units
    confirmed: bool = True  # False if no worked example or second source confirms the equation
    part: str = ""
    link: Link = "joint"
    formula: str = ""
    load_case: str = ""  # in which this mode is most utilised, if there are several

    def changed(self, **fields: Any) -> Self:
        """Return a copy with other values, five times as fast as `dataclasses.replace`. A truss makes millions."""
        copy = object.__new__(type(self))
        vars(copy).update(vars(self), **fields)
        return copy

    @property
    def utilisation(self) -> float | None:
        if self.action is None:
            return None
        return abs(self.action) / self.resistance if self.resistance > 0 else float("inf")


def at_load_factor(mode: Mode, factor: float) -> Mode:
    """Return a mode that is reached at this multiple of the design load, with the inverse as its utilisation."""
    used, values = 1 / factor if factor > 0 else math.inf, mode.values | {"load_factor": factor}
    return replace(mode, resistance=1.0, unit="", action=used, values=values, formula="u = 1 / load_factor")


@dataclass(frozen=True)
class Fracture:
    """A resistance to fracture, which the finite-element model cannot represent, on the scale of one of its results."""

    mode: str  # the name of a mode
    result: str  # a finite-element quantity, such as load_factor or resistance_kN
    value: float  # of that quantity, at which the mode's resistance is reached


@dataclass(frozen=True)
class CheckReport:
    """Every failure mode of a case, by the design codes.

    Attributes:
        broken_limits: the limits of validity that the case is outside. The values are given all the same.
        unlisted: further modes that do not govern, such as the members' own sections, or a mode in another load case.
            The calculation report prints them.

    Example:
        >>> shelljoint.check("yt-joint").governing
        'chord face at brace1 (CIDECT)'
    """

    title: str
    modes: tuple[Mode, ...]
    governing: str  # the name of a mode
    quantities: dict[str, float | None]  # joined to the FE quantities; names start with "design_" and carry units
    broken_limits: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    curves: dict[str, dict[str, list[float]]] = field(default_factory=dict)  # named tables, such as a signature curve
    warnings: tuple[Notice, ...] = ()  # about the case itself, such as an input that is probably not what was meant
    not_checked: tuple[str, ...] = ()  # each link of the load's path that no mode covers
    basis: str = ""  # how its steel differs from the finite-element model's, if it does
    fractures: tuple[Fracture, ...] = ()
    unlisted: tuple[Mode, ...] = ()

    @property
    def plain_notes(self) -> list[str]:
        """The notes that repeat neither a warning nor what was not checked."""
        return [note for note in self.notes if note not in (*self.warnings, *not_checked_notes(self))]


def not_checked_notes(report: CheckReport) -> list[str]:
    """Return what the report leaves out as one sentence, or no sentence if it leaves out nothing."""
    return [f"Not checked: {'; '.join(report.not_checked)}."] if report.not_checked else []


def as_stored(quantities: Mapping[str, float | None]) -> dict[str, float | None]:
    """Return quantities as JSON can hold them, with null for what is infinite."""
    return {name: float(v) if v is not None and math.isfinite(v) else None for name, v in quantities.items()}


def stored_design_utilisation(quantities: Mapping[str, float | None], verdict: str | None) -> float | None:
    """Return it from stored quantities, in which a failure without a utilisation is an infinite one."""
    value = quantities.get("design_utilisation")
    return math.inf if value is None and "design_utilisation" in quantities and verdict == "fails" else value
