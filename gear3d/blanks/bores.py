"""Put the bore through a body, with its set screw, and chamfer the edges on which the body stands."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from gear3d.blanks.body import (
    Bend,
    Body,
    CrossHole,
    End,
    Path,
    SplineChamfer,
    backward,
    least_radius,
    loops_in,
)
from gear3d.blanks.fittings import Fittings, bore_of, bore_reach, decimals
from gear3d.blanks.holes import pierced
from gear3d.blanks.joining import joined
from gear3d.blanks.outline import Outline
from gear3d.blanks.recesses import recessed
from gear3d.blanks.run_outs import groove_radius
from gear3d.blanks.splines.chamfered import chamfered_ends
from gear3d.blanks.stems import Stem
from gear3d.designs.body import Step
from gear3d.errors import AtLeast, AtMost, Unsound
from gear3d.tolerances import ROUNDING

# What a refusal offers
_BORE_PER_EXCESS = 2.1  # a diameter must lose twice the excess of its radius, and a little more
_HUB_WALL = 0.15  # of the bore's diameter
_WHOLE_FROM = 3  # mm: a larger hub is offered in whole millimetres
_OFFERED_SCREW = 0.6  # of the length that there is room in

# The largest set screw
_SCREW_PER_BORE = 1.5
_SCREW_PER_HUB = 0.7
_GRAZING_SCREW = 0.95  # of the bore: so wide a drill would only graze both sides at the axis, and stops short of it


def bored(back: Path, front: Path, fittings: Fittings, hub_bottom: float, stems: Sequence[Stem] = ()) -> Body:
    """Make a body from its two sides, which each run from the teeth toward the bore.

    `hub_bottom` is the z of the lower end of any hub, and `stems` are those on the two sides.
    """
    back_z = loops_in(back)[-1].z
    bore = bore_of(fittings)
    # Scaling leaves a cone only where an arc is centred on the axis, so an outline from a file keeps a sharp mouth.
    chamfer = 0.0 if fittings.outline else fittings.chamfer
    flare = chamfer * fittings.chamfer_slope
    mouth_radius = bore.reach * (1 + flare / bore.radius) if bore else 0.0
    countersink = fittings.chamfer if fittings.spline else 0.0
    if bore and countersink:
        mouth_radius = max(bore.reach, bore.inner + fittings.chamfer_width)
    spline_chamfers = [chamfer for stem in stems for chamfer in stem.spline_chamfers]
    narrowest = min([*map(least_radius, loops_in(back + front)), *(chamfer.rim for chamfer in spline_chamfers)])
    if bore and mouth_radius + fittings.wall > narrowest:
        outside = "the root" if isinstance(back[0], End) else "the outside"
        raise _bore_breaks_through(fittings, narrowest, mouth_radius + fittings.wall - narrowest, outside)

    back, back_recesses = recessed(back, "back", mouth_radius, fittings)
    front, front_recesses = recessed(front, "front", bore_reach(fittings), fittings)
    bottom = loops_in(back)[-1].z
    top = loops_in(front)[-1].z
    through: list[Outline | None] = [None]
    if bore:
        if countersink:
            edge = complex(bore.inner, bottom)
            spline_chamfers.append(SplineChamfer(edge + fittings.chamfer_width, edge, edge + 1j * countersink))
        if chamfer or countersink:
            fittings.require_within("chamfer", chamfer or countersink, top - bottom, "the bore's length")
        mouth = [bore.moved(bottom, flare), bore.moved(bottom + chamfer)] if chamfer else [bore.moved(bottom)]
        through = [*mouth, bore.moved(top)]

    body = replace(
        joined([*back, *through, *backward(front)]),
        openings=[bore] if bore else [],
        cavities=(*back_recesses, *front_recesses),
        keyways=tuple(keyway for stem in stems for keyway in stem.keyways),
        spline_chamfers=tuple(spline_chamfers),
    )
    _trim_caps(body)
    body = pierced(body, fittings)
    body.figures.update(_figures(fittings, bore, stems, body.lift))
    if bore and fittings.set_screw:
        body = replace(body, set_screw=_set_screw(fittings, bore, hub_bottom, stands_on_hub=hub_bottom == back_z))
    return body


def _trim_caps(body: Body) -> None:
    """Tell each level face of the chamfers of its splines, so that no hole breaks into one."""
    for loop, end in chamfered_ends(body).items():
        for cap in body.caps:
            if loop is cap.outer:
                cap.within = (cap.within[0], end.rim)
            elif loop in cap.holes:
                cap.within = (end.rim, cap.within[1])


def _figures(fittings: Fittings, bore: Outline | None, stems: Sequence[Stem], lift: float) -> dict[str, Any]:
    """Gather what the report says of the bore, and of each step of a shaft."""
    figures: dict[str, Any] = {}
    if fittings.keyway:
        figures["keyway_width"], figures["keyway_depth"] = fittings.keyway
    if bore and fittings.shape != "round":
        figures.update(bore_inside=2 * bore.inner, bore_outside=2 * bore.reach)
    if fittings.spline:
        figures["spline"] = fittings.spline.figures
    for stem in stems:
        if stem.name != "hub":
            figures[stem.name] = [_lifted(step, lift) for step in stem.steps]
    return figures


def _lifted(figures: dict[str, Any], lift: float) -> dict[str, Any]:
    """Count the ends of a step, and of its grooves, from the back face."""
    lifted = figures | {end: figures[end] + lift for end in ("start", "end")}
    if "grooves" in figures:
        lifted["grooves"] = [_lifted(groove, lift) for groove in figures["grooves"]]
    return lifted


def with_edge_chamfer(back: Path, fittings: Fittings) -> Path:
    """Chamfer the outer edge of the back face, which is the last of the loops, where that edge is a circle."""
    edge = back[-1]
    size = fittings.chamfer
    if not size or not isinstance(edge, Outline):
        return back
    above = back[-2]
    if isinstance(above, Bend):  # a spherical back has hardly an edge
        return back
    if isinstance(above, End):
        raise Unsound(
            "chamfer: the teeth come down to the back face, which leaves no edge",
            "Raise mounting_distance",
            {"chamfer": 0.0},
        )
    room = min(above.z - edge.z, edge.radius / fittings.chamfer_slope)
    fittings.require_within("chamfer", size, room, "the edge that it breaks")
    return [*back[:-1], edge.moved(edge.z + size), edge.moved(edge.z, -fittings.chamfer_width)]


def _least_radius(step: Step, fittings: Fittings) -> float:
    return min(step.diameter, step.end_diameter or np.inf) / 2 - (step.chamfer or fittings.chamfer_width)


def _bore_breaks_through(fittings: Fittings, narrowest: float, excess: float, outside: str) -> Unsound:
    """Make the refusal of a bore that reaches `excess` too far for the body's `narrowest` radius. Both are in mm."""
    steps = filter(None, [fittings.hub, *fittings.shaft.values(), *fittings.front_shaft.values()])
    radii = [_least_radius(step, fittings) for step in steps]
    radii += [groove_radius(spline, np.inf, fittings) for spline in fittings.step_splines.values()]
    is_in_stem = min(radii, default=np.inf) < narrowest + ROUNDING
    broken_part = "the hub or shaft" if is_in_stem else outside

    largest_bore = fittings.bore - _BORE_PER_EXCESS * excess
    places = decimals(largest_bore, 1)
    largest_bore = np.floor(10**places * largest_bore - 1) / 10**places
    guess = "There is no room for one: give a shaft instead"
    if largest_bore > 0:
        guess = f"It must stay under {largest_bore:.{places}f} mm"

    hints: dict[str, object]
    if fittings.spline:
        cause = (
            f"spline: it is {2 * (narrowest + excess - fittings.wall):.2f} mm over all, and breaks into {broken_part}"
        )
        guess = f"Use a smaller one. {guess}" if largest_bore > 0 else guess
        hints = {}
    elif fittings.outline:
        cause = f"bore_shape: its outline is {fittings.bore:.2f} mm over all, and breaks into {broken_part}"
        hints = {"bore_shape": "round", "bore": AtMost(max(largest_bore - 2 * fittings.chamfer_width, 0.0))}
    else:
        how_measured = "" if fittings.shape == "round" else " across the flats"
        if fittings.keyway:
            how_measured = ", with its keyway,"
        cause = f"bore: {fittings.bore:g} mm{how_measured} breaks into {broken_part}"
        hints = {"bore": AtMost(max(largest_bore, 0.0))}

    # The bore must fit a shaft that exists, so a hub gives way.
    if is_in_stem and fittings.hub and not (fittings.shaft or fittings.front_shaft):
        wider_hub = fittings.hub.diameter + 2 * excess + 2 * _HUB_WALL * fittings.bore
        hints = {"hub.diameter": AtLeast(float(np.ceil(wider_hub)) if wider_hub > _WHOLE_FROM else wider_hub)}
    return Unsound(cause, guess, hints)


def _set_screw(fittings: Fittings, bore: Outline, hub_bottom: float, stands_on_hub: bool) -> CrossHole:
    """Make the hole for a set screw, in the middle of the hub's length."""
    assert fittings.hub is not None
    hub_diameter = fittings.hub.diameter
    hub_length = fittings.hub.length
    screw = fittings.set_screw
    bore_diameter = 2 * bore.inner

    chamfer = fittings.chamfer if stands_on_hub else 0.0
    room = hub_length - 2 * fittings.wall - 2 * chamfer
    if screw > room:
        in_tenths = np.floor(10 * _OFFERED_SCREW * room) / 10
        raise Unsound(
            f"set_screw: {screw:g} mm does not fit within the hub's length. It must stay under {room:.2f} mm",
            hints={"set_screw": AtMost(in_tenths or _OFFERED_SCREW * room)},
        )
    widest = min(_SCREW_PER_BORE * bore_diameter, _SCREW_PER_HUB * hub_diameter)
    fittings.require_within("set_screw", screw, widest, "the width of hub and bore")

    if bolts := fittings.bolts:
        nearest_bolt = bolts.circle / 2 * np.exp(1j * np.pi / bolts.count)
        if bolts.circle < hub_diameter and nearest_bolt.real > -bolts.diameter / 2:
            between_bolts = 2 * nearest_bolt.imag - bolts.diameter - fittings.wall
            fittings.require_within("set_screw", screw, between_bolts, "the space between two bolt holes")

    start = 0.0 if screw < _GRAZING_SCREW * bore_diameter else bore.inner / 2
    return CrossHole(hub_bottom + hub_length / 2, screw, start, hub_diameter / 2 + screw)
