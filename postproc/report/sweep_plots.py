"""The plots of a sweep: its curves overlaid, and each quantity against the varied key."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from shelljoint.model.governing import member_governs
from shelljoint.model.planar.joint_ratios import RATIOS
from shelljoint.model.text import shortened
from shelljoint.postproc.report.labels import axis_label, split_unit
from shelljoint.postproc.report.study_figures import (
    COLOURS,
    MARKERS,
    MEMBER_GOVERNS,
    OUTSIDE_THE_CODE,
    STOPPED_EARLY,
    STYLE,
    Legend,
    Plot,
    plot_files,
)
from shelljoint.postproc.report.sweep_series import Entry, PlotLayout, arrange, evenly

MOST_LINES = 100
MOST_SCATTERED = 500  # points of a sample
_MOST_LABELS = 12
_MOST_TICKS = 30
_MOST_MARKERS = 120  # on one line


def curve_plots(curves: Sequence[tuple[Entry, Mapping[str, Sequence[float]]]], solved: int) -> Iterator[Plot]:
    """Yield one plot for each kind of curve; `solved` counts the points that the curves were picked from."""
    kinds = dict.fromkeys(tuple(columns) for _, columns in curves)
    for x_name, y_name in kinds:
        lines = [(entry, columns) for entry, columns in curves if tuple(columns) == (x_name, y_name)]
        with matplotlib.rc_context(STYLE):
            axes = plot_axes(axis_label(x_name), axis_label(y_name))
            legend = []
            for i, (entry, columns) in enumerate(lines):
                whole = entry.status == "complete"
                (line,) = axes.plot(*columns.values(), "-" if whole else ":", color=_colour(i, len(lines)))
                legend.append((line, entry.name + ("" if whole else " (partial)")))
            ends = [(columns[x_name][-1], columns[y_name][-1], entry) for entry, columns in lines]
            marks = mark_doubtful(axes, ends)
            axes.set_xlim(left=min(axes.dataLim.x0, 0))
            axes.set_ylim(bottom=min(axes.dataLim.y0, 0))
            caption = "The points' curves."
            if len(lines) > _MOST_LABELS:
                caption = (
                    f"The curves of {len(lines)} of the {solved} solved points, from dark to light in their order."
                )
            files = plot_files(axes, evenly(legend, _MOST_LABELS) + marks)
        yield Plot("curves" if len(kinds) == 1 else f"curves-{y_name}", caption, files)


def quantity_plots(
    entries: Sequence[Entry],
    keys: Sequence[str],
    names: Sequence[str],
    beside: Mapping[str, Sequence[str]],
    labels: Mapping[str, str],
    against: str | None = None,
    *,
    scattered: bool = False,
) -> Iterator[Plot]:
    """Yield a plot for each quantity that some point reached, with the design value that stands `beside` it."""
    layout = arrange(entries, keys, against)
    if scattered:
        most = max(MOST_SCATTERED // max(len(layout.series), 1), 2)
        layout = replace(layout, joined=False, series={key: evenly(line, most) for key, line in layout.series.items()})
    names = [name for name in names if name not in RATIOS]  # they describe the joint, and are no results
    reached = [name for name in names if any(entry.quantities.get(name) is not None for entry in entries)]
    designs = {name: next((design for design in beside.get(name, ()) if design in reached), None) for name in reached}
    for name, design in sorted(designs.items(), key=lambda pair: pair[1] is None):
        if name not in designs.values():
            with matplotlib.rc_context(STYLE):
                plot = _quantity_plot(layout, name, design, labels.get(layout.key or "", layout.key or "Point"))
            yield plot
    for name, design in designs.items():
        if design and any(entry.quantities.get(name) is not None and entry.quantities.get(design) for entry in entries):
            with matplotlib.rc_context(STYLE):
                plot = _ratio_plot(layout, name, design, labels.get(layout.key or "", layout.key or "Point"))
            yield plot


def _ratio_plot(layout: PlotLayout, name: str, design: str, x_label: str) -> Plot:
    """Plot a finite-element value over the code's, with a ring round each point that is outside the code's range."""
    axes = plot_axes(_short(x_label), "Finite elements over the code")
    series = evenly(list(layout.series.items()), MOST_LINES)
    places, legend, points = _places(layout, series), [], []
    for i, (label, line) in enumerate(series):
        xs, entries = [places.get(x, x) for x, _ in line], [entry for _, entry in line]
        pairs = zip(_values(entries, name), _values(entries, design), strict=True)
        ratios = [value / code if code else math.nan for value, code in pairs]
        (drawn,) = axes.plot(xs, ratios, linestyle="-" if layout.joined else "", **_style(i, len(series), len(xs)))
        legend += [(drawn, label)] if len(series) > 1 else []
        points += [(x, y, entry) for x, y, entry in zip(xs, ratios, entries, strict=True) if not math.isnan(y)]
    legend = evenly(legend, _MOST_LABELS)
    legend += OUTSIDE_THE_CODE.draw(axes, [(x, y) for x, y, entry in points if entry.is_outside_validity], size=11)
    legend += mark_doubtful(axes, points)
    axes.axhline(1, color="#555555", linewidth=1)
    _scale(axes, layout, places)
    caption = f"{split_unit(name)[0]} over the code's value. Below 1, the code gives more than the model."
    return Plot(f"{name}-over-design", caption, plot_files(axes, legend), name)


def mark_doubtful(axes: Axes, points: Sequence[tuple[Any, float, Entry]]) -> Legend:
    """Mark the points that stopped early, and those where a member failed before the joint."""
    shown = [(x, y, entry) for x, y, entry in points if not math.isnan(y)]
    return [
        *STOPPED_EARLY.draw(axes, [(x, y) for x, y, entry in shown if entry.status == "partial"]),
        *MEMBER_GOVERNS.draw(axes, [(x, y) for x, y, entry in shown if member_governs(entry.findings)]),
    ]


def _places(layout: PlotLayout, series: Sequence[tuple[str, Sequence[tuple[Any, Entry]]]]) -> dict[Any, int]:
    """Return where each value that is not a number stands on the x-axis."""
    ticks = {} if layout.numeric else dict.fromkeys(x for _, line in series for x, _ in line)
    return {x: i for i, x in enumerate(ticks)}


def _style(index: int, count: int, points: int) -> dict[str, Any]:
    size = 2 if points > _MOST_MARKERS else 5
    return {"color": _colour(index, count), "marker": MARKERS[index % len(MARKERS)], "markersize": size}


def _quantity_plot(layout: PlotLayout, name: str, design: str | None, x_label: str) -> Plot:
    axes = plot_axes(_short(x_label), axis_label(name))
    series = evenly(list(layout.series.items()), MOST_LINES)
    places, legend = _places(layout, series), []
    points: list[tuple[Any, float, Entry]] = []
    for i, (label, line) in enumerate(series):
        xs, entries = [places.get(x, x) for x, _ in line], [entry for _, entry in line]
        style = _style(i, len(series), len(xs))
        (drawn,) = axes.plot(xs, _values(entries, name), linestyle="-" if layout.joined else "", **style)
        legend.append((drawn, label or "finite elements"))
        if design:
            dashes = "--" if layout.joined else ""
            axes.plot(xs, _values(entries, design), linestyle=dashes, linewidth=1, markerfacecolor="none", **style)
        points += zip(xs, _values(entries, name), entries, strict=True)
    legend = evenly(legend, _MOST_LABELS) if design or len(series) > 1 else []
    if design:
        grey = COLOURS[0] if len(series) == 1 else "#555555"
        sample = Line2D([], [], color=grey, linestyle="--" if layout.joined else "", marker="o", markerfacecolor="none")
        legend.append((sample, split_unit(design)[0].lower()))
    if not name.startswith("design_"):
        legend += mark_doubtful(axes, points)
    _scale(axes, layout, places)
    caption = f"{split_unit(name)[0]} " + (f"against {layout.key}." if layout.key else "of each point.")
    if len(series) < len(layout.series):
        caption += f" It shows {len(series)} of {len(layout.series)} series."
    return Plot(name, caption, plot_files(axes, legend), name)


def _scale(axes: Axes, layout: PlotLayout, places: Mapping[str, int]) -> None:
    if axes.dataLim.y0 >= 0 and axes.dataLim.y1 > 0:
        axes.set_ylim(0, 1.08 * axes.dataLim.y1)
    if not layout.numeric:
        shown = evenly(list(places), _MOST_TICKS)
        slant: dict[str, Any] = {"rotation": 40, "ha": "right"} if sum(map(len, shown)) > 40 else {}
        axes.set_xticks([places[x] for x in shown], [_short(x, 30) for x in shown], **slant)
        axes.set_xlim(-0.5, len(places) - 0.5)
    elif all(float(x).is_integer() for line in layout.series.values() for x, _ in line):
        axes.locator_params("x", integer=True)


def _values(entries: Sequence[Entry], name: str) -> list[float]:
    """A point without the value breaks the line, so that nothing is drawn through it."""
    return [math.nan if (value := entry.quantities.get(name)) is None else value for entry in entries]


def plot_axes(x_label: str, y_label: str) -> Axes:
    axes = Figure(figsize=(5.2, 3.6)).add_axes((0.1, 0.1, 0.88, 0.88))
    axes.set(xlabel=x_label, ylabel=y_label, axisbelow=True)
    axes.grid(alpha=0.3)
    return axes


def _colour(index: int, count: int) -> Any:
    return COLOURS[index] if count <= len(COLOURS) else matplotlib.colormaps["viridis"](0.9 * index / (count - 1))


def _short(text: str, most: int = 60) -> str:
    return shortened(text, most)
