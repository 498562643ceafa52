"""The text of validation.md."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from shelljoint.sweeps.tables.rows import Row
from shelljoint.validation import evidence
from shelljoint.validation.comparisons import COLUMNS, Comparison, compare
from shelljoint.validation.movements import TOLERANCE, movements
from shelljoint.validation.suites import Solving, Suite

_HEADLINES = ("Strength", "Stiffness")

_KEY = """\
Each ratio is our finite-element value over the reference, so one above 1 is too strong or too stiff, and is called \
unsafe. The scatter is the coefficient of variation. **Only physical tests compare with real steel.** Rows in italics \
are not predictions, since the model was set up with the reference in view."""

_COUNTING = """\
The counts are of comparisons. Outside the rows in italics, each has the model that a user gets by default. Our own \
solids share the solver, the supports and the criteria with the shells, so they check the shells' simplifications and \
nothing else. A design code is no evidence, since it is meant to lie below the truth; its rows give both extremes.

In the plots, each dot is one comparison, and is hollow if it is not a prediction. The bar is the mean, and the unsafe \
side is shaded. [The suites](#the-suites) list every comparison. They also have those that are not summed up: trends, \
changed assumptions, the solver's tolerances and the closed forms' own accuracy."""

_REPEATING = f"""\
`shelljoint validate` solves the points that its folder does not hold yet, and writes this page for your machine. Name \
suites to run only those. It exits with 1 if a miss is not a known one, or if any value is more than \
{100 * TOLERANCE:g} % from the one recorded in `cases/validation/NAME.json`."""

_BASES = """\
A pass says only that a ratio is within the tolerance beside it. A row with no tolerance is reported however far off \
it is, and misses only if its run gave no value. So judge by the summary, and not by the number of passes.

| Basis | Meaning |
|---|---|
| prediction | No input was chosen with this value in view |
| replica | The source's own modelling choices are copied, so this checks the pipeline and not its defaults |
| calibration | An input was fitted or chosen with data of this kind in view, so agreement proves nothing |
| convergence | The model against itself, with a finer mesh or tighter controls |
| sensitivity | One assumption changed |"""


@dataclass(frozen=True)
class SolvedSuite:
    suite: Suite
    rows: Mapping[str, Row]
    solving: Solving
    captions: Mapping[str, str] = field(default_factory=dict)  # of its own plots, by file name

    @property
    def comparisons(self) -> list[Comparison]:
        return [found for check in self.suite.checks for found in compare(check, self.rows)]


@dataclass(frozen=True)
class Page:
    suites: Mapping[str, SolvedSuite]

    @property
    def families(self) -> dict[str, evidence.Family]:
        """Each family's evidence, by the name of its plot's file."""
        found = evidence.families(
            {name: solved.suite for name, solved in self.suites.items()},
            {name: solved.comparisons for name, solved in self.suites.items()},
        )
        return {f"evidence-{re.sub(r'[^a-z0-9]+', '-', family.name.lower())}.png": family for family in found}

    def summary(self) -> str:
        """Return the README's table, which has only the predictions of physical tests."""
        lines = [[family.name, *map(family.headline, _HEADLINES)] for family in self.families.values()]
        return _table(["Family", *_HEADLINES], lines)

    def text(self) -> str:
        blocks = ["# Validation", "## The evidence", _KEY, _COUNTING]
        for file, family in self.families.items():
            blocks += [f"### {family.name}", _table(evidence.COLUMNS, family.lines()), family.caution]
            blocks.append(f"![{family.name}: ours over the reference]({file})")
        header = ["Suite", "Name", "Points", "Misses", "Solving (min)", "Solved with"]
        totals = [_totals(name, solved) for name, solved in self.suites.items()]
        blocks += ["## The suites", _REPEATING, _table(header, totals), _BASES]
        for solved in self.suites.values():
            blocks += _section(solved)
        return "\n\n".join(filter(None, blocks)) + "\n"


def _totals(name: str, solved: SolvedSuite) -> list[str]:
    verdicts = Counter(found.verdict for found in solved.comparisons)
    misses = f"{verdicts['MISS']} of {verdicts['MISS'] + verdicts['pass']}; {verdicts['reported']} with no tolerance"
    minutes = "" if solved.solving.minutes is None else f"{solved.solving.minutes:.0f}"
    versions = ", ".join(f"{program} {number}" for program, number in solved.solving.versions.items())
    return [solved.suite.title, f"`{name}`", str(len(solved.rows)), misses, minutes, versions or "Not recorded"]


def _section(solved: SolvedSuite) -> Iterator[str]:
    suite, rows = solved.suite, solved.rows
    yield from (f"## {suite.title}", suite.about)
    yield from (f"![{caption.partition('. ')[0]}]({file})\n\n{caption}" for file, caption in solved.captions.items())
    for check in suite.checks:
        yield f"### {check.title}"
        yield f"{check.basis.capitalize()}." + (f" Reference: {check.source}." if check.source else "")
        yield _table([column.capitalize() for column in COLUMNS], [found.cells() for found in compare(check, rows)])
        if check.note:
            yield check.note
    yield from (f"**{row.name} is {row.status}.** {row.reason}" for row in rows.values() if row.status != "complete")
    yield from (f"**Moved.** {movement}" for movement in movements(suite, rows))


def _table(header: list[str], lines: list[list[str]]) -> str:
    rows = [header, ["---"] * len(header), *lines]
    return "\n".join("| " + " | ".join(cells).replace("MISS", "**MISS**") + " |" for cells in rows)
