"""Fit a flank to its points, and say how well it fits."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from scipy.spatial import KDTree

from gear3d.blanks.blank import Blank
from gear3d.errors import Refusal
from gear3d.numerics import Array, dot, plan, spin
from gear3d.scans.flanks import DENSE, FEWEST, SURELY_FLANK, Cloud, rough_fit
from gear3d.scans.series import FittedFlank, basis, padded, smoothed
from gear3d.scans.skin import SPREAD
from gear3d.tolerances import SCAN_BIAS, SCAN_RESOLUTION, SCAN_STRAY

MOST_SCATTER = 1 / 25
"""Modules: more noise than this hides a flank, however many points it has."""

_MOST_SPARSE_SCATTER = 1 / 60
_OFF_ENDS, _UNDER_CHAMFER = 0.08, 0.05  # modules
_SLAB, _COURSE = 0.03, 6  # modules; and so many of those show which way a flank runs
_UPRIGHT = 0.14  # the sine of a pressure angle
_PLAIN = 0.78  # of the depth: no chamfer reaches lower
_HELD = 0.004  # for each mm beyond the points, about how far a flank may leave its guide
_FACETS = 10_000  # about so many on a flank miss it each in a way of its own


class Fit(NamedTuple):
    flank: FittedFlank
    figures: dict[str, Any]
    used: Cloud


class Edge(NamedTuple):
    """What a flank has along its tip."""

    depth: float  # under the tips, to which its points were left out
    burr: float  # how far they stand out there


def _base(flank: FittedFlank, v: Array) -> Array:
    """The share of the depth (n,) at which a flank is all but upright, in sections (n,). Under that lies its fillet."""
    sections, up, cone = np.linspace(0.05, 0.95, 7), np.linspace(0.1, 0.45, 36), flank.blank.cone
    on, normals, _ = flank.surface(sections[:, None], up)
    lean = dot(normals, cone.point(cone.around(on), 0.0, 1.0) - cone.point(cone.around(on), 0.0, 0.0))
    return np.interp(v, sections, np.where(lean < _UPRIGHT, up, 0.0).max(axis=1))


def inside_edges(cloud: Cloud, facing: int, blank: Blank) -> tuple[Cloud, Edge]:
    """Without the points at toe and heel, under the base, or from a chamfer or burr up. A probed grid has none."""
    if len(cloud) < DENSE:
        return cloud, Edge(0.0, 0.0)
    cloud = cloud[np.abs(cloud.v - 0.5) < 0.5 - _OFF_ENDS * blank.module / blank.width]
    under = (1 - cloud.up) * (blank.tip(cloud.v) - blank.root(cloud.v)) / blank.module
    plain = cloud[cloud.up < _PLAIN].core
    if len(plain) < FEWEST or cloud.up.max() <= _PLAIN:
        return cloud, Edge(0.0, 0.0)
    series, misses = rough_fit(plain, 4)
    noise = SPREAD * np.median(np.abs(misses))
    proud = facing * (cloud.angle - basis(cloud.v, cloud.up, 4) @ series) * cloud.radius
    # A worn flank may bend away from that fit, but only an edge breaks away from its own course.
    course: list[tuple[float, float]] = []
    reached, expected, found = np.quantile(under[cloud.up > _PLAIN], 0.9) + _COURSE * _SLAB, 0.0, 0.0
    while reached > -_SLAB:
        if len(slab := proud[(under < reached) & (under > reached - _SLAB)]) > 4:
            found = expected = float(np.median(slab))
            if len(course) >= _COURSE:
                depths, levels = np.transpose(course[-_COURSE:])
                expected = float(np.polynomial.Polynomial.fit(depths, levels, 1)(reached))
            if abs(found - expected) > 6 * noise / np.sqrt(len(slab)) + 0.005 * blank.module:
                break
            course.append((reached, found))
        reached -= _SLAB
    depth = max(reached, 0.0) + _UNDER_CHAMFER
    above = proud[under < depth - _UNDER_CHAMFER]
    burr = float(np.quantile(above, 0.7) - expected - noise) if found > expected and len(above) > FEWEST else 0.0
    cloud = cloud[under > depth]
    return cloud[cloud.up > _base(FittedFlank(blank, padded(series, 4), facing), cloud.v)], Edge(
        depth * blank.module, max(burr, 0.0)
    )


def _anchors(used: Cloud, departures: Array, blank: Blank, noise: float) -> tuple[Array, Array]:
    """Weighted rows (m, terms) and their values (m,), which hold a flank near its guide where it has no points.

    There it keeps about the departure from that guide of the nearest of the points, whose own are (n,).
    """
    v, up = (grid.ravel() for grid in np.meshgrid(np.linspace(-0.25, 1.25, 25), np.linspace(-0.1, 1.3, 15)))
    size, step = np.array([blank.width, blank.depth]), 1 + len(used) // 8000
    far, nearest = KDTree(np.column_stack([used.v, used.up])[::step] * size).query(
        np.column_stack([v, up]) * size, range(1, min(len(used) // 20, 60) + 2)
    )
    beyond = (v < used.v.min()) | (v > used.v.max()) | (up < used.up.min()) | (up > used.up.max())
    # What a clean mesh's facets miss by does not average out, however many points lie on them.
    doubt = max(noise, SCAN_BIAS * blank.module * np.sqrt(len(used) / _FACETS))
    weights = doubt / (_HELD * (far[beyond, 0] + 0.1 * blank.module))
    return basis(v[beyond], up[beyond]) * weights[:, None], departures[::step][nearest[beyond]].mean(axis=1) * weights


def _descended(cloud: Cloud, misses: Array, floor: float, lowest: float, noise: float, module: float) -> float:
    """How far down the points stay on the flank. A fillet adds metal, and may begin higher at one end.

    `misses` (n,) are from the fitted flank. `floor`, `lowest` and the result are shares of the depth.
    """
    while floor > lowest:
        slab = (cloud.up <= floor) & (cloud.up > floor - 0.02)
        for third in range(3):
            found = misses[slab & (np.floor(2.999 * np.clip(cloud.v, 0, 1)) == third)]
            if len(found) and np.median(found) > 3 * noise / np.sqrt(len(found)) + SCAN_BIAS * module:
                return floor
        floor -= 0.02
    return floor


def _require_enough(used: Cloud, rms: float, module: float) -> None:
    """The points that were fitted must be smooth enough, and spread widely enough, to carry a flank."""
    if rms > module * (MOST_SCATTER if len(used) > 10 * DENSE else _MOST_SPARSE_SCATTER):
        raise Refusal(
            f"the points scatter by {rms:.3f} mm about a smooth flank, too much to carry one. "
            "Check the scan and its frame"
        )
    v, up = used.v, used.up
    if np.ptp(v) < 0.5 or np.ptp(up) < 0.35 or np.mean(np.histogram2d(v, up, (3, 3))[0] > 0) < 0.7:
        raise Refusal(
            f"the points cover {np.ptp(v):.0%} of the face and {np.ptp(up):.0%} of the depth, too little to carry a "
            "flank. Measure it from toe to heel and from tip to fillet, and check mounting_distance"
        )


def _coverage(used: Cloud, blank: Blank, lowest: float) -> dict[str, Any]:
    """For the report: how far the flank that works, down to the share `lowest`, reaches beyond its points."""
    v, up, size = used.v, used.up, (blank.width, blank.depth)
    beyond = {"toe": v.min() * blank.width, "heel": (1 - v.max()) * blank.width}
    beyond |= {"tip": (1 - up.max()) * blank.depth, "root": (up.min() - lowest) * blank.depth}
    flank_grid = np.dstack(np.meshgrid(np.linspace(0, 1, 25), np.linspace(lowest, 1, 9)))
    measured = KDTree(np.column_stack([v, up])[:: 1 + len(v) // 5000] * size)
    from_data, _ = measured.query(flank_grid * size)
    return {
        "furthest_from_data": float(from_data.max()),
        "beyond_data": {edge: max(float(value), 0.0) for edge, value in beyond.items()},
    }


def fit_flank(
    cloud: Cloud, facing: int, blank: Blank, lowest: float, guide: FittedFlank | None = None, surely: float = 1.0
) -> Fit:
    """`lowest` is the share of the depth under which the mate never works.

    A `guide` is a flank of about the right shape, which this one follows where the points do not reach. Down to the
    share `surely`, what rises out of it is no fillet.
    """
    if len(cloud.core) < FEWEST / 2:
        raise Refusal("the points do not gather on a flank. Check the frame, the teeth and the module")
    terms = basis(cloud.v, cloud.up)
    flank = FittedFlank(blank, np.empty(0), facing)
    # The fit is of what a rough one leaves over, which keeps the sums small enough to be exact.
    rough = guide.terms if guide else padded(rough_fit(cloud.core, 3)[0], 3)
    left = (cloud.angle - terms @ rough) * cloud.radius.mean()
    on, normals, _ = replace(flank, terms=rough).surface(np.array([0.5]), np.array([0.6]))
    outward = float(spin(normals, -np.angle(plan(on)))[0, 1]) * cloud.radius / cloud.radius.mean()
    misses = left * outward
    floor = min(SURELY_FLANK, surely)
    # The first fit is rough. The next three each let the floor down toward the fillet, and the last two settle.
    for attempt in range(6):
        working = cloud.up > floor
        noise = max(SPREAD * np.median(np.abs(misses[working])), SCAN_RESOLUTION)
        rough_yet = attempt == 0 or len(cloud) < DENSE
        used = working & (np.abs(misses) < max(4 * noise, blank.module * (0.01 if rough_yet else SCAN_STRAY)))
        rows, values = terms[used], left[used]
        if guide:
            more_rows, more_values = _anchors(cloud[used], values, blank, noise)
            rows, values = np.vstack([rows, more_rows]), np.append(values, more_values)
        series = smoothed(rows.T @ rows, values @ rows, float(values @ values), len(values))
        misses = (left - terms @ series) * outward
        if attempt in (1, 2, 3):
            # Under a worn place the fit runs on too deep, which the guide does not.
            proud = np.minimum(misses, left * outward) if guide else misses
            floor = _descended(cloud, proud, floor, lowest, noise, blank.module)
        if attempt == 3 and floor > lowest and len(cloud) >= DENSE:
            floor = min(floor + 0.03, surely)  # the fillet began before it showed
    fitted, rms = cloud[used], float(np.sqrt(np.mean(misses[used] ** 2)))
    _require_enough(fitted, rms, blank.module)
    figures = {
        "points": int(used.sum()),
        "outliers": int(working.sum() - used.sum()),
        "residual_rms": rms,
        "residual_max": float(np.abs(misses[used]).max()),
        **_coverage(fitted, blank, lowest),
    }
    return Fit(replace(flank, terms=rough + series / cloud.radius.mean()), figures, fitted)
