"""Survey a scan: find all that it and the count of teeth tell of a gear, which is its axis, its blank and its faces."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from gear3d.blanks.blank import Blank, Taper
from gear3d.errors import Refusal
from gear3d.inputs.scans import Scan
from gear3d.kinematics.se3 import UPSIDE_DOWN, transform
from gear3d.numerics import TAU, Array, plan
from gear3d.scans.axis import Axis, find_axis, require_count
from gear3d.scans.body import Bore, LevelFace, find_bore, level_faces
from gear3d.scans.fitting import MOST_SCATTER
from gear3d.scans.lands import Lands, find_lands, raised_by
from gear3d.scans.robust import extent
from gear3d.scans.sampling import subsample
from gear3d.scans.scanned_teeth import ScannedTeeth
from gear3d.scans.series import FittedFlank, flank_coordinates, on_face, within
from gear3d.scans.truing import FEWEST_TEETH, Truing, tooth_numbers, true_up
from gear3d.scans.zone import (
    NO_TEETH,
    blank_about,
    first_flanks,
    folded_flanks,
    in_axial_plane,
    largest_ring,
    near_teeth,
    on_blank,
)

ShowProgress = Callable[[float], None]
"""Is told the share of the work that is done."""

_AXIS_FOUND, _TEETH_GATHERED, _FRAME_TRUED = 0.4, 0.6, 0.8  # such shares

# Counts of points.
_MOST_POINTS = 400_000  # of the whole scan, and of its teeth: more would add nothing
_END_SAMPLE = 60_000
_BODY_SAMPLE = 20_000
_FEWEST_ON_FLANKS = 100
_POINTS_PER_STRAY = 20_000  # at the top of the teeth

# In modules.
_GATHERED = 1.5  # from the first blank: points so near may be on the teeth
_FOLDED = 0.6  # and those so near are searched for flanks
_ON_FLANK = 0.01  # beyond three sigmas of noise
_ON_FACE = 0.005  # likewise
_UNSEEN_ROOT = 0.1  # under the lowest points of the flanks

_NEARLY_FLAT = np.radians(8)  # a cone this near to a plane or a cylinder does not show which way is up
_WIDEST_SECTOR = 6  # pitches: a scan that spans more, and in which nothing repeats, is of no gear
_SECTOR_QUANTILES = (0.05, 0.95)
_FLANK_FOOT = 0.2  # the `up` down to which the first flanks are known
_MID_DEPTH_BAND = 0.15  # of the depth, each way: the points there show toe and heel
_END_SAMPLING_ERROR = 0.3  # of the face, over the root of their count

_NO_AXIS = (
    "no teeth that repeat round an axis were found. Scan five or more, with 200 or more points on each flank. "
    "A scan of fewer must be aligned beforehand: its axis is Z, with the back face on z = 0"
)


class NoAxis(Refusal):
    """A scan does not show where its axis is."""


@dataclass(frozen=True, eq=False)
class Survey:
    """A scanned gear, in a frame whose Z is its axis, with the teeth facing up and the origin anywhere on that axis."""

    frame: Array  # (4, 4), from the scan's
    axis: Axis | None  # None where nothing repeats, so that the scan's own Z was taken
    blank: Blank  # as scanned, about a cone through the middle of the teeth
    lands: Lands  # where one was not seen, the blank has only the ends of the flanks
    end_error: float  # of toe and heel
    truing: Truing  # its flanks are only a first fit
    points: Array  # (n, 3), of the teeth that are whole
    faces: list[LevelFace]
    bore: Bore | None

    @property
    def top(self) -> float:
        """The z of the highest point of the teeth."""
        v, up = flank_coordinates(self.blank, self.points)
        upper_half = within(up, (0.5, 1 + self.truing.noise / self.blank.depth))
        z = np.sort(self.points[on_face(v) & upper_half, 2])
        return float(z[-1 - len(z) // _POINTS_PER_STRAY])


class _Upright(NamedTuple):
    """A first frame, with the teeth facing up."""

    frame: Array  # (4, 4)
    flank_points: Array  # (n, 3), in that frame


def _is_upside_down(flank_points: Array, all_points: Array, cone_angle: float) -> bool:
    """Tell the way up. A cone's apex is up, and the teeth of a crown or a cylinder stand above the rest of the scan."""
    if min(abs(cone_angle - np.pi / 2), cone_angle) < _NEARLY_FLAT:
        over_teeth = all_points[:, 2] - np.median(flank_points[:, 2])
        limit = 2 * np.ptp(flank_points[:, 2])
        return bool(np.mean(np.clip(over_teeth, -limit, limit)) > 0)
    rz = in_axial_plane(flank_points)
    return bool(np.cov(rz.real, rz.imag)[0, 1] * np.cos(cone_angle) > 0)


def _upright_on_axis(axis: Axis, points: Array, teeth: int, cone_angle: float) -> _Upright:
    flank_points = largest_ring(axis.flank_points, teeth)
    if _is_upside_down(flank_points, transform(axis.frame, points), cone_angle):
        return _Upright(UPSIDE_DOWN @ axis.frame, transform(UPSIDE_DOWN, flank_points))
    return _Upright(axis.frame, flank_points)


def _upright_as_scanned(points: Array, teeth: int) -> _Upright:
    """Take a scan (n, 3) in which nothing repeats for a few teeth in their member's frame."""
    if len(points) <= 10 * _FEWEST_ON_FLANKS:
        raise NoAxis(_NO_AXIS)
    xy = plan(points)
    sector = np.ptp(np.quantile(np.angle(xy / xy.mean()), _SECTOR_QUANTILES))
    if sector > _WIDEST_SECTOR * TAU / teeth:
        raise NoAxis(_NO_AXIS)
    flank_points = folded_flanks(points, teeth).points
    if len(flank_points) < _FEWEST_ON_FLANKS:
        raise NoAxis(_NO_AXIS)
    return _Upright(np.eye(4), largest_ring(flank_points, teeth))


def _gather_teeth(points: Array, frame: Array, blank: Blank) -> Array:
    """Return those of all the scan's points (n, 3) that are near a blank, in its frame. Batches save memory."""
    batches = []
    for start in range(0, len(points), _MOST_POINTS):
        batch = transform(frame, points[start : start + _MOST_POINTS])
        batches.append(batch[near_teeth(blank, batch, _GATHERED)])
    return subsample(np.vstack(batches), _MOST_POINTS)


def _trued(tooth_points: Array, first_blank: Blank, teeth: int, has_axis: bool) -> Truing:
    """Fit first flanks to points (n, 3), true their frame, and refuse a scan that cannot serve."""
    folded = folded_flanks(tooth_points[near_teeth(first_blank, tooth_points, _FOLDED)], teeth)
    blank = blank_about(largest_ring(folded.points, teeth), first_blank.cone.angle, teeth)
    flanks = first_flanks(folded[near_teeth(blank, folded.points)], blank, teeth)
    truing = true_up(tooth_points, flanks, teeth, frame_is_free=has_axis)
    if truing.noise > MOST_SCATTER * blank.module:
        raise Refusal(
            f"the points scatter by {truing.noise:.3f} mm about the flanks of one tooth, too much to carry them"
        )
    if has_axis and truing.teeth_seen < FEWEST_TEETH:
        raise Refusal(
            f"only {truing.teeth_seen} whole teeth were found, too few to show the axis. "
            f"Scan {FEWEST_TEETH + 2} or more"
        )
    return truing


def _on_lands(blank: Blank, lands: Lands) -> Blank:
    """Move a blank's root and tip onto the lands that were seen."""
    root = Taper.through(blank.root).raised(-_UNSEEN_ROOT * blank.module)
    if lands.root:
        root = raised_by(blank.root, lands.root.rise)
    tip = raised_by(blank.tip, lands.tip.rise) if lands.tip else blank.tip
    return replace(blank, root=root, tip=tip)


def _cut_to_ends(flanks: list[FittedFlank], points: Array, teeth: int, noise: float) -> tuple[Blank, float]:
    """Return the flanks' blank with toe and heel where the points (n, 3) leave them, and the error of those ends."""
    blank = flanks[0].blank
    _, up = flank_coordinates(blank, points)
    points = subsample(points[np.abs(up - 0.5) < _MID_DEPTH_BAND], _END_SAMPLE)
    # The end faces lie within the metal, so only points that noise has put outside it count.
    distances = np.array([flank.offsets(points, teeth).distance for flank in flanks])
    just_outside = within(distances, (0, 3 * noise + _ON_FLANK * blank.module)).any(axis=0)
    v = blank.across(points[just_outside])
    if len(v) < _FEWEST_ON_FLANKS:
        raise Refusal(NO_TEETH)
    ends = np.array(extent(v))
    toe, heel = blank.section(ends)
    error = 2 * noise + _END_SAMPLING_ERROR * blank.width / float(np.sqrt(len(v)))
    return replace(blank, toe=toe, heel=heel, root=Taper(*blank.root(ends)), tip=Taper(*blank.tip(ends))), error


def _survey_about(axis: Axis | None, points: Array, teeth: int, cone_angle: float, show: ShowProgress) -> Survey:
    sample = subsample(points, _MOST_POINTS)
    upright = _upright_on_axis(axis, sample, teeth, cone_angle) if axis else _upright_as_scanned(sample, teeth)
    first_blank = blank_about(upright.flank_points, cone_angle, teeth)
    tooth_points = _gather_teeth(points, upright.frame, first_blank)
    show(_TEETH_GATHERED)

    truing = _trued(tooth_points, first_blank, teeth, has_axis=axis is not None)
    frame = truing.frame @ upright.frame
    tooth_points = transform(truing.frame, tooth_points)
    tooth_points = tooth_points[~np.isin(tooth_numbers(truing.flanks, tooth_points, teeth), truing.damaged_teeth)]
    show(_FRAME_TRUED)

    scanned = ScannedTeeth.from_scans([Scan("", tooth_points)], 0.0, truing.flanks, teeth, _FLANK_FOOT, truing.noise)
    lands = find_lands(scanned)
    blank = _on_lands(scanned.blank, lands)
    flanks = [on_blank(flank, blank) for flank in truing.flanks]
    blank, end_error = _cut_to_ends(flanks, tooth_points, teeth, truing.noise)
    truing = truing._replace(flanks=[on_blank(flank, blank) for flank in truing.flanks])

    sample = transform(frame, sample)
    on_teeth = subsample(tooth_points[near_teeth(blank, tooth_points)], _BODY_SAMPLE)
    thickness = 3 * truing.noise + _ON_FACE * blank.module
    faces = level_faces(sample, on_teeth, thickness)
    bore = find_bore(sample, on_teeth, thickness)
    return Survey(frame, axis, blank, lands, end_error, truing, tooth_points, faces, bore)


def survey_scan(points: Array, counts: Sequence[int], cone_angle: float, show: ShowProgress) -> Survey:
    """Survey points (n, 3) of teeth on a cone of about an angle. `counts` are the member's teeth, and its mate's."""
    axis = find_axis(points, counts)
    show(_AXIS_FOUND)
    if axis:
        require_count(axis, counts)
        return _survey_about(axis, points, counts[0], cone_angle, show)
    try:
        return _survey_about(None, points, counts[0], cone_angle, show)
    except Refusal:
        raise NoAxis(_NO_AXIS) from None
