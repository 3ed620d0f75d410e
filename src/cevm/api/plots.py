"""The panels of `result.plot()`."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from cevm.api.event_sample import EventSample
from cevm.arrays import Array

# A panel draws itself on the axes that it is given.
Panel = Callable[[Any], None]

_COLUMNS, _MOST_BARS, _N_DOTS, _LONGEST_LABEL = 3, 10, 400, 24
# An axis is logarithmic if its values are positive, and span this ratio.
_WIDE_RANGE = 1e3
# A name is the user's text, so a dollar sign in it starts no formula.
_AS_TEXT = {"parse_math": False, "usetex": False}


def _levels(axes: Any, result: Any) -> None:
    heights = [level.log_probability / math.log(10) for level in result.history]
    axes.plot([level.level for level in result.history], heights, "o-")
    axes.set(title="Levels", xlabel="level", ylabel=r"$\log_{10}$ probability")


def _convergence(axes: Any, result: Any) -> None:
    counts, log_means, errors = np.array(result.trace).T
    ratios = np.exp(log_means - log_means[-1])
    axes.fill_between(
        counts, ratios * (1 - 1.96 * errors), ratios * (1 + 1.96 * errors), alpha=0.25
    )
    axes.semilogx(counts, ratios, ".-")
    axes.axhline(1, color="grey", linewidth=0.8)
    axes.set(
        title="Convergence, with 95% intervals", xlabel="draws", ylabel="estimate over the last"
    )


def _tail(axes: Any, result: Any) -> None:
    ranks, weights = np.array(result.largest_weights).T
    axes.loglog(weights, ranks, ".", label="largest weights")
    line = weights[-1] * np.sqrt(ranks[-1] / ranks)
    axes.loglog(line, ranks, "--", color="grey", label="edge of finite variance")
    axes.set(title="Tail of the weights", xlabel="weight over the mean", ylabel="rank")
    axes.legend(frameon=False)


def diagnostic_panels(result: Any) -> list[Panel]:
    contents = (
        (_levels, result.history),
        (_convergence, result.trace),
        (_tail, result.largest_weights),
    )
    return [partial(panel, result=result) for panel, content in contents if content]


def _label(names: Sequence[str], index: int) -> str:
    name = names[index] if names else f"x[{index}]"
    return name if len(name) <= _LONGEST_LABEL else name[: _LONGEST_LABEL - 1] + "…"


def _bars(axes: Any, shares: Array, names: Sequence[str], title: str) -> None:
    order = np.argsort(-shares, kind="stable")[:_MOST_BARS].tolist()
    axes.barh(range(len(order)), shares[order], height=0.6)
    axes.set_yticks(range(len(order)), [_label(names, index) for index in order], **_AS_TEXT)
    shown = f", the largest {len(order)} of {shares.size}" * (len(order) < shares.size)
    axes.set(title=title, xlabel=f"share{shown}", xlim=(0, None))
    axes.invert_yaxis()


def _scale(values: Array) -> str:
    return "log" if 0 < values.min() < values.max() / _WIDE_RANGE else "linear"


def _failures(axes: Any, event: EventSample) -> None:
    assert event.influence
    _, leading, nominal = event.influence
    rng = np.random.default_rng(0)
    hits = event.resampled(_N_DOTS, rng)[:, leading]
    for points, colour, label in ((nominal, "0.7", "nominal"), (hits, "C3", "given the event")):
        # A single input is spread out vertically, and a discrete one sideways, to show its draws.
        columns = [*points.T, rng.random(len(points))][:2]
        for index, every in enumerate(np.vstack([nominal, hits]).T):
            if 1 < (atoms := np.unique(every)).size < len(every) / 20:
                step = np.diff(atoms).min()
                columns[index] = columns[index] + step * rng.uniform(-0.15, 0.15, len(points))
        axes.plot(*columns, ".", color=colour, markersize=3, label=label)
    scales = [*map(_scale, np.vstack([nominal, hits]).T), "linear"]
    axes.set(title="Where the event lies", xscale=scales[0], yscale=scales[1])
    axes.set_xlabel(_label(event.layout.columns, leading[0]), **_AS_TEXT)
    if len(leading) > 1:
        axes.set_ylabel(_label(event.layout.columns, leading[1]), **_AS_TEXT)
    else:
        axes.set_yticks([])
    axes.legend(markerscale=2)


def event_panels(event: EventSample) -> list[Panel]:
    panels: list[Panel] = []
    if event.influence:
        shares, names = event.influence.shares, event.layout.columns
        panels.append(partial(_bars, shares=shares, names=names, title="Importance of the inputs"))
        panels.append(partial(_failures, event=event))
    if names := event.component_names:
        shares = event.component_shares
        panels.append(partial(_bars, shares=shares, names=names, title="Components in the event"))
    return panels


def plot_panels(panels: Sequence[Panel], figure: Any) -> Any:
    n_rows = math.ceil(len(panels) / _COLUMNS)
    n_columns = math.ceil(len(panels) / n_rows)
    if figure is None:
        from matplotlib import pyplot

        figure = pyplot.figure(figsize=(3.8 * n_columns, 3.2 * n_rows), layout="constrained")
    for index, panel in enumerate(panels):
        panel(axes := figure.add_subplot(n_rows, n_columns, index + 1))
        axes.tick_params(which="minor", labelbottom=False, labelleft=False)
    return figure
