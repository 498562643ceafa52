"""A sweep that varies nothing but design actions is a table of load combinations, and one of them governs."""

import math
from collections.abc import Sequence

from shelljoint.model.notices import with_code
from shelljoint.model.verdicts import Verdict, worst
from shelljoint.postproc.report.fracture import PAST_A_FRACTURE
from shelljoint.postproc.report.labels import utilisation_text
from shelljoint.postproc.report.utilisations import BY_CODE, BY_MODEL, IN_MEMBER, Utilisation
from shelljoint.postproc.report.verdict import Headline
from shelljoint.sweeps.points.actions import are_combinations
from shelljoint.sweeps.tables.rows import Row

_SOURCES = {BY_MODEL: BY_MODEL, BY_CODE: "by the design code", IN_MEMBER: IN_MEMBER}
_DOUBTS: dict[Verdict, str] = {
    "outside-validity": "The code's range of validity does not cover {}.",
    "questioned": "A warning questions {}.",
}


def are_listed_combinations(keys: Sequence[str], rows: Sequence[Row], *, named: bool = False) -> bool:
    """Tell whether the rows are separate load combinations, and not a grid of forces."""
    grid_size = math.prod(len({repr(row.keys.get(key)) for row in rows}) for key in keys)
    return are_combinations(keys) and (named or len(rows) < grid_size)


def governing(keys: Sequence[str], rows: Sequence[Row]) -> Row | None:
    """Return the most utilised combination. A row without a result may be worse, so then only a failure is named."""
    highest = _highest(rows) if are_combinations(keys) else None
    return highest if highest and (highest.verdict == "fails" or not _unknown(rows)) else None


def table_headline(keys: Sequence[str], rows: Sequence[Row]) -> Headline | None:
    """Return the worst verdict of all rows, and what governs. There is none unless a row has a design load."""
    has_failed = any(row.status == "failed" for row in rows) and not any(row.status == "complete" for row in rows)
    if not are_combinations(keys) or not (has_failed or _highest(rows)):
        return None
    verdict = worst(row.verdict for row in rows)
    unknown = _unknown(rows)
    highest = _highest(rows)
    if row := governing(keys, rows):
        sentences = [_governs(row, _peak(row))]
        if unknown:
            sentences.append(f"There is no utilisation for {_named(unknown)}, which may be worse.")
    else:
        sentences = [f"The governing combination is not known, since there is no utilisation for {_named(unknown)}."]
        if highest:
            sentences.append(f"The highest of the others is {highest.name}, with {_in_words(_peak(highest).value)}.")
    if verdict in _DOUBTS:
        sentences.insert(0, _DOUBTS[verdict].format(_named([row for row in rows if row.verdict == verdict])))
    past = [row for row in rows if with_code(row.warnings, "past-fracture")]
    return Headline(verdict, " ".join(sentences), f"{PAST_A_FRACTURE}: {_named(past)}." if past else "")


def governing_in_words(keys: Sequence[str], rows: Sequence[Row]) -> list[str]:
    """Return what governs by each source that does not decide the table, and last of all its headline."""
    if (headline := table_headline(keys, rows)) is None:
        return []
    lines = []
    if not _unknown(rows) and (decisive := governing(keys, rows)):
        for source in (source for source in (BY_MODEL, BY_CODE) if source != _peak(decisive).source):
            found = [(row, used) for row in rows for used in row.utilisations if used.source == source]
            if found:
                lines.append(_governs(*max(found, key=lambda pair: pair[1].value)))
    return [*lines, str(headline)]


def _unknown(rows: Sequence[Row]) -> list[Row]:
    return [row for row in rows if row.status != "complete" or row.verdict == "no-answer"]


def _peak(row: Row) -> Utilisation:
    """A row that fails without a utilisation has no resistance in the model."""
    return max(row.utilisations, key=lambda used: used.value, default=Utilisation(math.inf, BY_MODEL))


def _highest(rows: Sequence[Row]) -> Row | None:
    loaded = (row for row in rows if row.utilisations or row.verdict == "fails")
    return max(loaded, key=_severity, default=None)


def _severity(row: Row) -> tuple[bool, float, float]:
    """Rank a row. Rows with the same member force may tie on the highest utilisation, so the sum breaks the tie."""
    return row.verdict == "fails", round(_peak(row).value, 9), sum(used.value for used in row.utilisations)


def _governs(row: Row, used: Utilisation) -> str:
    return f"Governing combination {_SOURCES[used.source]}: {row.name}, with {_in_words(used.value)}."


def _in_words(utilisation: float) -> str:
    return "no resistance left" if math.isinf(utilisation) else f"a utilisation of {utilisation_text(utilisation)}"


def _named(rows: Sequence[Row]) -> str:
    return rows[0].name + f" and {len(rows) - 1} more" * (len(rows) > 1)
