"""Sums up the comparisons of each family of joints, and keeps each kind of evidence apart."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from statistics import fmean, stdev

from shelljoint.validation.comparisons import MEAN, Comparison
from shelljoint.validation.suites import Evidence, Suite

# From the strongest evidence to the weakest.
_REFERENCES: dict[Evidence, str] = {
    "test": "Physical tests",
    "model": "Independent models",
    "solids": "Our own solids, same solver",
    "code": "Design codes",
    "mesh": "Our own finer mesh",
}
_NOT_PREDICTED = {"calibration": "calibrated", "replica": "their assumptions copied"}
_STRESS = "1 / hot-spot stress"
_MEASURES = ("Strength", "Buckling", "Stiffness", _STRESS, "All")
COLUMNS = ["Compared with", "Quantity", "Count", "Mean ratio", "Scatter", "Worst unsafe case"]


@dataclass(frozen=True)
class Group:
    """The comparisons of one measure with one kind of reference. A ratio above 1 is stronger or stiffer."""

    evidence: Evidence
    qualifier: str  # why these are not predictions, if they are not
    measure: str
    ratios: list[tuple[float, str]] = field(default_factory=list)  # each with its point
    unsolved: list[str] = field(default_factory=list)  # the points that gave no value

    @property
    def label(self) -> str:
        return _REFERENCES[self.evidence] + (f", {self.qualifier}" if self.qualifier else "")

    @property
    def mean(self) -> float:
        return fmean(ratio for ratio, _ in self.ratios)

    def cells(self) -> list[str]:
        """Return the text under each of COLUMNS."""
        label = f"*{self.label}*" if self.qualifier else self.label
        count = str(len(self.ratios)) + (f", and **{len(self.unsolved)} with no value**" if self.unsolved else "")
        if not self.ratios:
            return [label, self.measure, count, "", "", ""]
        scatter = stdev(ratio for ratio, _ in self.ratios) / self.mean if len(self.ratios) > 1 else None
        scatter_text = "" if scatter is None else f"{100 * scatter:.0f} %"
        return [label, self.measure, count, f"{self.mean:.2f}", scatter_text, self._worst()]

    def _worst(self) -> str:
        (low, low_point), (high, high_point) = min(self.ratios), max(self.ratios)
        if self.evidence == "code":  # it is not known which of the two is right
            return f"{low:.2f} `{low_point}` to {high:.2f} `{high_point}`"
        if high <= 1:
            return "None"
        return f"**{high:.2f}** `{high_point}`" if self.evidence in ("test", "model") else f"{high:.2f} `{high_point}`"


@dataclass(frozen=True)
class Family:
    name: str
    caution: str
    groups: list[Group]

    def lines(self) -> list[list[str]]:
        """Return the rows of its table. A lack of tests gets a row too."""
        lines = [group.cells() for group in self.groups]
        is_tested = any(group.evidence == "test" for group in self.groups)
        return lines if is_tested else [[_REFERENCES["test"], "", "**0**", "", "", ""], *lines]

    def headline(self, measure: str) -> str:
        """Return the mean and the highest ratio to the physical tests of one measure, with their count."""
        tested = [group for group in self.groups if group.evidence == "test" and group.measure == measure]
        predicted = next((group for group in tested if not group.qualifier), None)
        if predicted is None or not predicted.ratios:
            return "Calibrated" if any(group.qualifier for group in tested) else "Untested"
        highest, _ = max(predicted.ratios)
        return f"{predicted.mean:.2f}/{highest:.2f} ({len(predicted.ratios)})"


def families(suites: Mapping[str, Suite], comparisons: Mapping[str, list[Comparison]]) -> list[Family]:
    """Return the evidence for each family, from each suite's comparisons."""
    members: dict[str, list[str]] = {}
    for name, suite in suites.items():
        members.setdefault(suite.family or suite.title, []).append(name)
    return [
        Family(
            family,
            " ".join(suites[name].caution for name in names if suites[name].caution),
            _groups([comparison for name in names for comparison in comparisons[name]]),
        )
        for family, names in members.items()
    ]


def _groups(comparisons: list[Comparison]) -> list[Group]:
    groups: dict[tuple[Evidence, str, str], Group] = {}
    counted: set[tuple[float | None, float | None]] = set()
    for found in comparisons:
        evidence, point = found.check.evidence, found.point.partition(" / ")[0]
        if evidence == "none" or point == MEAN or point in found.check.uncounted:
            continue
        if (found.ours, found.reference) in counted:  # one joint, or one load, under two names
            continue
        measure = "All" if evidence == "mesh" else _measure(found.quantity)
        key = evidence, _NOT_PREDICTED.get(found.check.basis, ""), measure
        group = groups.setdefault(key, Group(*key))
        if not found.ratio:
            group.unsolved.append(point)
            continue
        counted.add((found.ours, found.reference))
        is_inverse = "flexibility" in found.quantity or _measure(found.quantity) == _STRESS
        group.ratios.append((1 / found.ratio if is_inverse else found.ratio, point))
    return sorted(groups.values(), key=_place)


def _measure(quantity: str) -> str:
    if quantity.startswith(("scf_", "hot_spot_")):
        return _STRESS
    if "stiffness" in quantity or "flexibility" in quantity:
        return "Stiffness"
    return "Buckling" if quantity.startswith("buckling") else "Strength"


def _place(group: Group) -> tuple[int, str, int]:
    return list(_REFERENCES).index(group.evidence), group.qualifier, _MEASURES.index(group.measure)
