"""Which of an export's results are design combinations."""

from collections.abc import Sequence
from typing import NamedTuple

from shelljoint.model.errors import InputError
from shelljoint.model.notices import Notice
from shelljoint.model.params import suggestion
from shelljoint.trusses.frame import listed

_AN_ENVELOPE = "the forces of an envelope do not act together"


class Choice(NamedTuple):
    rows: list[int]
    notes: tuple[str, ...] = ()
    warnings: tuple[Notice, ...] = ()


def design_rows(
    source: str, names: Sequence[str], is_combined: Sequence[bool], is_envelope: Sequence[bool], wanted: Sequence[str]
) -> Choice:
    """Return the rows of the `wanted` results. By default those are the combinations, or else the load cases."""
    known = list(dict.fromkeys(names))
    envelopes = {name for name, is_one in zip(names, is_envelope, strict=True) if is_one}
    combined = {name for name, is_one in zip(names, is_combined, strict=True) if is_one}
    for name in wanted:
        if name not in known:
            raise InputError(f'combinations: {source} has no "{name}"; {suggestion(name, known[:40])}')
        if name in envelopes:
            raise InputError(f'combinations: "{name}" is an envelope, and {_AN_ENVELOPE}')
    chosen = set(wanted) or (combined or set(known)) - envelopes
    if not chosen:
        raise InputError(f"{source}: it has only envelopes, and {_AN_ENVELOPE}; export the combinations themselves")
    rows = [row for row, name in enumerate(names) if name in chosen]
    others = [name for name in known if name not in chosen and (wanted or name not in envelopes)]
    notes = (f"These results are not checked: {listed(others)}.",) if others else ()
    if wanted:
        return Choice(rows, notes)
    doubts = []
    if envelopes:
        doubts.append(f"Left out, since {_AN_ENVELOPE}: {listed(sorted(envelopes))}.")
    if not combined:
        doubts.append("The export has load cases and no combination, so its forces may lack their factors.")
    advice = "List the results to be checked under `combinations` to confirm them."
    warnings = tuple(Notice(f"{doubt} {advice}", code="not-a-combination", severity="doubt") for doubt in doubts)
    return Choice(rows, notes, warnings)
