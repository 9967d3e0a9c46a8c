"""How far a spline face or edge lies from the nearest simple form. Nothing here imports gear3d."""

import numpy as np
from scipy.optimize import least_squares

STEPS = np.linspace(0.0, 1.0, 12)


def _off_span(points, dimensions):
    """From the best line (1) or plane (2)."""
    centred = points - points.mean(axis=0)
    return np.linalg.norm(centred @ np.linalg.svd(centred, full_matrices=False)[2][dimensions:].T, axis=1).max()


def _off_revolved(points, origin, axis):
    """Signed, from the best cylinder or cone round an axis."""
    heights = (points - origin) @ axis / np.linalg.norm(axis)
    radii = np.linalg.norm(np.cross(points - origin, axis), axis=1) / np.linalg.norm(axis)
    section = np.column_stack([radii, heights])
    section -= section.mean(axis=0)
    normal = np.linalg.svd(section, full_matrices=False)[2][1]
    return section @ normal * np.sign(normal[0] or 1)


def _turn(directions):
    return np.arccos(np.clip((directions @ directions.T).min(), -1, 1))


def face_misses(face):
    """From a plane, from a cone round Z, and from any other cone or cylinder if the face turns by 10° or more."""
    u0, u1, v0, v1 = face._uvBounds()
    places = [(u0 + a * (u1 - u0), v0 + b * (v1 - v0)) for a in STEPS[[0, 2, 5, 8, 11]] for b in STEPS]
    normals, points = np.array([[vector.toTuple() for vector in face.normalAt(*at)] for at in places]).swapaxes(0, 1)
    misses = {"plane": _off_span(points, 2), "turned": np.abs(_off_revolved(points, 0, np.array([0, 0, 1.0]))).max()}
    if _turn(normals) > np.radians(10):
        axis = np.linalg.svd(normals - normals.mean(axis=0), full_matrices=False)[2][2]
        across = np.cross(normals, axis)  # every normal meets the axis
        origin = np.linalg.lstsq(across, (across * points).sum(axis=1), rcond=1e-9)[0]
        fit = least_squares(lambda x: _off_revolved(points, x[:3], x[3:]), [*origin, *axis], max_nfev=3)
        misses["cone"] = np.abs(fit.fun).max()
    return misses


def edge_misses(edge):
    """From a line, from an arc round Z, and from any other arc if the edge turns by 10° or more."""
    curve = edge._geomAdaptor()
    points = np.array([curve.Value(t).Coord() for t in np.interp(STEPS, [0, 1], edge.bounds())])
    level = np.hypot(np.ptp(np.hypot(*points[:, :2].T)), np.ptp(points[:, 2]))
    misses = {"line": _off_span(points, 1), "turned": level}
    chords = np.diff(points, axis=0)
    if _turn(chords / np.linalg.norm(chords, axis=1)[:, None]) > np.radians(10):
        centred = points - points.mean(axis=0)
        flat = centred @ np.linalg.svd(centred, full_matrices=False)[2][:2].T
        centre = np.linalg.lstsq(np.column_stack([2 * flat, np.ones(len(flat))]), (flat**2).sum(axis=1))[0][:2]
        misses["arc"] = max(np.ptp(np.linalg.norm(flat - centre, axis=1)), _off_span(points, 2))
    return misses


def spline_misses(solid, count):
    """Each form's least miss, among the first splines of a solid's faces and of its edges."""
    least = {}
    for noun, shapes, measure in (("face", solid.Faces(), face_misses), ("edge", solid.Edges(), edge_misses)):
        for shape in [shape for shape in shapes if shape.geomType() == "BSPLINE"][:count]:
            for form, miss in measure(shape).items():
                least[f"{noun} {form}"] = min(miss, least.get(f"{noun} {form}", np.inf))
    return least
