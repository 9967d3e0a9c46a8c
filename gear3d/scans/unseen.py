"""Warnings of damage that leaves no point on a flank, and so does not show in the flanks' deviations."""

import numpy as np

from gear3d.numerics import Array, plan
from gear3d.scans.best_turn import OnFlanks
from gear3d.teeth.surface import ToothSurface

_SUNK = 0.02  # modules inside the drawn tips
_FEW = 0.2  # of the points that most teeth have


def bare_teeth(surface: ToothSurface, points: Array, found: OnFlanks) -> list[str]:
    """For points (n, 3). Nothing is said if most teeth were not measured."""
    on, feet, teeth = np.isfinite(found.deviations), found.feet, surface.repeats * surface.teeth
    past_foot = np.angle(plan(points[on]) * np.conj(plan(surface.at(feet.u[on], feet.v[on].clip(0, 1)))))
    periods = np.rint(past_foot / surface.period).astype(int) % surface.repeats
    counts = np.bincount(periods * surface.teeth + feet.piece[on] // surface.per_tooth, minlength=teeth)
    if not (bare := np.sum(counts < _FEW * np.median(counts))):
        return []
    return [f"few or no points lie on the flanks of {bare} of the {teeth} teeth: broken off, or not measured"]


def sunk_tips(from_tips: Array, module: float, scatter: float) -> list[str]:
    """`from_tips` (n,) are the signed distances of the points that were left out at the tips, and NaN for others."""
    depths = -from_tips[from_tips < -max(_SUNK * module, 1.5 * scatter)]
    if not len(depths):
        return []
    return [
        f"the figures leave out {len(depths)} of the points at the tips, up to {1000 * depths.max():.0f} µm inside the "
        "drawn teeth. Either the blank was turned under size or chamfered there, or the tips are worn or chipped"
    ]
