"""The verdict of a run: the worst of what the model and the code say, with the reason."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from shelljoint.model.options.fatigue import HOT_SPOT_STRESS
from shelljoint.model.verdicts import ACCEPTED, VERDICTS, VERIFIED_FACTOR, Verdict, worst
from shelljoint.postproc.report.answer import answer_name, sorted_warnings
from shelljoint.postproc.report.fracture import passed_fracture
from shelljoint.postproc.report.labels import number, split_unit, utilisation_text
from shelljoint.postproc.report.utilisations import BY_CODE, BY_MODEL, Utilisation, utilisations_of

VERDICT_FINDINGS = ("verdict", "verdict_reason")
_TITLES: dict[Verdict, str] = {
    "fails": "FAILS",
    "no-answer": "NO ANSWER",
    "outside-validity": "NOT VERIFIED",
    "questioned": "NOT VERIFIED",
    "passes": "PASSES",
    "no-load": "NO DESIGN LOAD",
}
_OF_POINTS: dict[Verdict, str] = {
    "fails": "A utilisation exceeds 1",
    "no-answer": "There is no answer",
    "outside-validity": "The case is outside the code's range of validity",
    "questioned": "The input or the answer is questioned",
    "passes": "No utilisation exceeds 1",
    "no-load": "There is neither a pass nor a failure",
}
_MOST_NAMED = 6


@dataclass(frozen=True)
class Headline:
    """What a reader sees first and last."""

    verdict: Verdict
    reason: str  # one sentence
    caution: str = ""  # of a fracture that is not the reason, or of the warnings that a pass leaves to be read

    @property
    def title(self) -> str:
        return _TITLES[self.verdict]

    @property
    def findings(self) -> dict[str, str]:
        return dict(zip(VERDICT_FINDINGS, (self.verdict, self.reason), strict=True))

    def __str__(self) -> str:
        return f"{self.title}. {self.reason} {self.caution}".strip()


def known_verdict(word: str) -> Verdict:
    """Return the verdict that a stored word names.

    Raises:
        ValueError: it names none.
    """
    if verdict := next((known for known in VERDICTS if known == word), None):
        return verdict
    raise ValueError(f'"{word}" is not a verdict; choose from {", ".join(VERDICTS)}')


def headline_of(result: Mapping[str, Any]) -> Headline:
    """Judge the contents of result.json. It reads no stored verdict, since earlier releases stored none."""
    if result.get("verification"):
        return _headline_of_verification(result)
    quantities, design = result["quantities"], result.get("design") or {}
    answer = answer_name(quantities, result["kind"])
    used = utilisations_of(quantities, design, answer)
    if HOT_SPOT_STRESS in quantities:
        return _headline_of_fatigue(result, used)
    fracture = passed.warning if (passed := passed_fracture(quantities, design)) else ""
    found: list[tuple[Verdict, str]] = [
        *_failures(used, quantities, answer),
        *_doubts_of_the_run(result["status"], quantities, answer, fracture),
        *_doubts_of_the_code(design, used),
        _if_nothing_is_wrong(used),
    ]
    verdict, reason = min(found, key=lambda pair: VERDICTS.index(pair[0]))
    if verdict == "passes":
        return Headline(verdict, reason, _warnings_to_read(result))
    return Headline(verdict, reason, fracture if fracture != reason else "")


def _headline_of_fatigue(result: Mapping[str, Any], used: Sequence[Utilisation]) -> Headline:
    if not used:
        return Headline("no-load", "The case gives no cycles, so its hot spots are neither a pass nor a failure.")
    damage, where = number(result["quantities"]["fatigue_damage"], 3), result["findings"]["governing_part"]
    found = f"The fatigue damage is {damage} in {where}"
    if used[0].is_exceeded:
        return Headline("fails", f"{found}, which exceeds its limit.")
    bearing, _ = sorted_warnings(result["warnings"], result["quantities"], result["kind"])
    if any(notice.severity == "doubt" for notice in bearing):
        return Headline("questioned", f"{found}, but a warning puts that in doubt.")
    unchecked = "The welds' roots and the static resistance are not checked."
    return Headline("passes", f"{found}, which is within its limit. {unchecked}", _warnings_to_read(result))


def reason_of_check(design: Mapping[str, Any], quantities: Mapping[str, Any]) -> str:
    """Return the sentence that explains the verdict of a closed-form check, which is as `check --json` prints it."""
    used = utilisations_of(quantities, design, None)
    doubts = [reason for _, reason in _doubts_of_the_code(design, used)]
    if not used:
        return " ".join([*doubts, "The case gives no design load."])
    highest = _highest(used)
    figure = f"{utilisation_text(highest.value)}, {f'for {highest.mode}' if highest.mode else highest.source}"
    if design["verdict"] == "fails":
        return " ".join([f"The utilisation is {figure}.", *doubts])
    return " ".join([*doubts, f"No utilisation exceeds 1: the highest is {figure}."])


def _headline_of_verification(result: Mapping[str, Any]) -> Headline:
    checks, factor = result["verification"], result["quantities"][VERIFIED_FACTOR]
    if factor is None:
        return Headline("no-answer", "The solve ended below the design load, before any limit was reached.")
    load_case = result["findings"].get("governing_load_case")
    where = checks["governing"] + f", in load case {load_case}" * any(mode["load_case"] for mode in checks["modes"])
    used = f"The utilisation is {utilisation_text(1 / factor) if factor > 0 else 'infinite'} ({where})."
    verdict = known_verdict(checks["verdict"])
    if verdict == "outside-validity":
        return Headline(verdict, f"The case is outside the code's rules: {_first_of(checks['broken_limits'])}.", used)
    if verdict == "questioned":
        return Headline(verdict, f"{_first_of(checks['warnings'])}.", used)
    return Headline(verdict, used, _warnings_to_read(result) if verdict == "passes" else "")


def _warnings_to_read(result: Mapping[str, Any]) -> str:
    bearing, _ = sorted_warnings(result["warnings"], result["quantities"], result["kind"])
    if len(bearing) > 1:
        return f"Read the {len(bearing)} warnings that affect the model's answer."
    return "Read the warning that affects the model's answer." if bearing else ""


def headline_of_points(points: Sequence[tuple[str, Verdict]]) -> Headline:
    """Return the worst verdict of a sweep's named points."""
    if not points:
        return Headline("no-answer", "There are no points.")
    verdict = worst(verdict for _, verdict in points)
    names = [name for name, own in points if own == verdict]
    if len(names) == len(points):
        where = (
            f"any of the {len(points)} points" if verdict in ("no-answer", *ACCEPTED) else f"all {len(points)} points"
        )
        return Headline(verdict, f"{_OF_POINTS[verdict]} at {where if len(points) > 1 else 'the one point'}.")
    more = f"; and {len(names) - _MOST_NAMED} more" * (len(names) > _MOST_NAMED)
    where = f"{len(names)} of {len(points)} points: {'; '.join(names[:_MOST_NAMED])}{more}"
    return Headline(verdict, f"{_OF_POINTS[verdict]} at {where}.")


def _failures(
    used: Sequence[Utilisation], quantities: Mapping[str, float | None], answer: str | None
) -> Iterator[tuple[Verdict, str]]:
    if answer and quantities[answer] == 0:
        yield "fails", f"The model's {_words(answer)} is zero."
    if any(utilisation.is_exceeded for utilisation in used):
        highest, *others = sorted(used, key=lambda utilisation: -utilisation.value)
        beside = f"; it is {' and '.join(map(str, others))}" if others else ""
        yield "fails", f"The utilisation is {highest.with_mode}{beside}."


def _doubts_of_the_run(
    status: str, quantities: Mapping[str, float | None], answer: str | None, fracture: str
) -> Iterator[tuple[Verdict, str]]:
    if fracture:
        yield "questioned", fracture
    if not answer:
        yield "no-answer", "The run failed before it gave a result."
    elif quantities[answer] is None:
        yield "no-answer", f"The run ended before it reached the {_words(answer)}."
    elif status != "complete":
        yield "questioned", f"The solve ended early, so its {_words(answer)} may not be final."


def _doubts_of_the_code(design: Mapping[str, Any], used: Sequence[Utilisation]) -> Iterator[tuple[Verdict, str]]:
    if used and not design:
        yield "outside-validity", f"The codes do not cover this case; its utilisation is {_highest(used)}."
    if limits := design.get("broken_limits"):
        yield "outside-validity", f"The case is outside the code's range of validity: {_first_of(limits)}."
    if warnings := design.get("warnings"):
        count = f"{len(warnings)} warnings" if len(warnings) > 1 else "a warning"
        yield "questioned", f"The design check questions the input, with {count}."


def _if_nothing_is_wrong(used: Sequence[Utilisation]) -> tuple[Verdict, str]:
    if not used:
        return "no-load", "The case gives none, so the answer is neither a pass nor a failure."
    sources = {utilisation.source for utilisation in used}
    silent = {BY_MODEL: ", and the model gives none", BY_CODE: ", and the code gives none"}
    missing = "".join(words for source, words in silent.items() if source not in sources)
    return "passes", f"No utilisation exceeds 1: the highest is {_highest(used)}{missing}."


def _highest(used: Sequence[Utilisation]) -> Utilisation:
    return max(used, key=lambda utilisation: utilisation.value)


def _first_of(lines: Sequence[str]) -> str:
    return lines[0].removesuffix(".") + (f", and {len(lines) - 1} more" if len(lines) > 1 else "")


def _words(name: str) -> str:
    return split_unit(name)[0].lower()
