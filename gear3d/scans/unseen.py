"""Warnings of damage that the flanks' deviations do not show."""

import numpy as np

from gear3d.numerics import Array, plan
from gear3d.scans.best_turn import OnFlanks
from gear3d.teeth.surface import ToothSurface

_SUNK = 0.02  # modules inside the drawn teeth
_FEW = 0.2  # of the points that most teeth have

AT_TIPS, AS_STRAYS = "at the tips", "as strays"
_CAUSES = {
    AT_TIPS: "Either the blank was turned under size or chamfered there, or the tips are worn or chipped",
    AS_STRAYS: "A pit that holds only a few points looks the same: look at the part, or scan it more densely",
}


def bare_teeth(surface: ToothSurface, points: Array, found: OnFlanks) -> list[str]:
    """For points (n, 3). Nothing is said unless over half of the teeth were measured."""
    on, feet, teeth = np.isfinite(found.deviations), found.feet, surface.repeats * surface.teeth
    past_foot = np.angle(plan(points[on]) * np.conj(plan(surface.at(feet.u[on], feet.v[on].clip(0, 1)))))
    periods = np.rint(past_foot / surface.period).astype(int) % surface.repeats
    counts = np.bincount(periods * surface.teeth + feet.piece[on] // surface.per_tooth, minlength=teeth)
    if not (bare := np.sum(counts < _FEW * np.quantile(counts, 0.5, method="lower"))):
        return []
    return [f"few or no points lie on the flanks of {bare} of the {teeth} teeth: broken off, or not measured"]


def sunk_points(kind: str, distances: Array, module: float, scatter: float) -> list[str]:
    """Of points that were left out, with signed distances (n,), those clearly inside the metal. `kind` says why."""
    depths = -distances[distances < -max(_SUNK * module, scatter)]
    if not len(depths):
        return []
    return [
        f"the figures leave out {len(depths)} of the points {kind}, up to {1000 * depths.max():.0f} µm inside the "
        f"drawn teeth. {_CAUSES[kind]}"
    ]
