"""Finds the teeth for a ratio: sets that assemble with equal spacing, clear each other and are not undercut."""

from collections.abc import Iterator
from itertools import islice, permutations
from typing import Any, NamedTuple

import numpy as np

from gear3d.designs.design import module_of
from gear3d.designs.planetary import ARRANGEMENTS, Arrangement, Planetary, PlanetaryTeeth
from gear3d.designs.table import changed
from gear3d.errors import AtLeast, Unsound
from gear3d.kinds.planetary.counts import Counts, meshes_of, planet_places, roles_of, willis_ratio
from gear3d.kinds.planetary.shifts import Shifted, Toothing, solve_shifts
from gear3d.kinds.planetary.spacing import LEAST_GAP, tip_gap
from gear3d.kinds.stacks import stretch_of
from gear3d.numerics import TAU, Array
from gear3d.tolerances import ROUNDING

THINNEST_RIM = 2.0  # modules, outside a ring's root

_FEWEST_TEETH = 12
_FEWEST_UNSHIFTED = 18
_UNDER_TEETH = 1.0  # modules of metal between a bore and the root
_DEDENDUM = 1.25  # modules
_LISTED = 6  # sets: the one that is built, and its alternatives
_MOST_SOLVED = 60  # sets, whose shifts are solved to see whether they are sound

# What each fault costs, beside the logarithm of the set's size.
_PER_ERROR = 50.0
_INEXACT = 0.3
_NEEDS_SHIFT = 0.5
_STEPPED_SPLIT_RING = 0.3
_REVERSED = 1.0


class Choice(NamedTuple):
    """A set of teeth that gives the ratio."""

    teeth: PlanetaryTeeth
    ratio: float
    least_diameter: float  # over the thinnest rim, or the planets' tips; in mm

    def as_json(self) -> dict[str, Any]:
        teeth = self.teeth.model_dump(exclude_none=True)
        return {"teeth": teeth, "ratio": self.ratio, "least_outside_diameter": self.least_diameter}


def _grid(*ranges: range) -> list[Array]:
    return [values.ravel() for values in np.meshgrid(*map(np.array, ranges), indexing="ij")]


def _families(arrangement: Arrangement, design: Planetary) -> Iterator[Counts]:
    """Yield arrays of sets whose meshes have nearly the same centre distance."""
    least = _FEWEST_TEETH
    # The upper layer may have another module, and so needs other teeth for the same distance.
    scale = module_of(design) / (design.second_planet.module or module_of(design))
    if arrangement == "simple":
        sun, planet, more = _grid(range(least, 181), range(least, 181), range(3))
        yield {"sun": sun, "planet": planet, "ring": sun + 2 * planet + more}
    elif arrangement == "stepped":
        sun, planet, second, more = _grid(range(least, 37), range(least, 121), range(least, 41), range(2))
        ring = np.round(scale * (sun + planet)).astype(int) + second + more
        yield {"sun": sun, "planet": planet, "second_planet": second, "ring": ring}
    else:
        sun, planet, more, apart = _grid(range(least, 61), range(least, 81), range(3), range(-4, 5))
        ring = sun + 2 * planet + more
        yield {"sun": sun, "planet": planet, "ring": ring, "second_ring": ring + apart}
        sun, planet, step, apart = _grid(range(least, 43), range(least, 61), range(-9, 10), range(-2, 3))
        second = planet + step
        second_ring = np.round(scale * (sun + planet)).astype(int) + second + apart
        yield {
            "sun": sun,
            "planet": planet,
            "ring": sun + 2 * planet,
            "second_planet": second,
            "second_ring": second_ring,
        }


def _taken(counts: Counts, index: Any) -> Counts:
    return {name: values[index] for name, values in counts.items()}


def _has_room(design: Planetary, counts: Counts) -> Array:
    """Tell by their reference circles which sets (set,) have room for their planets and bores."""
    module = module_of(design)
    per_tooth = module * stretch_of(design)
    distance = per_tooth * (counts["sun"] + counts["planet"]) / 2
    has_room = per_tooth * counts["planet"] + 2 * module < 2 * distance * np.sin(np.pi / max(design.planets, 2))
    for name, count in counts.items():
        has_room &= count >= _FEWEST_TEETH
        if not name.endswith("ring"):
            bore = design.sun.bore if name == "sun" else design.planet.bore
            has_room &= per_tooth * count - 2 * (_DEDENDUM + _UNDER_TEETH) * module >= bore
    if design.centre_distance:
        has_room &= np.abs(design.centre_distance - distance) <= module
    return has_room


def _ranked(design: Planetary, arrangement: Arrangement, within: float | None) -> list[Counts]:
    """List the likeliest sets that give the ratio and assemble, the best first. `within` is a diameter, in mm."""
    wanted = design.ratio or 0.0
    scored = []
    for family in _families(arrangement, design):
        ratios = willis_ratio(family, roles_of(design, arrangement))
        errors = np.abs(np.abs(ratios / wanted) - 1)
        is_near = (errors <= design.ratio_tolerance + ROUNDING) & ((wanted > 0) | (ratios < 0))
        counts, ratios, errors = _taken(family, is_near), ratios[is_near], errors[is_near]
        size = np.maximum(counts["ring"], counts["sun"] + 2 * counts["planet"])  # in teeth
        is_possible = (planet_places(counts) % design.planets == 0) & _has_room(design, counts)
        if within:
            is_possible &= module_of(design) * (size * stretch_of(design) + 2) <= within

        in_teeth = [
            counts[mesh.mate] + (-1 if mesh.is_internal else 1) * counts[mesh.planet] for mesh in meshes_of(counts)
        ]
        needs_shift = (np.ptp(in_teeth, axis=0) > 0) | (np.min(list(counts.values()), axis=0) < _FEWEST_UNSHIFTED)
        scores = np.log(size) + _PER_ERROR * errors + _INEXACT * (errors > ROUNDING) + _NEEDS_SHIFT * needs_shift
        scores += _REVERSED * (ratios * wanted < 0) + _STEPPED_SPLIT_RING * (
            len(counts) == len(PlanetaryTeeth.model_fields)
        )
        best = np.flatnonzero(is_possible)[np.argsort(scores[is_possible], kind="stable")][:_MOST_SOLVED]
        scored += [(scores[index], {name: int(values[index]) for name, values in counts.items()}) for index in best]
    return [counts for _, counts in sorted(scored, key=lambda entry: entry[0])]


def _sizes(design: Planetary, counts: Counts, solved: Shifted) -> tuple[float, float]:
    """Return the greatest tip diameter of a planet, and the least diameter that holds the whole set."""
    profile = design.profile
    planet_radius = 0.0
    radius = 0.0
    for mesh in meshes_of(counts):
        toothing = Toothing.of(design, counts, mesh)
        planet_radius = max(planet_radius, float(toothing.tip_radius(0, solved.shifts[mesh.planet], 0.0)))
        if mesh.is_internal:
            beyond = profile.addendum_factor + profile.clearance_factor - solved.shifts[mesh.mate] + THINNEST_RIM
            radius = max(radius, toothing.module * beyond - toothing.involutes.radii[1])
    return 2 * planet_radius, 2 * max(radius, solved.centre_distance + planet_radius)


def _sound_choices(design: Planetary, arrangement: Arrangement, within: float | None) -> Iterator[Choice]:
    for counts in _ranked(design, arrangement, within):
        try:
            solved = solve_shifts(design, counts)
        except Unsound:
            continue
        tip_diameter, diameter = _sizes(design, counts, solved)
        gap = tip_gap(np.arange(design.planets) * TAU / design.planets, solved.centre_distance, tip_diameter)
        if solved.is_sound and gap >= LEAST_GAP * module_of(design) and diameter <= (within or np.inf):
            ratio = float(willis_ratio(counts, roles_of(design, arrangement)))
            yield Choice(PlanetaryTeeth(**counts), float(f"{ratio:.12g}"), round(diameter, 3))


def _arrangements(design: Planetary) -> tuple[Arrangement, ...]:
    if "second_ring" in (design.input, design.fixed, design.output):
        return ("split-ring",)
    return (design.arrangement,) if design.arrangement else ARRANGEMENTS


def _choices(design: Planetary, within: float | None) -> list[Choice]:
    """List the best sets of the first arrangement that has any."""
    for arrangement in _arrangements(design):
        if choices := list(islice(_sound_choices(design, arrangement, within), _LISTED)):
            return choices
    return []


def _other_roles(design: Planetary) -> dict[str, Any]:
    """Find the roles in which a simple set gives the ratio, as keys; none if there are none."""
    for driver, fixed, output in permutations(("sun", "ring", "carrier")):
        roles = {"input": driver, "fixed": fixed, "output": output}
        if any(_sound_choices(changed(design, **roles), "simple", design.outside_diameter)):
            return roles
    return {}


def choose_teeth(design: Planetary) -> list[Choice]:
    """List the sets that give a design's ratio, the best first. Refuse it if there is none.

    >>> choose_teeth(Planetary(ratio=5, module=1))[0].as_json()["teeth"]
    {'sun': 18, 'planet': 27, 'ring': 72}
    """
    if choices := _choices(design, design.outside_diameter):
        return choices
    wanted = f"{design.ratio:g} within {100 * design.ratio_tolerance:g}%"
    if design.outside_diameter and (larger := _choices(design, None)):
        least = min(choice.least_diameter for choice in larger)
        raise Unsound(
            f"outside_diameter: no set of {design.outside_diameter:g} mm gives a ratio of {wanted}. "
            f"One of {least:.1f} mm does",
            "Use a smaller module",
            {"outside_diameter": AtLeast(least)},
        )
    raise Unsound(
        f"ratio: no set with {design.planets} evenly spaced planets gives {wanted}",
        "Use fewer planets, a wider ratio_tolerance, or another input or fixed member",
        _other_roles(design),
    )
