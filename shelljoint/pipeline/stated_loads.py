"""A load that states its unit cannot have a mistake in units, so the check questions only the other loads."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import TypeVar

from shelljoint.casefiles.stated_units import may_group_thousands
from shelljoint.design.slips import UnitQuestion
from shelljoint.model.checks import CheckReport
from shelljoint.model.notices import Notice

Line = TypeVar("Line", bound=str)


def believing(report: CheckReport, stated: Mapping[str, str]) -> CheckReport:
    """Return the report without the questions that `stated`, the loads as they were written, answers."""
    # Two questions about one load may end up with the same text, which is then kept once.
    warnings = dict.fromkeys(_still_open(report.warnings, stated))
    notes = dict.fromkeys(_still_open(report.notes, stated))
    return replace(report, notes=tuple(notes), warnings=tuple(warnings))


def _still_open(lines: Iterable[Line], stated: Mapping[str, str]) -> Iterator[Line | Notice]:
    for line in lines:
        if not isinstance(line, UnitQuestion) or line.key not in stated:
            yield line
        elif line.by_a_thousand and may_group_thousands(text := stated[line.key]):
            yield UnitQuestion.about(
                line.key,
                f"{line.key} is only {text}, with its separator read as a decimal mark. If it groups thousands, write "
                f"{text.replace('.', '', 1)}; if not, write more or fewer than three decimals.",
            )
