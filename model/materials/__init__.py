"""Steel as the user describes it, and its conversion to true stress against plastic strain."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field

from shelljoint.model.file_origin import FileOrigin
from shelljoint.model.params import Conflict, Modulus, NonNegative, Params, Strength

STEEL_MODULUS = 210_000.0
PROOF_STRAIN = 0.002
SOFTENING_ADVICE = (
    "; only an engineering curve may fall, after its peak. Remove the upper yield point or the noise, or give a curve "
    "file"
)
MAX_POINTS = 200  # CalculiX resamples a longer table, and loses its knee

# Extensometers scatter: the four coupons of Vieira (2007) give 0.90 to 1.45 times 210 GPa.
_SLOPE_TOLERANCE = 1.5
_SECANT_ROUNDING = 0.005  # a point this close to the steepest secant is still on the elastic line
_FY_TOLERANCE = 0.1  # room for an upper yield point, or the mean of several coupons

Point = tuple[float, float]
Measure = Literal["engineering", "true"]


class Material(Params):
    """Bilinear steel (fy, Et, optionally capped at fu) or multilinear steel (points, or a coupon file)."""

    E: Modulus = STEEL_MODULUS
    """Young's modulus."""
    nu: Annotated[float, Field(ge=0, lt=0.5)] = 0.3
    """Poisson's ratio."""
    fy: Strength | None = None
    """The yield strength of a bilinear steel. With `points` or `curve`, only the criteria and the design checks use it.
    It is then the curve's 0.2 % proof stress by default, and must be within 10 % of that."""
    Et: Annotated[NonNegative, "MPa"] | None = None
    """The tangent modulus of a bilinear steel: the slope of stress against total strain after yield. By default there
    is no hardening, except that a grade hardens with `E` / 100 and a stub gets a rounded curve."""
    fu: Strength | None = None
    """The tensile strength, at which hardening with `Et` stops; it adds no hardening by itself. With `points` or
    `curve`, only the criteria and the design checks use it. It is then the peak of an engineering curve by default, and
    may be at most 10 % below that peak."""
    points: tuple[Point, ...] | None = None
    """The stress-strain curve of a multilinear steel, as `[[total strain, stress], ...]`. Strains are plain ratios and
    stresses are in MPa."""
    curve: str | None = None
    """A data file with the record of a tensile test, from which a multilinear steel is made. Give the file's name, or a
    table with `file` and the options for reading it."""
    measure: Measure | None = None
    """Whether the stresses and strains are `engineering` or `true` values. By default they are `true` for a bilinear
    steel and `engineering` for `points`. A file follows its headers, and is otherwise `engineering`, unless it gives
    plastic strain."""
    origin: FileOrigin | None = None
    """A record of how the file in `curve` was read. shelljoint writes it, and it has no effect on the results."""

    def problems(self) -> Iterator[Conflict]:
        if self.curve is not None:
            yield Conflict("curve", "only shelljoint.load reads coupon files; give points here")
        elif self.points is not None:
            yield from self._multilinear_problems(self.points)
        elif self.fy is None:
            yield Conflict("fy", "give fy (bilinear steel), points or curve")
        elif self.Et and self.Et >= self.E:
            yield Conflict("Et", f"{self.Et:g} must be below E = {self.E:g}")
        elif self.Et and self.Et < 1:
            yield Conflict(
                "Et", f"{self.Et:g} looks like a ratio or GPa; give the tangent modulus in MPa, or 0 for no hardening"
            )
        if self.origin and self.points is None:
            yield Conflict("origin", "it describes the file from which points came, and there are none; remove it")
        if self.fy is not None and self.fu is not None and self.fu < self.fy:
            yield Conflict("fu", f"{self.fu:g} is below fy = {self.fy:g}")

    def _multilinear_problems(self, points: Sequence[Point]) -> Iterator[Conflict]:
        if self.Et is not None:
            yield Conflict(
                "Et", "it belongs to bilinear steel, and the curve already gives the hardening; remove one of them"
            )
        if cause := curve_problem(points, self._measure) or slope_problem(points, self.E):
            yield Conflict("points", cause)
            return
        proof = _proof_stress(points)
        highest = max(stress for _, stress in points)
        if self.fy is not None and abs(self.fy / proof - 1) > _FY_TOLERANCE:
            yield Conflict(
                "fy", f"{self.fy:g} contradicts the curve, whose 0.2 % proof stress is {proof:.0f}; leave fy out"
            )
        if self.fu is not None and self._measure == "engineering" and self.fu < (1 - _FY_TOLERANCE) * highest:
            yield Conflict("fu", f"{self.fu:g} contradicts the curve, which reaches {highest:.0f}; leave fu out")

    def resolved(self) -> Self:
        """Return a copy with the measure and the yield stress written out."""
        return self.with_defaults(measure=self._measure, fy=self.yield_stress)

    @property
    def _measure(self) -> Measure:
        return self.measure or ("engineering" if self.points else "true")

    @property
    def yield_stress(self) -> float:
        """fy in MPa as given, or else the 0.2 % proof stress of the points."""
        if self.fy is not None:
            return self.fy
        assert self.points is not None
        return _proof_stress(self.points)

    @property
    def tensile_strength(self) -> float:
        """fu in MPa as given, or else the peak of an engineering curve, or else fy, which is on the safe side."""
        if self.fu is None and self.points and self._measure == "engineering":
            return max(stress for _, stress in self.points)
        return self.fu or self.yield_stress

    def plastic_table(self) -> tuple[Point, ...]:
        """Return (true stress in MPa, plastic strain) pairs, starting at zero plastic strain.

        A curve's plastic strains are measured from its own elastic line, so they do not change with E.
        """
        points = _yield_to_peak(self.points) if self.points else self._bilinear_points()
        modulus = points[0][1] / points[0][0]
        if self._measure == "engineering":
            points = [(math.log1p(strain), stress * (1 + strain)) for strain, stress in points]
        return _plastic_part(points, modulus)

    def _bilinear_points(self) -> list[Point]:
        assert self.fy is not None
        yield_strain = self.fy / self.E
        Et = self.Et or 0.0
        span = (self.fu - self.fy) / Et if self.fu and Et else 1 - yield_strain  # of the strain while it hardens
        # A line in engineering measure is a curve in true measure, so it needs points along the way.
        pieces = 20 if self._measure == "engineering" else 1
        hardening = (span * (i / pieces) ** 2 for i in range(pieces + 1))
        return [(yield_strain + strain, self.fy + Et * strain) for strain in hardening]


def curve_problem(points: Sequence[Point], measure: Measure) -> str | None:
    """Return why (total strain, stress) pairs are not a usable stress-strain curve, or None if they are."""
    if len(points) > MAX_POINTS:
        return f"there are {len(points)} points, over the limit of {MAX_POINTS}; give a raw record as a curve file"
    loaded = _without_origin(points)
    if not loaded:
        return "give at least one [strain, stress] pair past the origin"
    strains, stresses = zip(*loaded, strict=True)
    if min(*strains, *stresses) < 0:
        return "strains and stresses must be positive, as in a tensile test"
    if max(stresses) < 1 and max(strains) > 80:
        return "each pair is [strain, stress]; these look swapped"
    if strains[0] == 0:
        return (
            f"[0, {stresses[0]:g}] looks like plastic strain; give total strain, which starts at fy / E, "
            'or a file as curve = { file = "...", strain = "plastic" }'
        )
    if not 80 <= max(stresses) <= 5000:
        return f"the highest stress is {max(stresses):g}; stresses must be in MPa"
    for before, after in pairwise(strains):
        if after <= before:
            return f"strains must increase, but {after:g} follows {before:g}"
    if strains[-1] > 2:
        return f"the last strain is {strains[-1]:g}; strains must be plain ratios (0.02), not percent or microstrain"
    if stresses[0] == 0:
        return f"the stress is zero at a strain of {strains[0]:g}; the curve must start at the origin"
    return _softening_problem(loaded, measure)


def _softening_problem(points: Sequence[Point], measure: Measure) -> str | None:
    """The stress may fall only where an engineering curve shows necking: after yield and the peak, and for good."""
    peak = _peak(points)
    for i, ((_, before), (strain, after)) in enumerate(pairwise(points)):
        necking = measure == "engineering" and i >= peak > _elastic_limit(points)
        if after < before and not (necking and all(later <= after for _, later in points[i + 1 :])):
            return f"the stress falls from {before:g} to {after:g} at a strain of {strain:g}{SOFTENING_ADVICE}"
    return None


def slope_problem(points: Sequence[Point], E: float) -> str | None:
    """Return why a usable curve's elastic line cannot belong to a steel of modulus `E`, or None if it can."""
    strain, stress = _yield_to_peak(points)[0]
    ratio = stress / strain / E
    if 1 / _SLOPE_TOLERANCE <= ratio <= _SLOPE_TOLERANCE:
        return None
    advice = f"the curve must start with a point on the elastic line, such as [{stress / E:.6g}, {stress:g}]"
    if 1 / _SLOPE_TOLERANCE <= 100 * ratio <= _SLOPE_TOLERANCE:
        advice = "the strains look like percent; give plain ratios"
    return f"the initial slope is {stress / strain:.0f} MPa, but E = {E:g}; {advice}"


def _without_origin(points: Sequence[Point]) -> Sequence[Point]:
    return points[1:] if points and not any(points[0]) else points


def _peak(points: Sequence[Point]) -> int:
    return max(range(len(points)), key=lambda i: (points[i][1], i))


def _elastic_limit(points: Sequence[Point]) -> int:
    """Return the index of the last point on the elastic line, which is the steepest secant."""
    secants = [stress / strain for strain, stress in points]
    least = (1 - _SECANT_ROUNDING) * max(secants)
    return max(i for i, secant in enumerate(secants) if secant >= least)


def _yield_to_peak(points: Sequence[Point]) -> list[Point]:
    """Past its peak a coupon necks, and its mean strain says nothing about the steel."""
    loaded = _without_origin(points)
    rising = loaded[: _peak(loaded) + 1]
    return list(rising[_elastic_limit(rising) :])


def _plastic_part(points: Sequence[Point], modulus: float) -> tuple[Point, ...]:
    table = [(points[0][1], 0.0)]
    for strain, stress in points[1:]:
        plastic_strain = strain - stress / modulus
        if plastic_strain > table[-1][1] + 1e-9:
            table.append((stress, plastic_strain))
    return tuple(table)


@lru_cache(maxsize=64)
def _proof_stress(points: Sequence[Point]) -> float:
    yielded = _yield_to_peak(points)
    yield_strain, yield_stress = yielded[0]
    table = _plastic_part(yielded, modulus=yield_stress / yield_strain)
    for (s0, e0), (s1, e1) in pairwise(table):
        if e1 >= PROOF_STRAIN:
            return round(s0 + (s1 - s0) * (PROOF_STRAIN - e0) / (e1 - e0), 2)
    return table[-1][0]
