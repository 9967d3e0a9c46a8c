"""The body behind the teeth of a bevel or a face gear.

The cones at toe and heel run on a little under the root. A cylinder and two planes close the body:

    axis          toe
      |  front   /''--..  teeth
      |   +-----+''--..  ''-- heel
      |   |            ''--./
      |   |                + rim
      |   |      +---------+ back
      |   | stem |             the shoulder distance runs from the back up to the crossing point,
      |   +------+             and the mounting distance from here
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from gear3d.blanks.blank import Blank
from gear3d.blanks.body import Bend, Body, End, Path
from gear3d.blanks.bores import bored, with_edge_chamfer
from gear3d.blanks.fittings import Fittings, bore_of, bore_reach
from gear3d.blanks.outline import Outline
from gear3d.blanks.stems import stem
from gear3d.designs.body import Step
from gear3d.errors import AtLeast, AtMost, NoFlank, Unsound
from gear3d.numerics import plan
from gear3d.tolerances import LIMIT, ROUNDING

_UNDER_ROOT = 0.3  # modules by which an end cone runs on; up to one more on an internal gear
_SHARE_OF_ROOM = 0.25  # the most that it may take of the metal between root and bore

# The metal behind the teeth, in modules. The default is thickest on a crown gear.
_CROWN_WEB = 1.5
_THINNEST_DEFAULT_WEB = 0.5
_THINNEST_WEB = 0.1
_WEB_PER_CHAMFER = 1.5
_FLAT_ON_SPHERE = 0.2  # modules, round the bore or the hub
_ROUNDED_UP = 0.005  # mm: a limit that is printed to two places must still do


def cone_body(blank: Blank, toe: End, heel: End, fittings: Fittings, mounting_distance: float | None) -> Body:
    """Make the body of a bevel or a face gear. The mounting distance is in mm, or None for the default."""
    fittings = fittings.for_module(blank.module)
    front = _circle_under_root(blank, toe, fittings)
    rim = _circle_under_root(blank, heel, fittings)
    steps = {"hub": fittings.hub} if fittings.hub else fittings.shaft
    stem_length = sum(step.length for step in steps.values())

    highest_back = min(front.z, heel.points[:, 2].min()) - _THINNEST_WEB * blank.module
    back_z = _given_back(mounting_distance, stem_length, highest_back, fittings)
    if fittings.back_radius:
        back = _spherical_back(blank, heel, rim, back_z, steps, fittings)
    else:
        if back_z is None:
            web = _usual_web(blank, fittings)
            back_z = stem_length - float(np.ceil(10 * (stem_length + web - min(front.z, rim.z))) / 10)
        back = _flat_back(blank, heel, rim, back_z, fittings)
    circles = [loop for loop in back if isinstance(loop, Outline)]
    rim = circles[0]
    edge = circles[-1]

    stems = []
    if steps:
        _require_shoulder(steps, edge, fittings)
        stems.append(stem(steps, edge.z, -1, edge.radius, fittings))
        back += stems[-1].path
    else:
        back = with_edge_chamfer(back, fittings)
    forward: Path = [toe, front]
    if fittings.front_shaft:
        key, first = next(iter(fittings.front_shaft.items()))
        fittings.require_within(f"{key}.diameter", first.diameter, 2 * front.radius - fittings.wall, "the front face")
        stems.append(stem(fittings.front_shaft, front.z, 1, front.radius, fittings))
        forward += stems[-1].path

    body = bored(back, forward, fittings, edge.z - stem_length, stems)
    figures = {"mounting_distance": body.lift} | ({"shoulder_distance": -edge.z} if steps else {})
    return replace(body, rim_radius=rim.radius, figures=figures | body.figures)


def _given_back(
    mounting_distance: float | None, stem_length: float, highest: float, fittings: Fittings
) -> float | None:
    """Return the z of the face behind the teeth, if a key gives it. It must lie no higher than `highest`."""
    shoulder = fittings.shoulder_distance
    if (
        mounting_distance is not None
        and shoulder is not None
        and abs(shoulder + stem_length - mounting_distance) > LIMIT
    ):
        raise Unsound(
            f"mounting_distance: {mounting_distance:g} mm is not shoulder_distance with the hub or shaft, "
            f"which make {shoulder + stem_length:g} mm",
            "Give one of them",
            {"mounting_distance": shoulder + stem_length},
        )
    if shoulder is not None:
        key, distance, beyond = "shoulder_distance", shoulder, 0.0
    elif mounting_distance is not None:
        key, distance, beyond = "mounting_distance", mounting_distance, stem_length
    else:
        return None
    if distance < beyond - highest:
        enough = beyond - highest + _ROUNDED_UP
        raise Unsound(
            f"{key}: {distance:g} mm cuts into the teeth. It must be {enough:.2f} mm or more",
            hints={key: AtLeast(enough)},
        )
    return beyond - distance


def _flat_back(blank: Blank, heel: End, rim: Outline, back_z: float, fittings: Fittings) -> Path:
    """Lay out the loops from the heel to the outer edge of a flat back."""
    if rim.z >= back_z + fittings.wall:
        return [heel, rim, rim.moved(back_z)]
    # There is no room for the cylinder: the heel's cone runs to the back face.
    cotangent = float(np.cos(blank.cone.angle)) / float(np.sin(blank.cone.angle))
    return [heel, rim.moved(back_z, (back_z - rim.z) * cotangent)]


def _spherical_back(
    blank: Blank, heel: End, rim: Outline, back_z: float | None, steps: Mapping[str, Step], fittings: Fittings
) -> Path:
    """Lay out the loops from the heel, over a sphere about the crossing point, to the edge of the flat on it."""
    radius = fittings.back_radius or 0.0
    least = abs(complex(rim.radius, rim.z)) + fittings.wall
    if radius < least or rim.z >= 0:
        raise Unsound(
            f"back_radius: {radius:g} mm cuts into the teeth. It must be {least + _ROUNDED_UP:.2f} mm or more",
            hints={"back_radius": AtLeast(least + _ROUNDED_UP)},
        )
    start = complex(rim.radius, -np.sqrt(radius**2 - rim.radius**2))

    # The flat is as small as what stands on it allows, unless a distance places it.
    first = next(iter(steps.values()), None)
    on_flat = first.diameter / 2 + (first.fillet or 0.0) if first else bore_reach(fittings) + 2 * fittings.chamfer_width
    least_flat = on_flat + _FLAT_ON_SPHERE * blank.module
    if least_flat > rim.radius - blank.module:
        raise Unsound(
            "back_radius: the bore or the hub leaves no room for a sphere", "Use a smaller one, or a flat back"
        )
    deepest = float(np.sqrt(radius**2 - least_flat**2))
    if back_z is not None and not -start.imag + fittings.wall < -back_z < deepest + LIMIT:
        raise Unsound(
            f"back_radius: a sphere of {radius:g} mm meets a flat only between {-start.imag:.2f} and {deepest:.2f} mm "
            f"from the crossing point, and not at {-back_z:g} mm",
            "Leave out mounting_distance and shoulder_distance",
            {"back_radius": AtLeast(abs(complex(least_flat, back_z)))},
        )
    z = -deepest if back_z is None else back_z
    end = complex(np.sqrt(radius**2 - z**2), z)
    sphere = Bend(float(np.angle(end / start)))
    return [heel, rim, rim.moved(start.imag), sphere, rim.moved(z, end.real - rim.radius)]


def _circle_under_root(blank: Blank, end: End, fittings: Fittings) -> Outline:
    """Return the circle at which the cone of the toe or the heel stops."""
    cone = blank.cone
    bore = bore_of(fittings)
    section = float(blank.section(end.v))
    root_height = cone.height(end.points).min()
    root_radius = float(cone.meridian(section, root_height)[0])
    if root_radius < fittings.wall:
        raise NoFlank("the root reaches the axis at the toe: the face is too wide", "Use a narrower face")

    cos = float(np.cos(cone.angle))
    bore_radius = bore.reach + fittings.chamfer_width if bore else 0.0
    room = max(root_radius - bore_radius, 2 * fittings.wall)
    usual_drop = (_UNDER_ROOT + max(-cos, 0)) * blank.module
    drop = min(usual_drop, _SHARE_OF_ROOM * room / max(cos, ROUNDING))
    radius, z = map(float, cone.meridian(section, root_height - drop))
    return Outline.from_circle(z, radius, float(np.angle(plan(end.points[0]))))


def _usual_web(blank: Blank, fittings: Fittings) -> float:
    """Return the default thickness of metal behind the teeth, in mm."""
    flatness = float(np.sin(blank.cone.angle)) ** 2
    return blank.module * max(_CROWN_WEB * flatness, _THINNEST_DEFAULT_WEB) + _WEB_PER_CHAMFER * fittings.chamfer


def _require_shoulder(steps: Mapping[str, Step], rim: Outline, fittings: Fittings) -> None:
    """Refuse a hub or a shaft that is so near the rim's diameter that the face between them would be a sliver."""
    name, first = next(iter(steps.items()))
    if abs(first.diameter / 2 - rim.radius) < fittings.wall:
        key = f"{name}.diameter"
        raise Unsound(
            f"the hub or shaft is flush with the back, at {2 * rim.radius:.2f} mm",
            f"Change its diameter by {4 * fittings.wall:.2g} mm",
            {key: AtMost(2 * rim.radius - 3 * fittings.wall)},
        )
