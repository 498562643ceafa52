"""The signs of the axial forces at a node of a truss, welded or on a gusset. Tension is positive."""

from collections.abc import Iterable, Iterator, Mapping

from shelljoint.model.notices import Notice
from shelljoint.model.planar.description import BraceMember
from shelljoint.model.planar.frame_members import LoadedBrace


def sign(value: float) -> int:
    return (value > 0) - (value < 0)


def force_senses(chord: tuple[float, float], braces: Mapping[str, float]) -> Iterator[str]:
    """Say the signs in words, since no check can tell that a case has the other convention."""
    left, right = chord
    forces = {"the chord": left}
    if sign(left) != sign(right):
        forces = {"the chord's left side": left, "the chord's right side": right}
    forces |= braces
    for sense, words in ((-1, "In compression"), (1, "In tension"), (0, "Without an axial force")):
        if names := [name for name, force in forces.items() if sign(force) == sense]:
            yield f"{words}: {', '.join(names)}."


def is_mirrored(N_left: float, N_right: float, braces: Iterable[BraceMember | LoadedBrace]) -> bool:
    """Tell whether the chord's forces balance the braces' only once its sides are exchanged."""
    first, *others = (brace.force * brace.cos for brace in braces)
    brought = first - sum(others)
    return (N_right - N_left) * brought < 0 and abs(N_right - N_left + brought) < 0.5 * abs(brought)


def sign_question(whose: str, used: float) -> Notice:
    return Notice(
        "The forces balance only if the chord's sides are exchanged, since brace1 leans to the left. They also "
        f"balance with the signs of {whose} reversed, and the utilisation is then {used:.3f}. If the signs are "
        "right, exchange the chord's left and right.",
        code="ambiguous-forces",
        severity="doubt",
    )
