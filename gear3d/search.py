"""The least value of a function of time, for many points at once, by sampling and zooming in.

SciPy's `elementwise.find_minimum` follows one smooth dip, and takes about four times as long on a tool's sweep.
"""

from collections.abc import Callable

import numpy as np

from gear3d.numerics import Array

Function = Callable[[Array], Array]
"""From times (any, point) to values of the same shape. It may give inf, and need not be smooth."""

_ZOOM = np.arange(-3, 4)[:, None, None]
_BESIDE = [0, 1, 2, 4, 5, 6]


def least(
    function: Function,
    centre: Array,
    half: Array,
    samples: int,
    zooms: int,
    dips: int = 1,
    enough: float = 0.0,
    rough: Function | None = None,
) -> tuple[Array, Array]:
    """The least value within `centre ± half`, and its time; all four have the shape (point,).

    Each zoom is four times finer, and they end early once no value can fall by more than `enough`. An undercut point
    is passed twice, so more than one dip can be followed. `rough` is a quicker function for the first samples.
    """
    times = centre + half * np.linspace(-1, 1, samples)[:, None]
    values = (rough or function)(times)
    hollows = np.array(values)
    hollows[1:][~(values[1:] <= values[:-1])] = np.inf
    hollows[:-1][~(values[:-1] <= values[1:])] = np.inf
    dips = min(dips, np.isfinite(hollows).sum(axis=0).max(initial=1))
    chosen = np.argsort(hollows, axis=0)[:dips], np.arange(times.shape[1])
    best, when = values[chosen], times[chosen]
    step = 2 * half / (samples - 1)
    for zoom in range(zooms):
        step = step / 4
        times = when + _ZOOM * step
        if rough and not zoom:  # a rough value could be lower than any true one
            values = function(times.reshape(-1, times.shape[-1])).reshape(times.shape)
        else:
            values = function(times[_BESIDE].reshape(-1, times.shape[-1])).reshape(len(_BESIDE), *best.shape)
            values = np.concatenate([values[:3], best[None], values[3:]])
        best, when = _lowest(values, times)
        if enough and np.isfinite(values).all():
            # A dip, round or sharp, lies less far under its lowest sample than the third lowest lies over it.
            could_reach = 2 * best - np.partition(values, 2, axis=0)[2]
            if np.all(could_reach > best.min(axis=0) - enough):
                break
            if np.all(could_reach[1:] > best[0]):
                best, when = best[:1], when[:1]
    return _lowest(best, when)


def _lowest(values: Array, times: Array) -> tuple[Array, Array]:
    """Along the first axis. The shape goes from (n, ...) to (...)."""
    index = values.argmin(axis=0), *np.indices(values.shape[1:], sparse=True)
    return values[index], times[index]
