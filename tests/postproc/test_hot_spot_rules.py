import numpy as np
import pytest

from shelljoint.model.sections.tube_properties import HollowSection
from shelljoint.postproc.criteria.hot_spots.rules import Site, distances, hot_spot_stress, weights

CHORD, BRACE, SQUARE = (
    HollowSection(600, 600, 20, True),
    HollowSection(400, 400, 8, True),
    HollowSection(99, 99, 8, False),
)


@pytest.mark.parametrize(
    ("points", "printed"),
    [((0.4, 1.0), (1.67, -0.67)), ((0.4, 0.9, 1.4), (2.52, -2.24, 0.72)), ((0.5, 1.5), (1.5, -0.5))],
)
def test_weights_are_those_that_iiw_prints(points, printed):
    assert weights(7 * np.array([points]))[0] == pytest.approx(printed, abs=0.005)


def test_points_between_tubes():
    on_the_chord = Site(np.array([20.0, 20.0]), BRACE, CHORD, False, crown_share=np.array([0.0, 1.0]))
    on_the_brace = Site(np.array([8.0]), BRACE, CHORD, True, np.ones(1))
    crown = 0.4 * (300 * 20 * 200 * 8) ** 0.25
    assert distances("cidect", on_the_chord) == pytest.approx(np.array([[8, 27], [8, crown]]))
    assert distances("dnv", on_the_chord) == pytest.approx(np.array([[8, 26.18], [8, crown]]), abs=0.01)
    assert distances("cidect", on_the_brace)[0] == pytest.approx([4, 26])
    assert distances("cidect", Site(np.array([8.0]), SQUARE, SQUARE, True, np.ones(1)))[0] == pytest.approx([4, 8, 12])


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(("turn", "by_iiw"), [(0, 100), (45, 100), (59, 100), (61, 23.5), (90, 0)])
def test_each_rule_reads_its_own_stress_of_an_oblique_one(turn, by_iiw, sign):
    c, s = np.cos(np.radians(turn)), np.sin(np.radians(turn))
    components = sign * 100 * np.array([c * c, s * s, c * s])
    found = [sign * hot_spot_stress(rule, components) for rule in ("cidect", "iiw-linear", "dnv")]
    assert found == pytest.approx([100 * c * c, by_iiw, 100], abs=0.01)
