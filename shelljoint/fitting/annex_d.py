"""The statistical determination of a resistance model by EN 1990:2002, Annex D, clauses D8.2 and D8.3."""

import math
from collections.abc import Mapping

import numpy as np

from shelljoint.model.fe import Floats

# Tables D1 and D2, for a coefficient of variation that is not known beforehand, by the number of tests.
K_N = {3: 3.37, 4: 2.63, 5: 2.33, 6: 2.18, 8: 2.00, 10: 1.92, 20: 1.76, 30: 1.73, math.inf: 1.64}
K_DN = {4: 11.40, 5: 7.85, 6: 6.36, 8: 5.07, 10: 4.51, 20: 3.64, 30: 3.44, math.inf: 3.04}
FEWEST_TESTS = 4
_MANY_TESTS = 100


def fractile_factor(table: Mapping[float, float], n: int) -> float:
    """Interpolate a table in 1 / n. From 100 tests on, the standard neglects the statistical uncertainty."""
    if n >= _MANY_TESTS:
        return table[math.inf]
    return float(np.interp(-1 / n, [-1 / tests for tests in table], list(table.values())))


def evaluate(
    r_e: Floats, r_t: Floats, fitted: int = 0, V_rt: float = 0.0, bias: float = 1.0
) -> dict[str, float] | None:
    """Return each step's value by the standard's symbol, or None if there are too few tests.

    Args:
        r_e, r_t: the experimental and the theoretical resistances.
        fitted: the number of coefficients that were fitted to these very tests.
        V_rt: the coefficient of variation that the basic variables give the resistance.
        bias: the resistance with the mean values of the basic variables, over that with their nominal values.
    """
    # The standard allows for one fitted value, b. Each further coefficient removes one degree of freedom.
    n = len(r_e) - max(fitted - 1, 0)
    if n < FEWEST_TESTS:
        return None
    b = float(r_e @ r_t / (r_t @ r_t))
    Delta = np.log(r_e / (b * r_t))
    s_Delta_squared = float(np.sum((Delta - Delta.mean()) ** 2) / (n - 1))
    V_delta = math.sqrt(math.expm1(s_Delta_squared))
    V_r = math.hypot(V_delta, V_rt)
    Q_delta, Q_rt, Q = (math.sqrt(math.log1p(V**2)) for V in (V_delta, V_rt, V_r))
    alpha_delta, alpha_rt = (Q_delta / Q, Q_rt / Q) if Q else (1.0, 0.0)

    def resistance(table: Mapping[float, float]) -> float:
        exponent = table[math.inf] * alpha_rt * Q_rt + fractile_factor(table, n) * alpha_delta * Q_delta + Q**2 / 2
        return b * bias * math.exp(-exponent)

    r_k, r_d = resistance(K_N), resistance(K_DN)
    return {
        "n": n,
        "b": b,
        "mean_Delta": float(Delta.mean()),
        "V_delta": V_delta,
        "V_rt": V_rt,
        "V_r": V_r,
        "bias": bias,
        "k_n": fractile_factor(K_N, n),
        "k_dn": fractile_factor(K_DN, n),
        "r_k": r_k,
        "r_d": r_d,
        "r_k_over_r_d": r_k / r_d,
    }
