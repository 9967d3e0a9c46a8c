"""Measured points on a face that the lathe left off the design's: a tip diameter off size, or a corner chamfer.

Beside its edges, such a face is nearer to the drawn flanks than to the drawn top land, and so reads as their error.
Its middle gives it away. Points have the shape (n, 3).
"""

import numpy as np
from scipy.spatial import KDTree

from gear3d.contact.gauge import Gauge
from gear3d.names import Role
from gear3d.numerics import Array, plan, spin
from gear3d.scans.best_turn import OnFlanks, on_flanks
from gear3d.scans.ends import DEEP

_BESIDE = 0.05  # modules, in the axial plane
_WITNESSES = 8
_WIDEST_TIP = np.pi / 6  # round the axis, however few the teeth


def _in_mid_tooth(gauge: Gauge, points: Array, found: OnFlanks) -> tuple[Array, Array]:
    """The numbers (m,) of the points that no fault of a flank explains, and their distances (m,) from the teeth.

    They are nearest to the middle of a top land, or so deep that half as much again would bring them to another face.
    """
    blank, middle = gauge.blank, np.array(0.5)
    upper_half = blank.pitch.height(points) > (blank.root(middle) + blank.tip(middle)) / 2
    others = np.flatnonzero(np.isnan(found.deviations) & upper_half)
    feet = gauge.measure(points[others])
    on_land = np.isfinite(feet.distance) & gauge.surface.has_role(Role.TOP_LAND)[feet.piece]
    on_land &= np.abs(feet.u % 1 - 0.5) < 0.3
    deep = np.flatnonzero(found.deviations < -DEEP * blank.module)
    deeper = spin(points[deep], found.deviations[deep] / found.levers[deep] / 2)
    deep = deep[on_flanks(gauge, deeper).sides != found.sides[deep]]
    return np.append(others[on_land], deep), np.append(feet.distance[on_land], found.deviations[deep])


def on_turned_faces(gauge: Gauge, points: Array, found: OnFlanks, suspect: Array) -> Array:
    """Of the points that are `suspect` (n,), whether (n,) each lies on one. A chipped tooth or two is none."""
    blank, turned = gauge.blank, np.zeros(len(points), bool)
    if not suspect.any():
        return turned
    witnesses, distances = _in_mid_tooth(gauge, points, found)
    if len(witnesses) < _WITNESSES:
        return turned

    def in_axial_plane(chosen: Array) -> Array:
        return np.column_stack([blank.across(points[chosen]) * blank.width, blank.pitch.height(points[chosen])])

    apart, nearest = KDTree(in_axial_plane(witnesses)).query(in_axial_plane(suspect), _WITNESSES)
    # Worn tips lie beside top lands too, but those are where they were drawn.
    deviations = found.deviations[suspect, None]
    as_far_off = distances[nearest] * np.sign(deviations) > np.abs(deviations) / 2
    angles = np.abs(np.angle(plan(points[witnesses[nearest]]) * np.conj(plan(points[suspect]))[:, None]))
    on_other_teeth = angles > min(gauge.surface.period / gauge.surface.teeth, _WIDEST_TIP)
    turned[suspect] = (apart[:, 0] < _BESIDE * blank.module) & (np.mean(as_far_off & on_other_teeth, axis=1) >= 0.5)
    return turned
