"""The bodies of gears on parallel axes: within the teeth of an external gear, and round those of a ring."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from gear3d.blanks.blank import Blank
from gear3d.blanks.body import Body, End, Path, greatest_radius
from gear3d.blanks.bores import bored, with_edge_chamfer
from gear3d.blanks.fittings import WALL, Fittings
from gear3d.blanks.holes import pierced
from gear3d.blanks.joining import joined
from gear3d.blanks.outline import Outline
from gear3d.blanks.run_outs import Groove
from gear3d.blanks.stems import stem
from gear3d.designs.body import Bolts, Step
from gear3d.designs.table import changed
from gear3d.errors import AtLeast, Refusal, Unsound

_UP = 1
_DOWN = -1
_GROOVE_DEPTH = 0.1  # modules under the root, where that is less than `WALL`
_WIDEST_GROOVE = 0.25  # of the length of its hub or shaft, where that is less than a module
_RIM_THICKNESS = 3  # modules, of a ring by default
_RIM_ROUND_BOLTS = 1.5  # diameters of a bolt hole, from the bolt circle to the default rim


def stack_body(blank: Blank, toe: End, heel: End, fittings: Fittings) -> Body:
    """Make the body of an external gear, with any shaft below, and any hub or front shaft on top."""
    if fittings.hub and fittings.front_shaft:
        raise Refusal("hub and front_shaft both stand on top. Remove one")
    fittings = fittings.for_module(blank.module)
    hollow = float(blank.root(0.0) - blank.root(0.5))
    toe = replace(toe, hollow=toe.hollow + hollow)
    heel = replace(heel, hollow=heel.hollow + hollow)

    on_top = {"hub": fittings.hub} if fittings.hub else fittings.front_shaft
    paths: dict[int, Path] = {_DOWN: [heel], _UP: [toe]}
    stems = []
    figures: dict[str, float] = {}
    for end, direction, steps, prefix in ((heel, _DOWN, fittings.shaft, "shaft_"), (toe, _UP, on_top, "")):
        if not steps:
            continue
        neck = _neck(end, steps, blank.module)
        stems.append(stem(steps, end.z, direction, float(end.radii.min()), fittings, neck))
        paths[direction] += stems[-1].path
        if neck:
            figures |= {f"{prefix}groove_diameter": 2 * neck.radius, f"{prefix}groove_width": neck.width}

    groove_width = figures.get("groove_width", 0.0)
    if fittings.hub:  # a set screw keeps out of the groove
        fittings = replace(fittings, hub=changed(fittings.hub, length=fittings.hub.length - groove_width))
    body = bored(paths[_DOWN], paths[_UP], fittings, toe.z + groove_width, stems)
    return replace(body, figures=body.figures | figures)


def _neck(end: End, steps: Mapping[str, Step], module: float) -> Groove | None:
    """Return the groove by which a stem that is wider than the root stands off from an end of the teeth."""
    first = next(iter(steps.values()))
    margin = min(WALL, _GROOVE_DEPTH * module)
    root_radius = float(end.radii.min())
    if first.spline or first.diameter <= 2 * root_radius - margin:  # a spline has a groove of its own
        return None
    fillet = first.fillet or 0.0
    radius = min(root_radius - fillet, first.diameter / 2) - margin * (2 if fillet else 1)
    return Groove(radius, min(max(module, 2 * fillet), _WIDEST_GROOVE * first.length))


def ring_body(blank: Blank, toe: End, heel: End, fittings: Fittings, diameter: float | None) -> Body:
    """Make the body of an internal gear. The rim's diameter is in mm, or None for the default."""
    if fittings.bore or fittings.hub or fittings.shaft or fittings.front_shaft:
        raise Refusal("an internal gear is a ring, and takes no bore, hub or shaft. Give rim_diameter and bolts")
    if fittings.recesses or fittings.spokes:
        raise Refusal("an internal gear is a ring, and has no web for recesses or spokes. Remove them")
    fittings = fittings.for_module(blank.module)
    root_diameter = 2 * max(toe.radii.max(), heel.radii.max())
    diameter = diameter or rim_diameter(root_diameter, _RIM_THICKNESS * blank.module, fittings.bolts)
    least_diameter = 2 * max(map(greatest_radius, (toe, heel))) + 2 * (fittings.wall + fittings.chamfer_width)
    if diameter < least_diameter:
        raise Unsound(
            f"rim_diameter: {diameter:g} mm breaks into the root. It must exceed {least_diameter:.2f} mm",
            hints={"rim_diameter": AtLeast(least_diameter + fittings.wall)},
        )
    rim = Outline.from_circle(heel.z, diameter / 2)
    outside = with_edge_chamfer([heel, rim, rim.moved(toe.z)], fittings)
    return pierced(replace(joined([*outside, toe]), rim_radius=rim.radius, openings=[rim]), fittings)


def rim_diameter(root_diameter: float, thickness: float, bolts: Bolts | None) -> float:
    """Return a ring's diameter in whole millimetres, for a rim of at least some thickness that holds any bolts."""
    diameter = root_diameter + 2 * thickness
    if bolts:
        diameter = max(diameter, bolts.circle + 2 * _RIM_ROUND_BOLTS * bolts.diameter)
    return float(np.ceil(diameter))
