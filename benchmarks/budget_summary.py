"""The default estimator beside OpenTURNS at each budget: a figure, a table and a list of losses."""

import json
import math
from pathlib import Path
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from scipy import stats

from cevm.paper.figures.style import BLUE, GREEN, GREY, VERMILION, house_style, panels, render

SOURCES = (Path("build/bench/peers.json"), Path("build/bench/cevm.json"))
FIGURE = Path("docs/peer.png")
PROBLEMS = (
    *("P1", "P2", "P3", "P4", "P5", "RP54", "RP63"),
    *("RP22", "RP25", "RP28", "RP111", "Four-branch"),
)
TABLE_BUDGETS = (500, 2000, 10_000)
SIGNIFICANCE = 0.01  # At 5%, chance alone would exclude a sound peer from a cell of most tables.
NEGLIGIBLE_BIAS = 0.01  # An engineer would accept 1%, however sure we are of it.
EXACT = 1e-6  # A smaller error is only the tolerance of a root search.
FLOOR, CEILING = 1e-4, 3.0  # The range of errors that the figure shows.
# The variants of a method share a marker, which is found by the first word of their names.
FAMILIES = {
    "FORM-IS": ("s", "FORM and importance sampling"),
    "line": ("^", "FORM and line sampling"),
    "directional": ("v", "directional sampling"),
    "subset": ("P", "subset sampling"),
    "CE": ("X", "cross-entropy"),
}


class Row(NamedTuple):
    problem: str
    method: str
    budget: int
    evaluations: float
    rmse: float
    bias: float
    n_seeds: int
    reliable: float = 1.0

    @property
    def right(self) -> bool:
        """Whether the bias is negligible, or else not significant in Student's t test."""
        standard_error = math.sqrt(max(self.rmse**2 - self.bias**2, 0) / (self.n_seeds - 1))
        limit = stats.t.isf(SIGNIFICANCE / 2, self.n_seeds - 1) * standard_error
        return abs(self.bias) <= max(limit, NEGLIGIBLE_BIAS)


def ours(rows: list[Row]) -> dict[int, Row]:
    return {row.budget: row for row in rows if row.method == "cevm"}


def peers(rows: list[Row], budget: int) -> list[Row]:
    """Each peer at the largest budget up to this one, since it need not spend all that it may."""
    latest = {row.method: row for row in rows if row.method != "cevm" and row.budget <= budget}
    return sorted(latest.values(), key=lambda row: row.rmse)


def best_sampler(rows: list[Row], budget: int) -> Row | None:
    """The most accurate of the sampling peers that are right."""
    return next((row for row in peers(rows, budget) if row.method != "Kriging" and row.right), None)


def percent(row: Row) -> str:
    return "exact" if row.rmse < EXACT else f"{float(f'{100 * row.rmse:.2g}'):,g}"


def cell(rows: list[Row], budget: int) -> str:
    own, other = ours(rows).get(budget), best_sampler(rows, budget)
    left = percent(own) if own else "none"
    right = f"{percent(other)} ({other.method})" if other else "none"
    lost = other is not None and (own is None or other.rmse < own.rmse)
    return f"**{left} / {right}**" if lost else f"{left} / {right}"


def print_table(results: dict[str, list[Row]]) -> None:
    print("Relative RMSE in %, ours / the best sampling peer's. Our losses are in bold.\n")
    print(f"| Problem | {' | '.join(f'{budget:,} evaluations' for budget in TABLE_BUDGETS)} |")
    print("|---" * (1 + len(TABLE_BUDGETS)) + "|")
    for name, rows in results.items():
        print(f"| {name} | {' | '.join(cell(rows, budget) for budget in TABLE_BUDGETS)} |")


def print_losses(results: dict[str, list[Row]]) -> None:
    """Biased peers count here. Where we have no result, any peer better than 0 beats us."""
    print("\nEvery budget at which a peer has the smaller RMSE:\n")
    budgets = sorted({budget for rows in results.values() for budget in ours(rows)})
    for name, rows in results.items():
        for budget in budgets:
            own = ours(rows).get(budget)
            winners = [row for row in peers(rows, budget) if row.rmse < (own.rmse if own else 1)]
            listed = ", ".join(
                f"{row.method} {percent(row)}{'' if row.right else ' (biased)'}" for row in winners
            )
            if winners:
                print(f"- {name} at {budget:,}: ours {percent(own) if own else 'none'}; {listed}")
    for name, rows in results.items():
        last = max((row.budget for row in rows if row.method != "cevm"), default=0)
        if last < max(ours(rows), default=0):
            print(f"\nOn {name}, no peer was run with more than {last:,} evaluations.")


def _marker(shape: str, colour: str, *, hollow: bool = False) -> dict[str, Any]:
    return {
        "marker": shape,
        "color": colour,
        "markerfacecolor": "white" if hollow else colour,
        "markeredgewidth": 0.8 if colour == BLUE else 0,
        "markersize": {"o": 3.6, "s": 3.8, "D": 3.6}.get(shape, 5),
        "linestyle": "none",
    }


def _series(panel: Axes, rows: list[Row], colour: str, markers: list[dict[str, Any]]) -> None:
    x = [row.evaluations for row in rows]
    y = [min(max(row.rmse, FLOOR), CEILING) for row in rows]
    panel.plot(x, y, color=colour, linewidth=0.8)
    for across, up, marker in zip(x, y, markers, strict=True):
        panel.plot(across, up, clip_on=False, zorder=3, **marker)
    if exact := [row.evaluations for row in rows if row.rmse < EXACT]:
        place = {"xytext": (5, 3), "textcoords": "offset points", "fontsize": 8}
        panel.annotate("exact", (exact[0], FLOOR), color=colour, **place)
        panel.hlines(FLOOR, exact[0], 1e6, color=colour, linewidth=0.8, linestyle=":")


def draw_panel(panel: Axes, rows: list[Row]) -> None:
    chosen = (best_sampler(rows, budget) for budget in sorted({row.budget for row in rows}))
    best = sorted({row for row in chosen if row}, key=lambda row: row.budget)
    shapes = [FAMILIES[row.method.split()[0]][0] for row in best]
    _series(panel, best, VERMILION, [_marker(shape, VERMILION) for shape in shapes])
    kriging = [row for row in rows if row.method == "Kriging"]
    _series(panel, kriging, GREEN, [_marker("D", GREEN)] * len(kriging))
    own = list(ours(rows).values())
    _series(panel, own, BLUE, [_marker("o", BLUE, hollow=row.reliable < 0.5) for row in own])
    panel.set(xscale="log", yscale="log", xlim=(13, 1.5e6), ylim=(FLOOR / 1.6, CEILING * 1.4))
    panel.set_xticks([1e2, 1e4, 1e6])
    panel.set_yticks([1e-4, 1e-3, 1e-2, 0.1, 1], ["≤ 0.01%", "0.1%", "1%", "10%", "100%"])
    panel.minorticks_off()
    panel.grid(color="#e8e8e8", linewidth=0.5)
    panel.label_outer()


def draw(results: dict[str, list[Row]]) -> None:
    with house_style():
        # `panels` would letter only the first six titles.
        figure, axes = panels([""] * len(results), rows=3, height=5.6)
        for panel, (name, rows) in zip(axes, results.items(), strict=True):
            panel.set_title(name)
            draw_panel(panel, rows)
        for panel in axes[-4:]:
            panel.set_xlabel("evaluations")
        axes[4].set_ylabel(f"relative RMSE (clipped at {CEILING:.0%})")
        entries = {
            "cevm": _marker("o", BLUE),
            "cevm, under half of the runs reliable": _marker("o", BLUE, hollow=True),
            "active Kriging": _marker("D", GREEN),
            "Best unbiased sampling peer:": {"color": VERMILION, "linewidth": 0.8},
        } | {label: _marker(shape, VERMILION) for shape, label in FAMILIES.values()}
        handles = [Line2D([], [], label=label, **style) for label, style in entries.items()]
        figure.legend(handles=handles, loc="outside lower center", ncols=3, labelcolor=GREY)
        FIGURE.write_bytes(render(figure, "png"))


def main() -> None:
    if missing := [str(path) for path in SOURCES if not path.exists()]:
        raise SystemExit(f"Missing {' and '.join(missing)}. Run the budget benchmarks first.")
    records = [item for path in SOURCES for item in json.loads(path.read_text(encoding="utf-8"))]
    rows = [Row(**{key: item[key] for key in Row._fields if key in item}) for item in records]
    rows.sort(key=lambda row: row.budget)
    results = {name: [row for row in rows if row.problem == name] for name in PROBLEMS}
    print_table(results)
    print_losses(results)
    draw(results)


if __name__ == "__main__":
    main()
