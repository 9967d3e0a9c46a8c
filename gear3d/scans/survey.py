"""All that can be told of a gear from its scan and its count of teeth: its axis, its blank and its faces."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from gear3d.blanks.blank import Blank, Taper
from gear3d.errors import Refusal
from gear3d.inputs.scans import Scan
from gear3d.kinematics.se3 import transform
from gear3d.numerics import TAU, Array, plan
from gear3d.scans.axis import Axis, find_axis
from gear3d.scans.body import FlatFace, bore, level_faces
from gear3d.scans.cones import Land, lands, risen
from gear3d.scans.fitting import MOST_SCATTER
from gear3d.scans.scanned_teeth import ScannedTeeth
from gear3d.scans.series import FittedFlank, places
from gear3d.scans.skin import some
from gear3d.scans.truing import FEWEST_TEETH, Trued, tooth_numbers, trued
from gear3d.scans.zone import (
    NO_TEETH,
    blank_about,
    carried,
    extent,
    first_flanks,
    folded_flanks,
    largest_patch,
    lowered,
    meridian,
    near_teeth,
)

OVER = np.diag([1.0, -1.0, -1.0, 1.0])
"""Turns a frame upside down."""

_OF_ALL, _OF_TEETH = 400_000, 400_000  # points: more would add nothing
_FEWEST = 100  # points, to show the ends of the teeth
_FLAT = np.radians(8)  # a cone this near to a plane does not show which way is up


_NO_AXIS = (
    "no teeth that repeat round an axis were found. Scan five or more, with 200 or more points on each flank. "
    "A scan of fewer must be aligned beforehand: its axis is Z, with the back face on z = 0"
)


class NoAxis(Refusal):
    """A scan does not show where its axis is."""


@dataclass(frozen=True, eq=False)
class Survey:
    """Its own frame has the axis as Z and the teeth facing up, and its origin anywhere on that axis."""

    frame: Array  # (4, 4), from the scan's
    axis: Axis | None  # None where nothing repeats, so that the scan's own Z was taken
    blank: Blank  # as scanned, about a cone through the middle of the teeth
    lands: tuple[Land | None, Land | None]  # root and tips; None where the blank has only the ends of the flanks
    end_error: float  # of toe and heel
    fit: Trued  # its flanks are only a first fit
    points: Array  # (n, 3), of the teeth that are whole
    faces: list[FlatFace]
    bore: dict[str, float] | None

    @property
    def top(self) -> float:
        """The z of the highest point of the teeth."""
        v, up = places(self.blank, self.points)
        on_teeth = self.points[(np.abs(v - 0.5) < 0.5) & (up > 0.5) & (up < 1.0 + self.fit.noise / self.blank.depth)]
        return float(np.sort(on_teeth[:, 2])[-1 - len(on_teeth) // 20_000])


def require_count(axis: Axis, counts: Sequence[int]) -> None:
    """The first count is that of the member that the scan is said to be of, and any second its mate's."""
    slack = 0.5 + 4 * axis.teeth_error
    if abs(axis.teeth - counts[0]) <= slack:
        return
    counted = f"{axis.teeth:.0f}" if slack < 0.9 else f"about {axis.teeth:.0f}, give or take {slack:.0f},"
    remedy = "Mend teeth"
    if abs(axis.teeth - counts[-1]) <= slack:
        remedy = "That is the other member's count: mend which one the scan is given for"
    raise Refusal(f"the scan shows {counted} teeth, and the design gives {counts[0]}. {remedy}")


def _upside_down(flanks: Array, points: Array, angle: float) -> bool:
    """Teeth lie along a cone whose apex is up. Those of a crown or a cylinder stand above the rest of the scan."""
    if min(abs(angle - np.pi / 2), angle) < _FLAT:
        heights = points[:, 2] - np.median(flanks[:, 2])
        return bool(np.mean(np.clip(heights, *np.ptp(flanks[:, 2]) * np.array([-2, 2]))) > 0)
    places = meridian(flanks)
    return bool(np.cov(places.real, places.imag)[0, 1] * np.cos(angle) > 0)


def _in_own_frame(points: Array, count: int) -> Array:
    """The points (m, 3) on flanks, of a scan (n, 3) in which nothing repeats. Its frame must be the member's."""
    xy = plan(points)
    spread = np.ptp(np.quantile(np.angle(xy / xy.mean()), [0.05, 0.95])) if len(points) > 10 * _FEWEST else np.inf
    if spread > 6 * TAU / count or len(flanks := folded_flanks(points, count).points) < _FEWEST:
        raise NoAxis(_NO_AXIS)
    return largest_patch(flanks, count)


def _with_ends(flanks: list[FittedFlank], points: Array, count: int, noise: float) -> tuple[Blank, float]:
    """The blank, with toe and heel where the flanks end in mid-depth; and how uncertain those are."""
    blank = flanks[0].blank
    points = some(points[np.abs(places(blank, points)[1] - 0.5) < 0.15], 60_000)
    # The ends' own faces lie within the metal, so only points that noise has put outside it count.
    distances = np.array([flank.beside(points, count).distance for flank in flanks])
    v = blank.across(points[((distances > 0) & (distances < 3 * noise + 0.01 * blank.module)).any(axis=0)])
    if len(v) < _FEWEST:
        raise Refusal(NO_TEETH)
    ends = np.array(extent(v))
    toe, heel = blank.section(ends)
    cut = replace(blank, toe=toe, heel=heel, root=Taper(*blank.root(ends)), tip=Taper(*blank.tip(ends)))
    return cut, 2 * noise + 0.3 * blank.width / float(np.sqrt(len(v)))


def _with_lands(fit: Trued, points: Array, count: int) -> tuple[Blank, tuple[Land | None, Land | None]]:
    blank = fit.flanks[0].blank
    root, tip = found = lands(ScannedTeeth.from_scans([Scan("", points)], 0.0, fit.flanks, count, 0.2, fit.noise))
    unseen = lowered(blank, 0.1, 0.0)
    return replace(
        blank,
        root=risen(Taper.through(blank.root), root.rise) if root else unseen.root,
        tip=risen(Taper.through(blank.tip), tip.rise) if tip else unseen.tip,
    ), found


def survey(points: Array, counts: Sequence[int], angle: float, show: Callable[[float], None]) -> Survey:
    """Of points (n, 3), for teeth on a cone of about an angle. `show` is told the share of the work that is done."""
    axis = find_axis(points, counts)
    show(0.4)
    if axis is None:
        try:
            return _surveyed(points, None, counts[0], angle, show)
        except Refusal:
            raise NoAxis(_NO_AXIS) from None
    require_count(axis, counts)
    return _surveyed(points, axis, counts[0], angle, show)


def _surveyed(points: Array, axis: Axis | None, count: int, angle: float, show: Callable[[float], None]) -> Survey:
    sample = some(points, _OF_ALL)
    if axis:
        frame, steep = axis.frame, largest_patch(axis.flanks, count)
        if _upside_down(steep, transform(frame, sample), angle):
            frame, steep = OVER @ frame, transform(OVER, steep)
    else:
        frame, steep = np.eye(4), _in_own_frame(sample, count)
    blank, zone = blank_about(steep, angle, count), []
    for start in range(0, len(points), _OF_ALL):
        moved = transform(frame, points[start : start + _OF_ALL])
        zone.append(moved[near_teeth(blank, moved, 1.5)])
    teeth = some(np.vstack(zone), _OF_TEETH)
    show(0.6)

    skin = folded_flanks(teeth[near_teeth(blank, teeth, 0.6)], count)
    blank = blank_about(largest_patch(skin.points, count), angle, count)
    fit = trued(teeth, first_flanks(skin[near_teeth(blank, skin.points, 0.0)], blank, count), count, axis is not None)
    if fit.noise > MOST_SCATTER * blank.module:
        raise Refusal(f"the points scatter by {fit.noise:.3f} mm about the flanks of one tooth, too much to carry them")
    frame, teeth = fit.move @ frame, transform(fit.move, teeth)
    teeth = teeth[~np.isin(tooth_numbers(fit.flanks, teeth, count), fit.damaged)]
    if axis and fit.seen < FEWEST_TEETH:
        raise Refusal(
            f"only {fit.seen} whole teeth were found, too few to show the axis. Scan {FEWEST_TEETH + 2} or more"
        )
    show(0.8)

    blank, found = _with_lands(fit, teeth, count)
    blank, end_error = _with_ends([carried(flank, blank) for flank in fit.flanks], teeth, count, fit.noise)
    fit = fit._replace(flanks=[carried(flank, blank) for flank in fit.flanks])
    sample, thickness = transform(frame, sample), 3 * fit.noise + 0.005 * blank.module
    on_teeth = some(teeth[near_teeth(blank, teeth, 0.0)], 20_000)
    faces = level_faces(sample, on_teeth, thickness)
    return Survey(frame, axis, blank, found, end_error, fit, teeth, faces, bore(sample, on_teeth, thickness))
