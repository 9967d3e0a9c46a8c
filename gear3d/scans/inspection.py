"""Nominal points for a measuring machine, and the comparison of measured ones with the teeth."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from gear3d.blanks.blank import Blank
from gear3d.contact.gauge import Gauge
from gear3d.errors import Refusal
from gear3d.inputs.scans import Reading, describe, require_measured
from gear3d.names import BACK, FORWARD, Facing, Role
from gear3d.numerics import Array, lerp, spin, wrap
from gear3d.search import least
from gear3d.teeth.surface import ToothSurface
from gear3d.tolerances import LIMIT, ROUNDING, SAME_POINT

FLANKS = {FORWARD: "ccw", BACK: "cw"}  # the way round Z that a flank faces, seen from above
MOST_POINTS = 2_000_000
_OUT_OF_LINE = 6  # times as far from its flank's median as is usual
_AT_END = 0.025  # modules from toe or heel: a point this near may lie on the tooth's end face
_MOST_AT_END = 0.02  # modules from its flank's median: however rough the scan, such a point is then on no flank


def nominal(surface: ToothSurface, rows: int, columns: int) -> tuple[list[tuple[int, str, int, int]], Array, Array]:
    """A grid on both flanks of each distinct tooth, 5 % in from their edges: its labels, points and normals.

    A label is (tooth, flank, row, column). Points and normals are (n, 3), a row for each label.
    """
    if min(rows, columns) < 2 or 2 * rows * columns * surface.teeth > MOST_POINTS:
        raise Refusal(
            f"grid: {rows}x{columns} is out of range. Use 2x2 or more, and under {MOST_POINTS:,} points in all"
        )
    v = np.linspace(0.05, 0.95, columns)
    fine = np.linspace(0, 1, 60)
    labels = []
    u = []
    for tooth in range(surface.teeth):
        for facing, name in FLANKS.items():
            along = lerp(*surface.flank(facing, np.array(tooth)), fine)
            lengths = np.append(0, np.cumsum(np.linalg.norm(np.diff(surface.at(along, 0.5), axis=0), axis=1)))
            u.append(np.interp(np.linspace(0.05, 0.95, rows) * lengths[-1], lengths, along))
            labels += [(tooth + 1, name, row + 1, column + 1) for row in range(rows) for column in range(columns)]
    return labels, surface.grid(np.ravel(u), v).reshape(-1, 3), surface.grid_normals(np.ravel(u), v).reshape(-1, 3)


@dataclass(frozen=True, eq=False)
class Comparison:
    """Measured points against the teeth, after the best turn about the axis. Arrays are (n,), and lengths mm."""

    turn: float  # degrees by which the points were turned
    deviations: Array  # for each point: positive where there is too much metal, NaN if it is on no flank
    flanks: Array  # for each point: "ccw", "cw" or ""
    along: Array  # from the toe
    height: Array  # above the pitch surface
    readings: Sequence[Reading] = ()  # how each file was understood
    alignment: dict[str, Any] | None = None  # how the points were moved before that turn, if that was asked for

    @property
    def figures(self) -> dict[str, Any]:
        found = {}
        for name in FLANKS.values():
            own = self.deviations[self.flanks == name]
            if len(own):
                found[name] = {"points": len(own), "rms": float(np.sqrt(np.mean(own**2)))}
                found[name] |= {"mean": float(own.mean()), "least": float(own.min()), "most": float(own.max())}
        return {
            "turn": self.turn,
            "points": len(self.flanks),
            "off_flanks": int(np.sum(self.flanks == "")),
            "flanks": found,
            "files": [reading.figures for reading in self.readings],
            **({"alignment": self.alignment} if self.alignment else {}),
        }


def _from_own_median(deviations: Array, sides: Array) -> Array:
    """How far each deviation is from the median of those on flanks that face its way; all (n,)."""
    centred = deviations.copy()
    for side in FLANKS:
        own = sides == side
        if own.any():
            centred[own] -= np.median(deviations[own])
    return np.abs(centred)


def _from_ends(blank: Blank, points: Array) -> Array:
    """How far (n,) points (n, 3) lie within the nearer of toe and heel."""
    return (0.5 - np.abs(blank.across(points) - 0.5)) * blank.width


def _onto_ends(blank: Blank, points: Array) -> Array:
    """Points (n, 3), with any that a file's rounding has put just past toe or heel brought back onto it."""
    inside, cone, points = _from_ends(blank, points), blank.cone, points.copy()
    past = (inside < 0) & (inside > -LIMIT)
    sections = blank.section(blank.across(points[past]).clip(0, 1))
    points[past] = cone.point(cone.around(points[past]), sections, cone.height(points[past]))
    return points


def _near_teeth(blank: Blank, points: Array) -> Array:
    """Those of some points (n, 3) from which the turn is found. A mesh of straight teeth has only those on its ends."""
    points = points[np.isfinite(points).all(axis=1)]
    inside, heights = _from_ends(blank, points), blank.pitch.height(points)
    on_ends = (inside > -ROUNDING) & (heights > blank.root(blank.across(points).clip(0, 1)))
    return points[((inside > LIMIT) | on_ends) & (np.abs(heights) < 20 * blank.module)]


def compare(gauge: Gauge, points: Array, readings: Sequence[Reading] = ()) -> Comparison:
    """`points` (n, 3) are in the frame of the gauge, and `readings` tell of the files that they came from."""
    for reading in readings:
        if reading.nominal:
            raise Refusal(
                f"{reading.file} holds only nominal points ({', '.join(reading.columns)}), which say nothing of the "
                "part. Export the measured ones; or, to compare these all the same, call them x, y, z"
            )
    surface, blank, module = gauge.surface, gauge.blank, gauge.blank.module
    points = _onto_ends(blank, points)
    close = 0.15 * module  # points further off do not steer the turn
    facing = np.where(surface.has_role(Role.FLANK), surface.facings, Facing.NEITHER)

    def measured(points: Array, turn: Array, reach: Array | float) -> tuple[Array, Array, Array]:
        """The deviations, which way their flanks face, and their rate of change with the turn.

        Each is (..., n), for points (n, 3) and turns (..., 1). A point beyond `reach` is on no flank.
        """
        moved = spin(points, turn)
        feet = gauge.measure(moved)
        sides = np.where(np.abs(feet.distance) < reach, facing[feet.u.astype(int)], Facing.NEITHER)
        lever = moved[..., 0] * feet.normal[..., 1] - moved[..., 1] * feet.normal[..., 0]
        return np.where(sides != Facing.NEITHER, feet.distance, np.nan), sides, lever

    near = _near_teeth(blank, points)
    sample = near[np.random.default_rng(0).permutation(len(near))[:200]]

    def misfit(turns: Array) -> Array:
        """Shape (any, 1), as `turns` has."""
        deviations, _, _ = measured(sample, turns, close)
        return np.fmin(np.abs(deviations), close).sum(axis=-1, keepdims=True)

    half_period = np.full(1, surface.period / 2)
    _, turn = least(misfit, np.zeros(1), half_period, 40 * surface.teeth + 1, zooms=3, dips=min(surface.teeth, 4))
    # Lobes that are alike fit as well a lobe further round. Take the least of those turns.
    alike = wrap(turn + surface.period * np.arange(surface.teeth)[:, None] / surface.teeth, surface.period)
    alike = alike[misfit(alike)[:, 0] <= misfit(turn[None])[0, 0] + LIMIT]
    turn = alike[np.argmin(np.abs(alike))]
    for _ in range(4):
        deviations, sides, lever = measured(points, turn, close)
        if np.sum(sides != Facing.NEITHER) < max(3, 0.1 * len(near)):
            raise Refusal(
                "the points do not lie on this member's flanks. Check --member, the unit, and the frame: "
                "the axis is Z, with the back face on z = 0. A dense scan in another pose needs --align"
                + "".join(f". {describe(reading.figures)}" for reading in readings)
            )
        # Least squares, less what is far out of line with the rest of its own flank.
        off = _from_own_median(deviations, sides)
        scatter = _OUT_OF_LINE * np.nanmedian(off)
        used = off <= scatter + SAME_POINT
        turn = turn - deviations[used] @ lever[used] / (lever[used] @ lever[used])
    # A deep pit counts in full, but a point on the tooth's end face is none.
    in_line = off <= min(scatter + LIMIT, _MOST_AT_END * module)
    on_end_face = (_from_ends(blank, points) < _AT_END * module) & ~in_line
    deviations, sides, lever = measured(points, turn, np.where(on_end_face, 0.0, np.inf))
    require_measured(readings, points, deviations, lever)
    names = np.select([sides == side for side in FLANKS], list(FLANKS.values()), "")
    moved = spin(points, turn)
    along, height = blank.across(moved) * blank.width, blank.pitch.height(moved)
    return Comparison(float(np.degrees(turn[0])), deviations, names, along, height, readings)
