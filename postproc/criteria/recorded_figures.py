"""The figures that warnings quote. They come from the validation's record, so that they cannot go out of date."""

import json
from importlib.resources import files

from shelljoint.model.notices import Notice

TESTS_FILE = "against-tests"  # in cases/validation; `make pages` writes it
STIFFNESS_OF = "{}: stiffness"  # a family's other entry in it


def recorded_values(name: str) -> dict[str, dict[str, float]]:
    """Return one of the record's files: a suite's values by point, or TESTS_FILE's by family."""
    return json.loads((files("shelljoint.cases") / "validation" / f"{name}.json").read_text("utf-8"))


def against_tests(quantity: str, family: str) -> Notice:
    found = recorded_values(TESTS_FILE)[family]
    return Notice(
        f"{quantity} can err on the unsafe side. On average it is {found['mean']:.2f} times the load of "
        f"{found['count']} tests, and at worst {found['worst']:.2f} times.",
        code="unsafe-against-tests",
        severity="doubt",
        quantities=[quantity],
    )


def stiffness_range(stiffness: float, family: str) -> tuple[float, Notice]:
    """Return a rotational stiffness divided by the largest ratio of model to test, and a warning of that range."""
    found = recorded_values(TESTS_FILE)[STIFFNESS_OF.format(family)]
    lowest = stiffness / found["worst"]
    text = (
        f"The real stiffness may be from {lowest:.0f} to {stiffness:.0f} kN·m/rad, and stiffness_class follows the "
        f"lower end. The model is {found['mean']:.1f} times as stiff as {found['count']} tested joints, and at worst "
        f"{found['worst']:.1f} times."
    )
    names = ["initial_stiffness_kNm_per_rad", "secant_stiffness_kNm_per_rad"]
    return lowest, Notice(text, code="stiffer-than-tests", severity="doubt", quantities=names)


def evidence_from_tests(family: str) -> str:
    """Return a clause on how many tests of a family's strength the model has been compared with."""
    if not (found := recorded_values(TESTS_FILE).get(family)):
        return "too few tests of this kind of joint have been compared with the model to give a mean and a scatter."
    tests = f"{found['count']} tests" if found["count"] > 1 else "a single test"
    return (
        f"the model has been compared with {tests} of such a joint's strength, at {found['mean']:.2f} times its load."
    )
