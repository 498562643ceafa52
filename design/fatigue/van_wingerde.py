"""Van Wingerde's (1992) stress concentration factors for T and X joints of square tubes, the basis of CIDECT's.

They are for three lines on the chord at the brace's corner, and leave out the chord's own bending.
"""

from collections.abc import Iterator

from shelljoint.design.limits import outside


def axial(beta: float, two_gamma: float, tau: float) -> dict[str, float]:
    b, g = beta, two_gamma
    lines = {
        "B": (0.143 - 0.204 * b + 0.064 * b**2) * g ** (1.377 + 1.715 * b - 1.103 * b**2),
        "C": (0.077 - 0.129 * b + 0.061 * b**2 - 0.0003 * g) * g ** (1.565 + 1.874 * b - 1.028 * b**2),
        "D": (0.208 - 0.387 * b + 0.209 * b**2) * g ** (0.925 + 2.398 * b - 1.881 * b**2),
    }
    return {line: factor * tau**0.75 for line, factor in lines.items()}


def in_plane(beta: float, two_gamma: float, tau: float) -> dict[str, float]:
    b, g = beta, two_gamma
    lines = {
        "B": (-0.011 + 0.085 * b - 0.073 * b**2) * g ** (1.722 + 1.151 * b - 0.697 * b**2),
        "C": (0.952 - 3.062 * b + 2.382 * b**2 + 0.0228 * g) * g ** (-0.690 + 5.817 * b - 4.685 * b**2),
        "D": (-0.054 + 0.332 * b - 0.258 * b**2) * g ** (2.084 - 1.062 * b + 0.527 * b**2),
    }
    return {line: factor * tau**0.75 for line, factor in lines.items()}


def broken_limits(beta: float, two_gamma: float, tau: float) -> Iterator[str]:
    yield from outside("β", beta, 0.35, 1.0)
    yield from outside("2γ", two_gamma, 12.5, 25)
    yield from outside("τ", tau, 0.25, 1.0)
