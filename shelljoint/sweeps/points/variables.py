"""Warns of a study's variables that change nothing, or that differ from the joint's ratio of the same name."""

from collections.abc import Collection, Iterator, Sequence

from shelljoint.model.errors import InputError
from shelljoint.model.planar.joint_ratios import RATIOS
from shelljoint.sweeps.plan import Point
from shelljoint.sweeps.points.formulas import names_in
from shelljoint.sweeps.points.study import SAMPLE_KEY, Study

_ROUNDING = 0.011  # of a ratio, or of 1 if it is less: a paper's table gives two decimals


def idle_variables(study: Study, variables: Collection[str]) -> list[str]:
    """Return a notice on those that are varied but reach no key of the case.

    Raises:
        InputError: they would make points whose cases are all the same, or one of them is sampled for nothing.
    """
    used = _reaching_the_case(study, variables)
    labels = []
    for axis in study.axes:
        keys = dict.fromkeys(key for choice in axis for key in choice.keys if key != SAMPLE_KEY)
        idle = [key for key in keys if key in variables and key not in used]
        wasted = [key for key in idle if key in study.sampled and key not in study.mentioned]
        if wasted or (idle and len(idle) == len(keys) and len(axis) > 1):
            raise InputError(
                f"{(wasted or idle)[0]}: it is varied, but no key of the case depends on it; use it under [set], as "
                'in brace1.diameter = "= beta * chord.diameter"'
            )
        labels += idle
    return [f"No key of the case depends on {', '.join(labels)}, which the table only carries."] if labels else []


def _reaching_the_case(study: Study, variables: Collection[str]) -> set[str]:
    expressions = study.expressions
    used = names_in((key, value) for key, value in expressions if key not in variables)
    while more := names_in((key, value) for key, value in expressions if key in used) - used:
        used |= more
    return used


def differing_ratios(points: Sequence[Point], names: Sequence[str]) -> Iterator[str]:
    """Yield a notice for each variable that is named as one of the joint's ratios, but has other values."""
    for name in names:
        pairs = ((point, point.keys.get(name), point.quantities.get(name)) for point in points)
        for point, own, joints in pairs:
            if isinstance(own, int | float) and joints is not None and abs(own - joints) > _ROUNDING * max(own, 1):
                yield (
                    f"The study's {name} is not the joint's {RATIOS[name]}: at {point.name} they are {own:.4g} and "
                    f"{joints:.4g}. The joint's is in the column joint_{name}."
                )
                break
