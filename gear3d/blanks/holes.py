"""Pierce a body's flat faces with bolt holes, and with the windows between spokes. Lengths are mm."""

from dataclasses import replace
from itertools import product

import numpy as np
import shapely

from gear3d.blanks.body import Band, Body, Cap, Cavity
from gear3d.blanks.fittings import Fittings, decimals
from gear3d.blanks.outline import Outline
from gear3d.blanks.spokes import windows_of
from gear3d.designs.body import Bolts
from gear3d.errors import AtLeast, AtMost, Unsound
from gear3d.numerics import TAU, Array

_OFFERED_HOLE = 0.8  # of the widest ring of metal: the bolt hole that is offered where no circle has room
_BESIDE_WINDOW = 0.1  # of a bolt hole's diameter: the least metal between it and a window


def pierced(body: Body, fittings: Fittings) -> Body:
    """Add the bolt holes and the windows to a body whose faces have just been made."""
    windows: list[Outline] = []
    if fittings.spokes:
        windows, caps, figures = windows_of(fittings.spokes, body, fittings)
        for window in windows:
            _pierce(body, caps, window)
        body.figures["spokes"] = figures
        radii = (figures["inner_diameter"] / 2, figures["diameter"] / 2)
        body = replace(body, cavities=(*body.cavities, Cavity("spokes", "windows", radii, caps[0].z, caps[1].z)))
    if bolts := fittings.bolts:
        if bolts.count > 1:
            between_centres = bolts.circle * np.sin(np.pi / bolts.count)
            fittings.require_within("bolts.diameter", bolts.diameter, between_centres, "the space between holes")
        centres = bolts.circle / 2 * np.exp(1j * TAU * (np.arange(bolts.count) + 0.5) / bolts.count)
        body = _with_bolt_holes(body, bolts, centres, fittings.wall)
        _require_clear_of_windows(bolts, centres, windows, body)
    return body


def _pierce(body: Body, caps: list[Cap], outline: Outline) -> None:
    """Add a hole of any outline between two caps."""
    below, above = sorted(caps, key=lambda cap: cap.z)
    lower_mouth = outline.moved(below.z)
    upper_mouth = outline.moved(above.z)
    below.holes.append(lower_mouth)
    above.holes.append(upper_mouth)
    body.bands.append(Band(lower_mouth, upper_mouth))
    body.openings.append(lower_mouth)


def drill_through(body: Body, caps: list[Cap], centres: Array, diameter: float) -> None:
    """Add round holes between two caps, at some centres x + iy (n,)."""
    for centre in centres:
        _pierce(body, caps, Outline.from_circle(0.0, diameter / 2, centre=centre))


def _with_bolt_holes(body: Body, bolts: Bolts, centres: Array, wall: float) -> Body:
    radii = ((bolts.circle - bolts.diameter) / 2, (bolts.circle + bolts.diameter) / 2)
    caps = [cap for cap in body.caps if cap.room[0] + wall < radii[0] and radii[1] < cap.room[1] - wall]
    if not bolts.depth:
        if len(caps) != 2:
            raise _no_room_for_bolts(body.caps, bolts, wall)
        drill_through(body, caps, centres, bolts.diameter)
        return body

    back = min((cap for cap in caps if not cap.up), key=lambda cap: cap.z, default=None)
    if back is None:
        raise _no_room_for_bolts(body.caps, bolts, wall)
    for centre in centres:
        mouth = Outline.from_circle(back.z, bolts.diameter / 2, centre=centre)
        floor = mouth.moved(back.z + bolts.depth)
        back.holes.append(mouth)
        body.bands.append(Band(mouth, floor))
        body.caps.append(Cap(floor.z, up=False, outer=floor))
    return replace(body, cavities=(*body.cavities, Cavity("bolts", "bolt holes", radii, back.z, back.z + bolts.depth)))


def _require_clear_of_windows(bolts: Bolts, centres: Array, windows: list[Outline], body: Body) -> None:
    if not windows:
        return
    corners = (window.polygon(window.steps(bolts.diameter / 100))[0] for window in windows)
    polygons = shapely.MultiPolygon([shapely.Polygon(np.column_stack([xy.real, xy.imag])) for xy in corners])
    if (
        shapely.distance(polygons, shapely.points(centres.real, centres.imag)).min()
        < (0.5 + _BESIDE_WINDOW) * bolts.diameter
    ):
        spokes = body.figures["spokes"]
        is_nearer_hub = 2 * bolts.circle < spokes["inner_diameter"] + spokes["diameter"]
        hints: dict[str, object] = {"spokes.diameter": AtMost(bolts.circle - 2 * bolts.diameter)}
        if is_nearer_hub:
            hints = {"spokes.inner_diameter": AtLeast(bolts.circle + 2 * bolts.diameter)}
        raise Unsound(
            "bolts: the holes break into the windows between the spokes", "Put them in the hub or in the rim", hints
        )


def _no_room_for_bolts(caps: list[Cap], bolts: Bolts, wall: float) -> Unsound:
    """Make the refusal, with the circles on which a hole passes from a face that looks up to one that looks down.

    A blind hole needs only the second.
    """
    circle = bolts.circle
    hole = bolts.diameter
    tops = [(0.0, np.inf)] if bolts.depth else [cap.room for cap in caps if cap.up]
    bottoms = [cap.room for cap in caps if not cap.up]
    rings = [(max(top[0], bottom[0]), min(top[1], bottom[1])) for top, bottom in product(tops, bottoms)]
    needed = hole + 4 * wall  # two walls on each side
    circle_ranges = [(2 * inner + needed, 2 * outer - needed) for inner, outer in rings if outer - inner > needed]

    course = (
        "begin in a flat face of the back" if bolts.depth else "pass from one flat face to another, or have a depth"
    )
    cause = f"bolts: holes of {hole:g} mm on a circle of {circle:g} mm must {course}"
    if not circle_ranges:
        widest_ring = max(outer - inner for inner, outer in rings)
        hints = {"bolts.diameter": AtMost(_OFFERED_HOLE * widest_ring - 4 * wall)}
        return Unsound(f"{cause}. No circle has room for them", "Use smaller ones", hints)

    places = decimals(hole, 1)
    offered = ", or ".join(f"{least:.{places}f} to {most:.{places}f} mm" for least, most in circle_ranges)
    limits = [limit for least, most in circle_ranges for limit in (AtLeast(least), AtMost(most))]
    nearest_limit = min(limits, key=lambda limit: abs(limit - circle))
    return Unsound(f"{cause}. Use a circle of {offered}", hints={"bolts.circle": nearest_limit})
