"""The windows between spokes, as an end mill leaves them. Lengths are mm, and places are x + iy."""

from itertools import product

import numpy as np

from gear3d.blanks.body import Body, Cap, End
from gear3d.blanks.fittings import Fittings, bore_reach
from gear3d.blanks.outline import Outline
from gear3d.designs.body import Spokes
from gear3d.errors import AtLeast, AtMost, Unsound
from gear3d.numerics import TAU
from gear3d.tolerances import NO_CORNER

_RIM = 3  # modules under the root, by default
_HUB_PER_BORE = 1.6
_HUB_PER_RIM = 0.25  # the least default, as where there is no bore
_LEDGE = 0.25  # modules of web, left between a window and a wall that stands on it
_SHARE_OF_LARGEST = 0.6  # of the largest corner radius that a window has room for: the most by default


def windows_of(spokes: Spokes, body: Body, fittings: Fittings) -> tuple[list[Outline], list[Cap], dict[str, float]]:
    """Return the windows on z = 0, the caps under and over the web that they pass through, and their figures."""
    caps, inner, outer = _web(spokes, body, fittings)
    half_width = spokes.width / 2
    half_angle = np.pi / spokes.count
    sine = np.sin(half_angle)
    # A circle of this radius fits between hub and rim, and between two spokes at the rim.
    largest = min((outer - inner) / 2, (outer * sine - half_width) / (1 + sine))
    if largest < 4 * fittings.wall:
        raise Unsound(
            f"spokes.width: {spokes.count} spokes of {spokes.width:g} mm leave no windows between them",
            "Use narrower ones, or fewer",
            {"spokes.width": AtMost(outer * sine / 2)},
        )
    radius = spokes.radius or float(f"{min(half_width, _SHARE_OF_LARGEST * largest):.2g}")
    fittings.require_within("spokes.radius", radius, largest, "the windows")

    window = _window(inner, outer, half_width, half_angle, radius)
    turns = np.exp(1j * half_angle * (2 * np.arange(spokes.count) + 1))
    centre = np.mean(window.corners).real
    windows = [
        Outline(
            0.0, tuple(complex((corner - centre) * turn) for corner in window.corners), window.sweeps, centre * turn
        )
        for turn in turns.tolist()
    ]
    return windows, caps, {"inner_diameter": 2 * inner, "diameter": 2 * outer, "radius": radius}


def _web(spokes: Spokes, body: Body, fittings: Fittings) -> tuple[list[Cap], float, float]:
    """Choose the widest ring of metal that lies between two flat faces, and the radii of the hub and the rim on it."""
    under = [cap for cap in body.caps if not cap.up]
    over = [cap for cap in body.caps if cap.up]
    given = [diameter / 2 for diameter in (spokes.inner_diameter, spokes.diameter) if diameter]

    def ring(caps: tuple[Cap, Cap]) -> tuple[float, float]:
        return max(cap.room[0] for cap in caps), min(cap.room[1] for cap in caps)

    def merit(caps: tuple[Cap, Cap]) -> tuple[bool, int, float]:
        least, most = ring(caps)
        between = [cap.room for cap in body.caps if caps[0].z < cap.z < caps[1].z]
        is_solid = caps[0].z < caps[1].z and not any(inner < most and least < outer for inner, outer in between)
        return is_solid, sum(least <= radius <= most for radius in given), most - least

    caps = max(product(under, over), key=merit)
    least, most = ring(caps)
    ledge = _LEDGE * fittings.module
    stands_on_web = {cavity.radii[1] for cavity in body.cavities}
    has_rim = any(np.isclose(most, radius) for radius in stands_on_web)
    is_at_root = any(isinstance(cap.outer, End) for cap in caps)
    usual_outer = most - (ledge if has_rim else (_RIM if is_at_root else 1) * fittings.module)
    usual_inner = least + ledge
    if np.isclose(least, bore_reach(fittings), atol=2 * fittings.chamfer):  # there is no hub
        usual_inner = max(_HUB_PER_BORE * fittings.bore / 2, least + fittings.module, _HUB_PER_RIM * usual_outer)
    # A size that is flush with a wall stands off from it by the ledge.
    inner = max(spokes.inner_diameter / 2, least + ledge) if spokes.inner_diameter else usual_inner
    outer = min(spokes.diameter / 2, most - ledge) if spokes.diameter else usual_outer

    for name, size, hint in (
        ("inner_diameter", spokes.inner_diameter, AtLeast(2 * usual_inner)),
        ("diameter", spokes.diameter, AtMost(2 * usual_outer)),
    ):
        if size and not least - fittings.wall <= size / 2 <= most + fittings.wall:
            raise Unsound(
                f"spokes.{name}: {size:g} mm does not lie on the web, which runs from {2 * least:.1f} to "
                f"{2 * most:.1f} mm",
                hints={f"spokes.{name}": hint},
            )
    if outer - inner < fittings.module:
        raise Unsound(
            f"spokes: there is no room for them between a hub of {2 * inner:.1f} mm and a rim of {2 * outer:.1f} mm",
            "Give spokes.inner_diameter and spokes.diameter, or leave them out",
        )
    return list(caps), float(inner), float(outer)


def _window(inner: float, outer: float, half_width: float, half_angle: float, radius: float) -> Outline:
    """Return the window that lies evenly about +X. Its corners are arcs round the ends of the cutter's path."""
    along = np.exp(1j * half_angle)  # the spoke above it
    to_spoke = 1j * along
    aside = half_width + radius

    def centre_at(distance: float) -> complex:
        """The cutter's centre beside that spoke, at a distance from the axis."""
        return complex(np.sqrt(distance**2 - aside**2) * along - aside * to_spoke)

    at_rim = centre_at(outer - radius)
    on_rim = outer * at_rim / abs(at_rim)
    rim_corner = float(np.angle(to_spoke / at_rim))
    upper = [on_rim, at_rim + radius * to_spoke]
    where_spokes_meet = aside / np.sin(half_angle)
    if where_spokes_meet > (inner + radius) * (1 - NO_CORNER):  # the window does not reach the hub
        upper.append(where_spokes_meet + radius * to_spoke)
        sweeps = [rim_corner, 0.0]
        across = np.pi - 2 * half_angle
    else:
        at_hub = centre_at(inner + radius)
        upper += [at_hub + radius * to_spoke, inner * at_hub / abs(at_hub)]
        sweeps = [rim_corner, 0.0, float(np.angle(-at_hub / to_spoke))]
        across = -2 * float(np.angle(at_hub))
    corners = [*upper, *np.conj(upper[::-1])]
    all_sweeps = [*sweeps, float(across), *sweeps[::-1], 2 * float(np.angle(at_rim))]
    assert np.isclose(sum(all_sweeps), TAU)
    return Outline(0.0, tuple(map(complex, corners)), tuple(all_sweeps))
