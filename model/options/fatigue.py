"""The tables that ask for hot-spot stresses at the welds' toes, and for the fatigue damage that they cause."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from shelljoint.model.params import Conflict, Params

HOT_SPOTS = "hot-spots"
HOT_SPOT_STRESS = "hot_spot_stress_MPa"  # every analysis of hot spots has this quantity

WeldAnalysis = Literal["collapse", "hot-spots"]
BraceAction = Literal["axial", "in-plane", "out-of-plane"]
BRACE_ACTIONS: tuple[BraceAction, ...] = ("axial", "in-plane", "out-of-plane")
Extrapolation = Literal["cidect", "iiw-linear", "iiw-quadratic", "dnv"]
CurveName = Literal[
    "cidect",
    "en1993-112",
    "en1993-100",
    "en1993-90",
    "iiw-100",
    "iiw-90",
    "dnv-t-air",
    "dnv-t-cathodic",
    "dnv-d-air",
    "dnv-d-cathodic",
    "dnv-d-corroding",
]

_RULE_OF_A_CURVE: dict[str, Extrapolation] = {
    "cidect": "cidect",
    "en1993": "iiw-quadratic",
    "iiw": "iiw-quadratic",
    "dnv": "dnv",
}

_as_list = BeforeValidator(lambda value: value if isinstance(value, list | tuple) else (value,))
_Levels = Annotated[tuple[Annotated[float, Field(gt=0, le=1e13)], ...], Field(min_length=1), _as_list]
_Stresses = Annotated[tuple[Annotated[float, Field(gt=0, le=3000)], ...], Field(min_length=1), _as_list]


class JointAnalysis(Params):
    """The `[load]` table of a joint whose loads are given elsewhere."""

    analysis: WeldAnalysis = "collapse"
    """`"collapse"` finds the resistance. `"hot-spots"` is a linear analysis for the stresses at the weld toes, the
    stress concentration factors and the fatigue damage."""
    factors: Annotated[tuple[BraceAction, ...], _as_list] = BRACE_ACTIONS
    """The actions on each brace for which `"hot-spots"` finds stress concentration factors: any of `"axial"`,
    `"in-plane"` and `"out-of-plane"`. Each takes a solve, so `[]` saves time if only the damage under load cases is
    wanted."""


class StressRange(Params):
    """Cycles of a load case, or of a nominal stress in a brace. Lists make a spectrum."""

    cycles: _Levels
    """The number of cycles, or a list of numbers for a spectrum."""
    load_case: str | None = None
    """In a `joint`, the load case at one extreme of the cycle. It may be left out if there is only one. A `k-joint`,
    `t-joint` or `x-joint` names none, because its forces are the range."""
    from_load_case: str | None = None
    """In a `joint`, the load case at the other extreme of the cycle. By default, the cycle starts from no load."""
    factor: _Levels | None = None
    """Multiplies the range of the load case, with one value for each entry in `cycles`. By default, 1."""
    stress: Annotated[_Stresses | None, "MPa"] = None
    """The range of the nominal stress in a brace, in place of a load case, with one value for each entry in `cycles`. A
    `tubular` case takes only this form."""
    brace: str | None = None
    """The brace to which `stress` applies. It is needed only where there is a choice."""
    action: BraceAction | None = None
    """The action that causes `stress`: `"axial"`, `"in-plane"` or `"out-of-plane"`. It is needed only where there is a
    choice."""

    @property
    def levels(self) -> tuple[float, ...]:
        """For each count of cycles, the nominal stress range, or the factor on the load case."""
        return self.stress or self.factor or (1.0,)

    def problems(self) -> Iterator[Conflict]:
        if self.stress:
            for key in ("load_case", "from_load_case", "factor"):
                if getattr(self, key) is not None:
                    yield Conflict(key, "a range is either a nominal stress or a load case; remove this key or stress")
        else:
            yield from (Conflict(key, "it needs the key stress") for key in ("brace", "action") if getattr(self, key))
        if len(self.levels) != len(self.cycles):
            key = "stress" if self.stress else "factor"
            yield Conflict(key, f"give one value for each of the {len(self.cycles)} in cycles")
        if self.from_load_case is not None and self.from_load_case == self.load_case:
            yield Conflict("from_load_case", "it is the same as load_case, so there is no range")


class Fatigue(Params):
    """The extrapolation rule, the S-N curve and the stress cycles. None of them changes the solve."""

    extrapolation: Extrapolation | None = None
    """The rule that extrapolates the surface stress to the weld toe: `"cidect"`, `"dnv"`, `"iiw-linear"` or
    `"iiw-quadratic"`. By default, `"dnv"` for a DNV curve, `"iiw-quadratic"` for an EN 1993 or IIW curve, and otherwise
    `"cidect"`."""
    curve: CurveName | None = None
    """The S-N curve, which is needed with `ranges`. For tubular joints: `"cidect"`, `"dnv-t-air"` or
    `"dnv-t-cathodic"`. By detail category: `"en1993-112"`, `"en1993-100"`, `"en1993-90"`, `"iiw-100"`, `"iiw-90"`,
    `"dnv-d-air"`, `"dnv-d-cathodic"` or `"dnv-d-corroding"`."""
    gamma_Mf: Annotated[float, Field(ge=1, le=3)] = 1.0
    """The partial factor for fatigue strength, which multiplies every stress range."""
    damage_limit: Annotated[float, Field(gt=0, le=1)] = 1.0
    """The allowable damage sum. IIW advises 0.5 for a spectrum, and DNV the inverse of its design fatigue factor."""
    ranges: dict[str, StressRange] = Field(default={})
    """The stress cycles, in tables with names of your choice. Each table gives the range of a load case or of a nominal
    stress, and the damage of all the tables is added."""

    @property
    def rule(self) -> Extrapolation:
        return self.extrapolation or _RULE_OF_A_CURVE[(self.curve or "cidect").partition("-")[0]]

    def problems(self) -> Iterator[Conflict]:
        if self.ranges and not self.curve:
            yield Conflict("curve", 'it is missing; name the S-N curve, such as "cidect" or "dnv-t-air"')
        if self.curve and not self.ranges:
            yield Conflict("ranges", "there are no cycles for the curve; add a table such as [fatigue.ranges.traffic]")
