"""The pins of a plate and the cams of an eccentric, seen from the front. +X is up."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import shapely

from gear3d.drawings.marks import Arc, Layer, Line, lines_of, polygon
from gear3d.drawings.sizes import Kind, Size, times

_BESIDE_EDGE = 0.05  # mm of paper: a line so close to a nearer edge is hidden by it
_ANGLE_DECIMALS = 4  # to which equal spaces agree, in degrees


def cam_lines(cylinders: Sequence[Mapping[str, Any]], scale: float) -> Iterator[Line | Arc]:
    """Draw each cam among the report's `cylinders`, where none before it hides it."""
    hidden = shapely.Polygon()
    for cylinder in reversed(cylinders):
        circle = Arc(1j * scale * complex(*cylinder["centre"]), scale * cylinder["diameter"] / 2, Layer.OUTLINE)
        if circle.centre and hidden.intersects(circle.shape):
            yield from lines_of(circle.shape.difference(hidden), Layer.OUTLINE)
        elif circle.centre:
            yield circle
        hidden |= polygon(circle.places).buffer(_BESIDE_EDGE)


def pin_sizes(pins: Mapping[str, Any] | None) -> Iterator[Size]:
    """Yield the diameter and the circle of the report's `pins`; and each one's angle, unless all are equally spaced."""
    if not pins:
        return
    angles = np.sort(pins["angles"])
    spaces = np.diff(angles, append=angles[0] + 360)
    are_equal = not np.ptp(spaces).round(_ANGLE_DECIMALS)
    on_x = 0.5j * pins["circle"]
    centres = (on_x * np.exp(1j * np.radians(angles))).tolist()

    centre = centres[2 * len(centres) // 3]
    prefix = f"{times(len(centres))}Ø"
    suffix = " through" if pins["loose"] else ""
    yield Size(Kind.CIRCLE, centre, centre + pins["diameter"] / 2, prefix=prefix, suffix=suffix, sweep=np.pi)

    half_space = np.radians(spaces[-1] / 2)
    between_pins = centres[-1] * np.exp(1j * half_space)
    remark = "equally spaced" if are_equal and len(centres) > 1 else ""
    yield Size(Kind.CIRCLE, 0j, between_pins, prefix="Ø", remark=remark, sweep=half_space / 2)

    for angle, centre in zip(angles[: 1 if are_equal else None], centres, strict=False):
        if angle % 180:  # a pin on the centre line needs none
            yield Size(Kind.ANGLE, on_x, centre)
