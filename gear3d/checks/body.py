"""Hold a member's body to the keys of its table: each feature has its size and its place, and there is no other."""

from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
import shapely

from gear3d.blanks.blank import Blank
from gear3d.blanks.body import Body
from gear3d.blanks.outline import Outline
from gear3d.checks.body_faces import Faces, Wall, fault_of, off_count, off_size
from gear3d.checks.keyways import keyway_for
from gear3d.checks.spec import Fault, Keys, chamfer_slope
from gear3d.checks.spline_sizes import wanted_spline
from gear3d.checks.splines import run_out_fault, spline_faults
from gear3d.checks.stems import stem_faults, steps_in
from gear3d.checks.webs import Level, recess_faults, sphere_fault, window_faults
from gear3d.inputs.outlines import read_outline
from gear3d.numerics import TAU, Array, plan
from gear3d.teeth.surface import ToothSurface
from gear3d.tolerances import SAME_POINT, SWEEP

_FLATS = {"hexagon": 6, "square": 4}


def _off_drawn_bore(keys: Keys, file_unit: float, places: Array) -> Array:
    """How far places x + iy (n,) lie from the outline that a file gives, with its allowance."""
    starts, _, sweeps = zip(*read_outline(Path(keys["bore_shape"]), file_unit), strict=True)
    drawn = Outline(0.0, starts, sweeps)
    corners, _ = drawn.polygon(drawn.steps(SWEEP))
    # Where a side has moved past a sharp corner, it counts from the drawn side's own line.
    wider = shapely.Polygon(np.column_stack([corners.real, corners.imag])).buffer(
        keys["bore_allowance"] / 2, join_style="mitre", mitre_limit=1e4
    )
    return shapely.distance(wider.exterior, shapely.points(places.real, places.imag))


def _bore_shape_faults(bore: Outline, keys: Keys, file_unit: float) -> Iterator[Fault]:
    """Check the outline of a bore against its shape, size and allowance."""
    middles = np.array([side.at(np.array(0.5)) for side in bore.sides])
    places = np.append(bore.corners, middles)
    radius = (keys["bore"] + keys["bore_allowance"]) / 2
    shape = keys["bore_shape"]
    if shape == "double-d":
        outer = radius + (keys["flat"] or keys["bore"] / 6)
        off = np.maximum(np.abs(places.real) - radius, np.abs(places) - outer)
    elif count := _FLATS.get(shape):
        off = np.outer(places, np.exp(1j * TAU * np.arange(count) / count)).real.max(axis=1) - radius
    elif shape != "round":
        off = _off_drawn_bore(keys, file_unit, middles)
    else:
        yield off_size("bore", 2 * abs(middles[0]), 2 * radius)
        yield from _notch_faults(bore, keys, radius)
        return
    yield Fault(float(np.abs(off).max()), "bore")


def _notch_faults(bore: Outline, keys: Keys, radius: float) -> Iterator[Fault]:
    """The corners of a round bore's keyway or flat, on +X. A plain one has none."""
    if keyway := keys["keyway"]:
        sizes = (keyway["width"], keyway["depth"]) if isinstance(keyway, dict) else keyway_for(keys["bore"], keyway)
        half_width = (sizes[0] + keys["bore_allowance"]) / 2
        upper = [complex(np.sqrt(radius**2 - half_width**2), half_width), complex(radius + sizes[1], half_width)]
        what = "keyway"
    elif keys["flat"]:
        x = radius - keys["flat"]
        upper = [complex(x, np.sqrt(radius**2 - x**2))]
        what = "flat"
    else:
        yield Fault(0.0 if bore.is_circle else np.inf, "bore")
        return
    wanted = np.append(upper, np.conj(upper))
    distances = np.abs(np.subtract.outer(wanted, bore.corners))
    yield Fault(float(max(distances.min(axis=0).max(), distances.min(axis=1).max())), what)


def _bore_faults(walls: list[Wall], keys: Keys, file_unit: float) -> Iterator[Fault]:
    """Check the walls that face the axis. The bore opens on the back face, through its chamfer if it has one."""
    is_drawn = keys["bore_shape"] not in ("round", "double-d", *_FLATS)
    has_bore = is_drawn or bool(keys["bore"])
    chamfer = keys["chamfer"] if has_bore and not is_drawn else 0.0
    is_counterbored = any(recess["side"] == "back" for recess in keys["recesses"] or ())  # it may then open on a floor
    straight = [wall for wall in walls if wall.is_straight]
    sloping = [wall for wall in walls if not wall.is_straight]
    yield off_count("bore", straight, int(has_bore))
    yield off_count("bore's chamfer", sloping, int(bool(chamfer)))
    for bore in straight if has_bore else ():
        yield from _bore_shape_faults(bore.lower, keys, file_unit)
        if not is_counterbored:
            yield off_size("bore's chamfer" if chamfer else "bore's mouth", bore.lower.z, chamfer)
        for mouth in sloping:
            wanted = complex(bore.lower.radius + chamfer * chamfer_slope(keys), bore.lower.z - chamfer)
            yield off_size("bore's chamfer", complex(mouth.lower.radius, mouth.lower.z), wanted)


def _splined_bore_faults(faces: Faces, keys: Keys, reported: Keys | None) -> Iterator[Fault]:
    """Check a bore that has a spline. Its chamfer is a countersink, from the minor diameter."""
    yield off_count("bore", faces.inner, 1)
    spline = wanted_spline(keys["spline"], keys["bore"], is_shaft=False, allowance=keys["bore_allowance"])
    for bore in faces.inner:
        yield from spline_faults("spline", bore, spline, reported)
        if not any(recess["side"] == "back" for recess in keys["recesses"] or ()):
            yield off_size("bore's mouth", bore.lower.z, 0.0)
        if size := keys["chamfer"]:
            ends = complex(spline.minor / 2, bore.lower.z) + size * np.array([chamfer_slope(keys), 1j])
            yield fault_of("bore's chamfer", faces.spline_chamfers, partial(_off_ends, ends))


def _off_ends(wanted: Array, ends: tuple[complex, complex]) -> float:
    return float(np.abs(wanted - ends).max())


def _rim_faults(walls: list[Wall], surface: ToothSurface, blank: Blank, keys: Keys, back: float) -> Iterator[Fault]:
    """Check the outer walls that are no stem's: a rim, and the chamfer on it. `back` is the z of the face behind it.

    Where the member stands on its teeth, they take the chamfer instead.
    """
    sloping = [wall for wall in walls if not wall.is_straight]
    cylinders = [wall for wall in walls if wall.is_straight]
    stands_on_rim = any(wall.lower.z < SAME_POINT for wall in walls)
    chamfer = keys["chamfer"] if stands_on_rim else 0.0
    yield off_count("chamfer", sloping, int(bool(chamfer)))
    for wall in sloping:
        foot = wall.upper.radius - chamfer * chamfer_slope(keys)
        yield off_size("chamfer", complex(wall.lower.radius, wall.lower.z), foot)
        yield off_size("chamfer", wall.upper.z, chamfer)

    is_ring = blank.cone.angle == np.pi
    # On a bevel, a cylinder may run from the heel's cone down to the back.
    rims = 0 if blank.cone.angle == 0 else 1 if is_ring else min(len(cylinders), 1)
    yield off_count("rim" if rims else "hub or shaft", cylinders, rims)
    for rim in cylinders:
        if not keys.get("back_radius"):
            yield off_size("rim", rim.lower.z, back + chamfer)
        if is_ring:
            root = 2 * np.abs(plan(surface.grid(surface.u.subdivided(8), np.array([0.0, 1.0])))).max()
            round_bolts = keys["bolts"]["circle"] + 3 * keys["bolts"]["diameter"] if keys["bolts"] else 0.0
            usual = np.ceil(max(root + 6 * blank.module, round_bolts))
            yield off_size("rim", 2 * rim.lower.radius, keys["rim_diameter"] or usual)
            yield off_size("rim", rim.upper.z, blank.width)


def _outside_faults(faces: Faces, surface: ToothSurface, blank: Blank, body: Body, keys: Keys) -> Iterator[Fault]:
    """Account for the faces that look outward: the stems, a spherical back and the rim."""
    is_parallel = blank.cone.angle in (0.0, np.pi)
    behind = "hub" if keys["hub"] and not is_parallel else "shaft"
    in_front = "hub" if keys["hub"] and is_parallel else "front_shaft"
    back = sum(step["length"] for step in steps_in(keys[behind]))
    if is_parallel:
        front = back + blank.width
        yield off_size("shaft" if back else "back face", surface.poles[..., 2].min() + body.lift, back)
    else:
        under_toe = body.loops[-2]
        assert under_toe is not None
        front = under_toe.z + body.lift
    yield from stem_faults(behind, keys, back, -1, faces, body.figures)
    yield from stem_faults(in_front, keys, front, 1, faces, body.figures)
    if keys.get("shoulder_distance") is not None:
        yield off_size("shoulder distance", body.lift - back, keys["shoulder_distance"])
    if keys.get("back_radius"):
        yield sphere_fault(keys["back_radius"], body.lift, faces)
    yield from _rim_faults(faces.outer, surface, blank, keys, back)
    yield off_count("fillet", faces.rounds, 0)
    yield off_count("shaft's keyway", faces.keyways, 0)


def _bolt_faults(holes: list[Wall], bolts: Keys | None, body: Body) -> Iterator[Fault]:
    """Check each bolt hole's place and size, and that it ends on a floor at its depth, or passes through."""
    count = bolts["count"] if bolts else 0
    yield off_count("count of bolt holes", holes, count)
    ends_of_holes = {end for start, end in body.bands if isinstance(end, Outline) and end.centre and start.z < end.z}
    floors = [cap for cap in body.caps if cap.outer in ends_of_holes]
    yield off_count("bolt holes' depth", floors, count if bolts and bolts["depth"] else 0)
    for number in range(count if holes else 0):
        assert bolts is not None
        centre = bolts["circle"] / 2 * np.exp(1j * np.pi * (2 * number + 1) / count)
        off = (abs(hole.lower.centre - centre) + abs(2 * hole.lower.radius - bolts["diameter"]) for hole in holes)
        yield Fault(min(off), "bolt hole")
    for hole in holes if bolts and bolts["depth"] else ():
        assert bolts is not None
        yield off_size("bolt holes' depth", hole.upper.z - hole.lower.z, bolts["depth"])


def _set_screw_fault(outer: list[Wall], bores: list[Wall], body: Body, keys: Keys) -> Fault:
    """Check that the hole runs from within the bore to beyond the hub, in the middle of the hub's full diameter."""
    hole = body.set_screw
    if hole is None or not keys["set_screw"]:
        return Fault(np.inf if hole or keys["set_screw"] else 0.0, "set screw")
    radius = keys["hub"]["diameter"] / 2
    ends = [wall.upper.z for wall in outer if abs(wall.upper.radius - radius) < SAME_POINT]
    length = keys["hub"]["length"] - body.figures.get("groove_width", 0.0)
    off_middle = min((abs(end - length / 2 - hole.z - body.lift) for end in ends), default=np.inf)
    inner = min((wall.upper.inner for wall in bores), default=0.0)
    short = max(radius - hole.reach, hole.start - inner, -hole.start, 0.0)
    return Fault(abs(hole.diameter - keys["set_screw"]) + off_middle + short, "set screw")


def fittings_fault(
    faces: Faces, body: Body, keys: Keys, file_unit: float, module: float, outside_faults: Iterable[Fault]
) -> Fault:
    """The worst fault of any body. `outside_faults` is read after the recesses have taken their faces."""
    set_screw = _set_screw_fault(faces.outer, faces.inner, body, keys)
    levels = {
        side: [Level(cap.z + body.lift, *cap.room) for cap in body.caps if cap.up == is_up]
        for side, is_up in (("back", False), ("front", True))
    }
    round_holes = [hole for hole in faces.holes if hole.lower.is_circle]
    windows = [hole for hole in faces.holes if not hole.lower.is_circle]
    bore_faults = _bore_faults(faces.inner, keys, file_unit)
    if keys["spline"]:
        bore_faults = _splined_bore_faults(faces, keys, body.figures.get("spline"))
    faults = [
        off_size("back face", min(cap.z for cap in body.caps), -body.lift),
        *recess_faults(keys["recesses"] or [], faces, levels),  # first, since they take their walls from the rest
        *bore_faults,
        *outside_faults,
        *_bolt_faults(round_holes, keys["bolts"], body),
        *window_faults(keys.get("spokes"), windows, body.figures.get("spokes", {}), module),
        set_screw,
        off_count("spline's chamfer", faces.spline_chamfers, 0),
        run_out_fault(body.caps),
    ]
    if keys.get("mounting_distance") is not None:
        faults.append(off_size("mounting distance", body.lift, keys["mounting_distance"]))
    return max(faults)


def body_fault(surface: ToothSurface, blank: Blank, body: Body, keys: Keys, file_unit: float) -> Fault:
    """The worst fault of a gear's body. `keys` is its table, and `file_unit` that of a bore's file, in mm."""
    faces = Faces(body)
    outside_faults = _outside_faults(faces, surface, blank, body, keys)
    return fittings_fault(faces, body, keys, file_unit, blank.module, outside_faults)
