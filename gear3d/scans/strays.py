"""The stray points of a dense scan."""

import numpy as np
from scipy.spatial import KDTree

from gear3d.numerics import Array
from gear3d.scans.skin import SPREAD, some
from gear3d.tolerances import SCAN_RESOLUTION

_NEIGHBOURS = 6


def strays(points: Array, deviations: Array) -> Array:
    """Whether (n,) each of some points (n, 3) is far off while its neighbours are not, as they would be in a pit.

    Only those whose deviations (n,) are finite take part.
    """
    on = np.flatnonzero(np.isfinite(deviations))
    if len(on) <= _NEIGHBOURS:
        return np.zeros(len(points), bool)
    deviations = deviations[on]
    spread = max(SPREAD * float(np.median(np.abs(deviations - np.median(deviations)))), SCAN_RESOLUTION)
    far = np.flatnonzero(np.abs(deviations - np.median(deviations)) > 4 * spread)
    tree = KDTree(points[on])
    usual = np.median(tree.query(some(points[on], 2000), _NEIGHBOURS + 1)[0][:, -1])
    reaches, neighbours = tree.query(points[on[far]], _NEIGHBOURS + 1)
    beside = np.median(deviations[neighbours[:, 1:]], axis=1)
    alone = (np.abs(deviations[far] - beside) > 4 * spread + 0.3 * np.abs(beside)) | (reaches[:, -1] > 2 * usual)
    return np.isin(np.arange(len(points)), on[far[alone]])
