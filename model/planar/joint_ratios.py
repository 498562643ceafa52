"""The four ratios by which papers and codes describe a hollow-section joint: β, γ, τ and n."""

from collections.abc import Iterable

from shelljoint.model.sections.tube_properties import HollowSection

RATIOS = {"beta": "β", "gamma": "γ", "tau": "τ", "n": "n"}

_DECIMALS = 10  # so that 0.6 d0 over d0 is 0.6, in a table and in a condition

Ratios = dict[str, float | None]


def joint_ratios(chord: HollowSection, width: float | None, thickness: float | None, n: float | None) -> Ratios:
    """`width` and `thickness` are those of the brace or plate that stands on the chord."""
    ratios = {
        "beta": width and width / chord.b,
        "gamma": chord.b / (2 * chord.thickness),
        "tau": thickness and thickness / chord.thickness,
        "n": n,
    }
    return {name: value and round(value, _DECIMALS) for name, value in ratios.items()}


def chord_stress_ratio(A: float, W: float, fy: float, sides: Iterable[tuple[float, float]]) -> float:
    """Return n: the stress of the most compressed fibre, on the worse side of the joint, over fy."""
    return min(N / A - abs(M) / W for N, M in sides) / fy + 0.0  # never -0.0
