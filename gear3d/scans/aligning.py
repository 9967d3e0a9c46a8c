"""Align the point cloud of a part, in any pose, with the member that it should be."""

from typing import Literal, NamedTuple, TypedDict

import numpy as np

from gear3d.contact.projector import SurfaceProjector
from gear3d.errors import Refusal
from gear3d.kinematics.se3 import UPSIDE_DOWN, about_z, inverse, transform, translation
from gear3d.names import FORWARD
from gear3d.numerics import Array, spin
from gear3d.scans.axis import find_axis, require_count
from gear3d.scans.body import level_faces
from gear3d.scans.deviations import measure_flanks
from gear3d.scans.ends import AT_END, from_ends
from gear3d.scans.frames import corrected, correction_jacobian
from gear3d.scans.robust import extent, robust_sigma
from gear3d.scans.sampling import subsample
from gear3d.scans.truing import FEWEST_TEETH
from gear3d.scans.zone import largest_ring
from gear3d.tolerances import EXACT, SCAN_BIAS, SCAN_RESOLUTION

# The rough alignment.
_ROUGH_SAMPLE = 200  # points
_TURNS_PER_TOOTH = 24
_MOST_MISFIT = 0.3  # modules: a point that is further off counts as so far
_AS_GOOD = 1.5  # times the least misfit: the other way up is kept too if it has less

# The fine alignment.
_ROUNDS = 8
_FIRST_SCATTER = 0.1  # modules
_SCATTER_SHRINK = 1 / 3  # in a round, at most
_OUTLIER_SIGMAS = 4
_CYLINDER = 0.01  # the sine of a pitch angle: teeth on a narrower cone fit at any height

# The back face, and the way up.
_FACE_SAMPLE = 400_000  # points
_FACE_THICKNESS = 0.03  # modules
_AT_BACK = 0.1  # modules: a level face that is this near to where the flanks put the back is the back
_WAY_UP_SAMPLE = 50_000  # points
_OFF_SIGMAS = 5  # a point is off the teeth by so much noise
_CLEAR_SIGMAS = 3  # two counts of such points differ clearly by so much chance


class Alignment(TypedDict):
    """How a point cloud was moved into its member's frame."""

    pose: list[list[float]]  # (4, 4), from the scan's frame to that of the member's files
    height_from: Literal["back face", "flanks"]
    nearest_face: float | None  # mm from where the flanks put the back, to the nearest level face
    either_way_up: bool  # nothing tells its two ends apart


class _RoughPose(NamedTuple):
    misfit: float  # mm
    frame: Array  # (4, 4)


class _WayUp(NamedTuple):
    """A frame that lays the points on the flanks."""

    back_gap: float  # as `nearest_face`; inf if there is no level face
    frame: Array  # (4, 4)


def _rough_pose(projector: SurfaceProjector, flank_points: Array, frame: Array) -> _RoughPose:
    """Slide a frame whose Z is the axis to the height of the teeth, and try points (n, 3) at many turns."""
    surface = projector.surface
    flank_points = transform(frame, flank_points)
    mid_flank_u = np.mean(surface.flank(FORWARD, np.arange(surface.teeth)), axis=0)
    drawn_z = surface.grid(mid_flank_u, np.linspace(0, 1, 9))[..., 2].mean()
    slide = translation(z=float(drawn_z - np.mean(extent(flank_points[:, 2]))))

    turns = np.linspace(0, surface.period, _TURNS_PER_TOOTH * surface.teeth, endpoint=False)
    sample = transform(slide, subsample(flank_points, _ROUGH_SAMPLE))
    deviations = measure_flanks(projector, spin(sample, turns[:, None])).deviations
    misfits = np.fmin(np.abs(deviations), _MOST_MISFIT * projector.blank.module).mean(axis=1)
    return _RoughPose(float(misfits.min()), about_z(turns[np.argmin(misfits)]) @ slide @ frame)


def _refined(projector: SurfaceProjector, flank_points: Array, frame: Array, may_slide: bool) -> Array:
    """Refine a frame by iterative closest points (ICP), on the flanks of teeth that may be thick or thin."""
    scatter = _FIRST_SCATTER * projector.blank.module
    for _ in range(_ROUNDS):
        moved = transform(frame, flank_points)
        measured = measure_flanks(projector, moved, _OUTLIER_SIGMAS * scatter)
        deviations = measured.deviations[measured.on_flank]
        normals = measured.closest.normal[measured.on_flank]

        by_axis = correction_jacobian(moved[measured.on_flank], normals)
        by_turn = measured.moment_arms[measured.on_flank]
        by_slide = normals[:, 2] if may_slide else np.zeros(len(normals))
        by_thickness = np.abs(by_turn)
        jacobian = np.column_stack([by_axis, by_turn, by_slide, by_thickness])
        step = -np.linalg.lstsq(jacobian, deviations, rcond=np.sqrt(EXACT))[0]
        *_, turn, slide, thinning = step

        frame = translation(z=slide) @ about_z(turn) @ corrected(frame, step)
        left_over = robust_sigma(deviations + jacobian @ step) + abs(thinning) * by_thickness.mean()
        scatter = max(left_over, _SCATTER_SHRINK * scatter, SCAN_RESOLUTION)
    return frame


def _clearly_better(projector: SurfaceProjector, points: Array, ways: list[_WayUp]) -> _WayUp | None:
    """Return the one of one or two ways up in which clearly fewer points (n, 3) are off the teeth, if there is one.

    Teeth that look the same from both ends may yet be chamfered at one.
    """
    if len(ways) < 2:
        return ways[0] if ways else None
    blank = projector.blank
    sample = subsample(points, _WAY_UP_SAMPLE)
    residuals = []
    for way in ways:
        moved = transform(way.frame, sample)
        measured = measure_flanks(projector, moved[from_ends(blank, moved) > AT_END * blank.module])
        deviations = measured.deviations[measured.on_flank]
        residuals.append(np.abs(deviations - np.median(deviations)))
    limit = _OFF_SIGMAS * min(map(robust_sigma, residuals)) + SCAN_BIAS * blank.module
    first_count, second_count = (np.sum(of_way > limit) for of_way in residuals)
    if abs(first_count - second_count) <= _CLEAR_SIGMAS * np.sqrt(first_count + second_count):
        return None
    return ways[0] if first_count < second_count else ways[1]


def _frames_on_flanks(projector: SurfaceProjector, points: Array) -> tuple[list[Array], Array]:
    """Return a frame for each way up in which points (n, 3) fit the flanks, and the points (m, 3) that are on those."""
    teeth = projector.surface.repeats
    if teeth < FEWEST_TEETH:
        raise Refusal(
            "align: this member has no five teeth that are alike, from which to find its axis. "
            "Bring the points into its frame, with the axis on Z and the back face on z = 0, and compare them so"
        )
    axis = find_axis(points, [teeth])
    if axis is None:
        raise Refusal("align: no teeth that repeat round an axis were found. It needs a dense scan of five or more")
    require_count(axis, [teeth])

    flank_points = transform(inverse(axis.frame), largest_ring(axis.flank_points, teeth))
    poses = [_rough_pose(projector, flank_points, frame) for frame in (axis.frame, UPSIDE_DOWN @ axis.frame)]
    least_misfit = min(pose.misfit for pose in poses)
    frames = [pose.frame for pose in poses if pose.misfit < _AS_GOOD * least_misfit]
    is_conical = bool(np.sin(projector.blank.cone.angle) > _CYLINDER)
    return [_refined(projector, flank_points, frame, may_slide=is_conical) for frame in frames], flank_points


def align_cloud(projector: SurfaceProjector, lift: float, points: Array) -> Alignment:
    """Align points (n, 3) with a member, whose files have its teeth higher by `lift` than the projector has."""
    module = projector.blank.module
    points = points[np.isfinite(points).all(axis=1)]
    frames, flank_points = _frames_on_flanks(projector, points)

    # A spur gear's flanks look the same from both ends, so the way up is taken that puts a face at the back.
    sample = subsample(points, _FACE_SAMPLE)
    ways = []
    for frame in frames:
        faces = level_faces(transform(frame, sample), transform(frame, flank_points), _FACE_THICKNESS * module)
        ways.append(_WayUp(min((face.z + lift for face in faces), key=abs, default=np.inf), frame))
    ways.sort(key=lambda way: abs(way.back_gap))
    on_back = [
        _WayUp(back_gap, _refined(projector, flank_points, translation(z=-back_gap) @ frame, may_slide=False))
        for back_gap, frame in ways
        if abs(back_gap) < _AT_BACK * module
    ]

    better = _clearly_better(projector, sample, on_back)
    chosen = better or (on_back or ways)[0]
    return Alignment(
        pose=(translation(z=lift) @ chosen.frame).tolist(),
        height_from="back face" if on_back else "flanks",
        nearest_face=chosen.back_gap if np.isfinite(chosen.back_gap) else None,
        either_way_up=len(ways) > 1 and better is None,
    )
