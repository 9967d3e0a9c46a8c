"""One figure of a sweep, against one or two of its keys."""

import logging
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gear3d.errors import Refusal
from gear3d.inputs.spelling import nearest
from gear3d.numerics import Array
from gear3d.views.style import PLOT, fonts_for, own_style

_MOST_LINES = 10
_log = logging.getLogger(__name__)

Rows = Iterable[tuple[dict[str, Any], dict[str, Any]]]  # what was varied, and what came of it


def _column(wanted: str, names: list[str]) -> str:
    """The shortest name that ends in the wanted one; under load, if there is one."""
    if matches := [name for name in names if f".{name.lower()}".endswith(f".{wanted.lower()}")]:
        return min(matches, key=lambda name: ("loaded" not in name.split("."), len(name)))
    meant = nearest(wanted, names)
    hint = f"The nearest is {meant!r}" if meant else "Choose one of its headings"
    raise Refusal(f"plot: {wanted!r} is no figure in results.csv. {hint}; the rows are saved")


def _points(rows: Rows, figure: str, keys: list[str]) -> tuple[str, list[Array], Array]:
    """The figure's full name, each key's values (n,) and the figure's (n,), for the designs that were built."""
    name = None
    key_values: list[list[Any]] = [[] for _ in keys]
    figure_values = []
    for varied, results in rows:
        if results["status"] != "ok":
            continue
        if name is None:
            name = _column(figure, [column for column, value in results.items() if isinstance(value, int | float)])
        for key, values in zip(keys, key_values, strict=True):
            value = varied.get(key)
            values.append(value if isinstance(value, int | float) else str(value))
        figure_values.append(results.get(name, np.nan))
    if name is None:
        raise Refusal("plot: no design was built, so there is nothing to draw. results.csv gives the reasons")
    return name, [np.array(values) for values in key_values], np.array(figure_values)


def _line(axes: Axes, x: Array, y: Array, shade: float, label: str | None = None) -> None:
    """Draw y (n,) against x (n,). If an x repeats then other keys vary too, and the points are not joined."""
    order = np.argsort(x, kind="stable")
    style = "o-" if len(np.unique(x)) == len(x) else "o"
    axes.plot(x[order], y[order], style, color=colormaps["viridis"](shade), markersize=3.5, label=label)


def plot(rows: Rows, figure: str, keys: list[str], path: Path) -> None:
    """Plot a figure against the first key. A second key gives a line for each value, or if it has many, a map."""
    name, key_values, values = _points(rows, figure, keys)
    first = key_values[0]
    labels = "".join(str(value) for column in key_values for value in np.unique(column))
    if lacking := fonts_for(labels).lacking:
        _log.warning(f"{path.name} shows boxes for {lacking!r}. Install a font that has them, and run this again.")
    with own_style(PLOT, labels), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")  # that has just been said
        drawing = Figure((7.5, 4.4), layout="constrained")
        axes = drawing.subplots()
        axes.set(xlabel=keys[0], ylabel=name)
        if len(keys) == 1:
            _line(axes, first, values, shade=0.0)
        else:
            second = key_values[1]
            levels = np.unique(second)
            if len(levels) > _MOST_LINES:
                drawing.colorbar(axes.scatter(first, second, c=values), label=name)
                axes.set(ylabel=keys[1])
            else:
                for level, shade in zip(levels, np.linspace(0, 0.85, len(levels)), strict=True):
                    on_line = second == level
                    _line(axes, first[on_line], values[on_line], shade, str(level))
                drawing.legend(title=keys[1], loc="outside right upper")
        drawing.savefig(path, dpi=130)
