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
    factors: Annotated[tuple[BraceAction, ...], _as_list] = BRACE_ACTIONS  # the actions that get concentration factors


class StressRange(Params):
    """Cycles of a load case, or of a nominal stress in a brace. Lists make a spectrum."""

    cycles: _Levels
    load_case: str | None = None
    from_load_case: str | None = None  # the cycle's other extreme; no load if left out
    factor: _Levels | None = None
    stress: Annotated[_Stresses | None, "MPa"] = None
    brace: str | None = None
    action: BraceAction | None = None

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
            yield from (Conflict(key, "it goes with stress") for key in ("brace", "action") if getattr(self, key))
        if len(self.levels) != len(self.cycles):
            key = "stress" if self.stress else "factor"
            yield Conflict(key, f"give one value for each of the {len(self.cycles)} in cycles")
        if self.from_load_case is not None and self.from_load_case == self.load_case:
            yield Conflict("from_load_case", "it is the same as load_case, so there is no range")


class Fatigue(Params):
    """How hot spots are read, and what they must endure. None of it changes the solve."""

    extrapolation: Extrapolation | None = None  # by default the one that belongs to the curve
    curve: CurveName | None = None
    gamma_Mf: Annotated[float, Field(ge=1, le=3)] = 1.0  # multiplies every stress range
    damage_limit: Annotated[float, Field(gt=0, le=1)] = 1.0
    ranges: dict[str, StressRange] = Field(default={})

    @property
    def rule(self) -> Extrapolation:
        return self.extrapolation or _RULE_OF_A_CURVE[(self.curve or "cidect").partition("-")[0]]

    def problems(self) -> Iterator[Conflict]:
        if self.ranges and not self.curve:
            yield Conflict("curve", 'it is missing; name the S-N curve, such as "cidect" or "dnv-t-air"')
        if self.curve and not self.ranges:
            yield Conflict("ranges", "there are no cycles for the curve; add a table such as [fatigue.ranges.traffic]")
