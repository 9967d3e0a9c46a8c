"""Where the planets stand round the sun: at places that fit, as evenly as those allow, and clear of each other."""

import numpy as np

from gear3d.errors import Collision, Unsound
from gear3d.kinds.planetary.counts import Counts, planet_places
from gear3d.numerics import TAU, Array
from gear3d.tolerances import ROUNDING

LEAST_GAP = 0.2  # modules, between the tips of two planets
_MOST_UNEVEN = 0.1  # of the even spacing: no planet stands further from its even place


def _nearest_places(places: int, planets: int) -> Array:
    """Return the angles (planet,) of the places that are nearest to even ones. Opposite planets stay opposite."""
    return TAU / places * np.floor(np.arange(planets) * places / planets + 0.5)


def _is_even_enough(angles: Array) -> bool:
    return bool(np.abs(angles * len(angles) / TAU - np.arange(len(angles))).max() <= _MOST_UNEVEN)


def tip_gap(angles: Array, distance: float, tip_diameter: float) -> float:
    """Return the least gap between the tips of planets at some angles (planet,), in mm."""
    if len(angles) == 1:
        return np.inf
    least_angle = np.diff(angles, append=TAU).min()
    return float(2 * distance * np.sin(least_angle / 2) - tip_diameter)


def _rule(counts: Counts) -> str:
    if "second_ring" in counts and "second_planet" not in counts:
        return "both sun + ring and the difference of the rings' teeth"
    if "second_ring" in counts:
        return "both sun + ring and (second_ring × planet − ring × second_planet) ÷ the planets' common factor"
    if "second_planet" in counts:
        return "(sun × second_planet + ring × planet) ÷ the planets' common factor"
    return "sun + ring"


def planet_angles(counts: Counts, planets: int, distance: float, tip_diameter: float, module: float) -> Array:
    """Place the planets, at angles (planet,) from +X. Refuse more of them than fit, or than clear each other."""
    places = int(planet_places(counts))

    def fits(count: int) -> bool:
        angles = _nearest_places(places, count)
        return _is_even_enough(angles) and tip_gap(angles, distance, tip_diameter) >= LEAST_GAP * module

    angles = _nearest_places(places, planets)
    if fits(planets):
        return angles
    nearest = min(filter(fits, range(1, planets + 2)), key=lambda count: (count == 1, abs(count - planets)))
    hints = {"planets": nearest}
    if not _is_even_enough(angles):
        raise Unsound(
            f"planets: these teeth leave only {places} {'place' if places == 1 else 'places'} round the sun at which "
            f"a planet fits, so {planets} cannot be spread round it. "
            f"For equal spacing, planets must divide {_rule(counts)}",
            f"Use {nearest}, or other teeth",
            hints,
        )
    gap = tip_gap(angles, distance, tip_diameter)
    how_near = f"run {-gap:.2f} mm into each other" if gap < 0 else f"pass within {gap:.2f} mm of each other"
    raise Collision(
        f"planets: the tips of {planets} planets would {how_near}", f"Use {nearest}, or a larger sun", hints
    )


def spacing_warnings(counts: Counts, angles: Array) -> list[str]:
    """Tell of planets that are not evenly spaced."""
    if int(planet_places(counts)) % len(angles) == 0:
        return []
    listed = ", ".join(f"{angle:.2f}°" for angle in np.degrees(angles))
    is_balanced = abs(np.exp(1j * angles).sum()) < ROUNDING
    effect = "Their forces still balance." if is_balanced else "Their forces do not quite balance, so support the sun."
    return [
        f"The planets are spaced unequally, at {listed}, since {len(angles)} does not divide {_rule(counts)}. {effect}"
    ]
