"""A spline's outline, of arcs and lines. Places are x + iy.

One half of a shaft's tooth, or of a bore's space, is drawn above +X, and is then mirrored and repeated:

    minor land  ___
                   '.  fillet, on a shaft
                     \\  flank
                      \\  fillet in a bore; perhaps a chamfer on a shaft
    - - - - - - - - - -|- - >  X, through the middle of the major land
"""

from itertools import count, pairwise

import numpy as np
from scipy.optimize import brentq

from gear3d.blanks.outline import Outline, Side
from gear3d.blanks.splines.sizes import Sizes
from gear3d.errors import Refusal
from gear3d.numerics import TAU, Array, newton
from gear3d.tolerances import LIMIT, PATCH

_LEAST_LAND = 0.02  # modules, at a tip or a root
_LEAST_FILLET = 0.01  # modules: a root that has no room for this has sharp corners
_SAMPLES = 9  # on each arc


def _on_flank(sizes: Sizes, radius: float) -> complex:
    return complex(radius * np.exp(1j * sizes.half_angle_at(radius)))


def _on_involute(sizes: Sizes, rolls: Array) -> Array:
    return sizes.base_radius * (1 + 1j * rolls) * np.exp(1j * (sizes.base_half_angle - rolls))


def _tangent_arcs(places: Array) -> list[Side]:
    """Pass arcs through every other of some places (2 n + 1,). The first also passes through the one between."""
    start, middle, end = places[:3].tolist()
    arcs = [Side.between(start, end, 2 * float(np.angle((end - middle) / (middle - start))))]
    for start, end in pairwise(places[2::2].tolist()):
        arcs.append(Side.between(start, end, 2 * float(np.angle((end - start) / arcs[-1].heading(1)))))
    return arcs


def _involute_arcs(sizes: Sizes, inner: float, outer: float) -> list[Side]:
    """Return as few arcs as follow the involute between two radii. Each takes an equal share of its roll."""
    first, last = sizes.roll_at(inner), sizes.roll_at(outer)
    for number in count(1):
        arcs = _tangent_arcs(_on_involute(sizes, np.linspace(first, last, 2 * number + 1)))
        rolls = first + (last - first) / number * np.add.outer(np.arange(number), np.linspace(0, 1, _SAMPLES))
        if max(np.abs(off).max() for off in map(Side.to_right, arcs, _on_involute(sizes, rolls))) < PATCH:
            break
    return arcs


def _flank(sizes: Sizes, inner: float, outer: float) -> list[Side]:
    """Return the flank between two radii, running outward."""
    if not sizes.module:
        return [Side(_on_flank(sizes, inner), _on_flank(sizes, outer))]
    base = sizes.base_radius
    radial = [Side(_on_flank(sizes, inner), _on_flank(sizes, base))] if inner < base else []
    return radial + _involute_arcs(sizes, max(inner, base), outer)


def _fillet_centre(sizes: Sizes, radius: float) -> tuple[complex, float]:
    """Return the centre of a fillet between the root and the flank, and the radius at which it touches the flank."""
    aside = sizes.outward * radius
    distance = sizes.root / 2 + aside
    base = sizes.base_radius
    if distance**2 < base**2 + radius**2 and sizes.is_external:  # it touches the radial part
        angle = sizes.base_half_angle + np.arcsin(radius / distance)
        return complex(distance * np.exp(1j * angle)), float(np.sqrt(distance**2 - radius**2))
    # The centre lies on another involute of the same circle.
    angle = sizes.half_angle_at(distance) + aside / base
    return complex(distance * np.exp(1j * angle)), float(np.hypot(base, base * sizes.roll_at(distance) - aside))


def _half_land(sizes: Sizes, corner: complex, is_major: bool) -> float:
    """Measure from a corner to the middle of its land, along the arc."""
    angle = float(np.angle(corner))
    return abs(corner) * (angle if is_major else np.pi / sizes.teeth - angle)


def fillet_radius(sizes: Sizes) -> float:
    """Return the standard's root radius; or less, so that it keeps outside the form diameter and leaves a land."""
    if not sizes.module:
        return 0.0
    least_land = _LEAST_LAND * sizes.module

    def room(radius: float) -> float:
        centre, touch = _fillet_centre(sizes, radius)
        land = 2 * _half_land(sizes, centre, not sizes.is_external)
        return min(land - least_land, sizes.outward * (sizes.form / 2 - touch))

    least = _LEAST_FILLET * sizes.module
    if room(sizes.root_radius) >= 0:
        return sizes.root_radius
    return float(brentq(room, least, sizes.root_radius)) if room(least) > 0 else 0.0


def _filleted(sizes: Sizes, flank: list[Side], radius: float) -> list[Side]:
    """Add the fillet to a flank that ends where it should touch. It is made tangent to the arc that stands there."""
    side = flank[0 if sizes.is_external else -1]
    aside = sizes.outward * radius
    root = sizes.root / 2

    def residuals(x: Array, y: Array) -> list[Array]:
        return [side.to_right(x + 1j * y) + aside, np.hypot(x, y) - root - aside]

    guess, _ = _fillet_centre(sizes, radius)
    (x, y), _ = newton(residuals, [guess.real, guess.imag])
    centre = complex(x, y)
    on_root = root * centre / abs(centre)
    to_left = (centre - side.centre) / abs(centre - side.centre) if side.sweep else 1j * side.heading(0)
    on_flank = centre - aside * to_left

    def arc(start: complex, end: complex, about: complex) -> Side:
        return Side.between(start, end, float(np.angle((end - about) / (start - about))))

    if not sizes.is_external:
        return [*flank[:-1], arc(side.start, on_flank, side.centre), arc(on_flank, on_root, centre)]
    rest = arc(on_flank, side.end, side.centre) if side.sweep else Side(on_flank, side.end)
    return [arc(on_root, on_flank, centre), rest, *flank[1:]]


def _half_tooth(sizes: Sizes, radius: float) -> list[Side]:
    """Return the sides from the minor land to the major one, with a fillet of some radius."""
    inner = sizes.minor / 2
    outer = (sizes.tip_form or sizes.major) / 2
    if radius:
        _, touch = _fillet_centre(sizes, radius)
        inner, outer = (touch, outer) if sizes.is_external else (inner, touch)
    if 0 < sizes.base_radius - inner < LIMIT:  # so short a radial line would be a sliver
        inner = sizes.base_radius
    sides = _flank(sizes, inner, outer)
    if radius:
        sides = _filleted(sizes, sides, radius)
    if sizes.tip_form:  # a chamfer that takes as much of the tip as of the flank, and so clears the hub's fillet
        corner = _on_flank(sizes, sizes.major / 2)
        turn = abs(corner - sides[-1].end) / abs(corner)
        sides.append(Side(sides[-1].end, complex(corner * np.exp(-1j * turn))))
    return sides


def _require_teeth(sizes: Sizes) -> None:
    """Refuse sizes that leave no flank, or no land."""
    remedy = "Use a smaller allowance, or other limits or diameters"
    least = _LEAST_LAND * (sizes.module or 1.0)
    flank_top = sizes.tip_form or (sizes.major if sizes.is_external else sizes.form or sizes.major)
    flank_foot = max(sizes.minor, sizes.form if sizes.is_external else 0.0, 2 * sizes.base_radius)
    if sizes.minor <= 0 or flank_top - flank_foot < 2 * least:
        raise Refusal(f"diameters of {sizes.major:.2f} and {sizes.minor:.2f} mm leave it no flanks. {remedy}")
    for diameter, is_major in ((sizes.major, True), (sizes.minor, False)):
        if 2 * _half_land(sizes, _on_flank(sizes, diameter / 2), is_major) < least:
            which = "major" if is_major else "minor"
            raise Refusal(f"its flanks meet before they reach the {which} diameter of {diameter:.2f} mm. {remedy}")


def outline_of(sizes: Sizes) -> tuple[Outline, float]:
    """Return the outline on z = 0, and the radius of its fillets. Its first side is a tip, which the lathe leaves."""
    _require_teeth(sizes)
    radius = fillet_radius(sizes)
    half = _half_tooth(sizes, radius)
    if half[-1].end.imag < LIMIT:
        raise Refusal("the chamfers on its tips meet. Use thicker teeth, or a side fit")
    upper = [half[0].start, *(side.end for side in half)]
    sweeps = [side.sweep for side in half]
    pitch = TAU / sizes.teeth
    major_land = 2 * float(np.angle(upper[-1]))
    minor_land = pitch - 2 * float(np.angle(upper[0]))

    # A mirror reverses a sweep, and so does running the other way.
    corners = np.append(np.conj(upper), upper[::-1])
    period = [*np.negative(sweeps), major_land, *np.negative(sweeps[::-1]), minor_land]
    to_tip = -len(half) if sizes.is_external else 1
    all_corners = np.roll(np.outer(np.exp(1j * pitch * np.arange(sizes.teeth)), corners), to_tip).ravel()
    all_sweeps = np.roll(np.tile(period, sizes.teeth), to_tip)
    outline = Outline(0.0, tuple(all_corners.tolist()), tuple(all_sweeps.tolist()), 0j, sizes.is_external, sizes.teeth)
    return outline, radius
