"""Finds the teeth for a ratio: sets that assemble with equal spacing, clear each other and are not undercut."""

from collections.abc import Iterator
from itertools import islice, permutations
from typing import Any, NamedTuple

import numpy as np

from gear3d.designs.cylindrical import RingBody
from gear3d.designs.design import module_of
from gear3d.designs.planetary import ARRANGEMENTS, Arrangement, Planetary, PlanetaryTeeth
from gear3d.designs.table import changed
from gear3d.errors import AtLeast, Unsound
from gear3d.kinds.planetary.counts import Counts, Roles, meshes_of, planet_places, roles_of, willis_ratio
from gear3d.kinds.planetary.shifts import Shifted, Toothing, solve_shifts
from gear3d.kinds.planetary.spacing import LEAST_GAP, tip_gap
from gear3d.kinds.stacks import stretch_of
from gear3d.numerics import TAU, Array
from gear3d.tolerances import ROUNDING

_THINNEST_RIM = 2.0  # modules, outside a ring's root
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
_FURTHER_GEARS = {"second_planet": 0.7, "second_ring": 1.5}  # a split ring also loses much more power
_REVERSED = 1.0


class Choice(NamedTuple):
    """A set of teeth that gives the ratio."""

    teeth: PlanetaryTeeth
    ratio: float
    least_diameter: float  # over the thinnest rim, or the planets' tips; in mm

    def as_json(self) -> dict[str, Any]:
        teeth = self.teeth.model_dump(exclude_none=True)
        return {"teeth": teeth, "ratio": self.ratio, "least_outside_diameter": self.least_diameter}


class _Scored(NamedTuple):
    score: float  # the less, the better
    arrangement: Arrangement
    counts: Counts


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


def _room_in(ring: RingBody) -> float:
    """Return the diameter within a ring's bolt holes, or else that of its rim, if either is given."""
    return ring.bolts.circle - ring.bolts.diameter if ring.bolts else ring.rim_diameter or np.inf


def _has_room(design: Planetary, counts: Counts) -> Array:
    """Tell by their reference circles which sets (set,) have room for their planets, bores and bolts."""
    module = module_of(design)
    per_tooth = module * stretch_of(design)
    distance = per_tooth * (counts["sun"] + counts["planet"]) / 2
    has_room = per_tooth * counts["planet"] + 2 * module < 2 * distance * np.sin(np.pi / max(design.planets, 2))
    for name, count in counts.items():
        has_room &= count >= _FEWEST_TEETH
        if name.endswith("ring"):
            has_room &= per_tooth * count + 2 * (_DEDENDUM + _UNDER_TEETH) * module <= _room_in(getattr(design, name))
        else:
            bore = design.sun.bore if name == "sun" else design.planet.bore
            has_room &= per_tooth * count - 2 * (_DEDENDUM + _UNDER_TEETH) * module >= bore
    if design.centre_distance:
        has_room &= np.abs(design.centre_distance - distance) <= module
    return has_room


def _scored(design: Planetary, family: Counts, arrangement: Arrangement, within: float | None) -> list[_Scored]:
    """List the likeliest sets of a family that give the ratio and assemble. `within` is a diameter, in mm."""
    wanted = design.ratio or 0.0
    ratios = willis_ratio(family, roles_of(design, arrangement))
    errors = np.abs(np.abs(ratios / wanted) - 1)
    is_near = (errors <= design.ratio_tolerance + ROUNDING) & ((wanted > 0) | (ratios < 0))
    counts, ratios, errors = _taken(family, is_near), ratios[is_near], errors[is_near]
    size = np.maximum(counts["ring"], counts["sun"] + 2 * counts["planet"])  # in teeth
    is_possible = (planet_places(counts) % design.planets == 0) & _has_room(design, counts)
    if within:
        is_possible &= module_of(design) * (size * stretch_of(design) + 2) <= within

    spans = [counts[mesh.mate] + (-1 if mesh.is_internal else 1) * counts[mesh.planet] for mesh in meshes_of(counts)]
    needs_shift = (np.ptp(spans, axis=0) > 0) | (np.min(list(counts.values()), axis=0) < _FEWEST_UNSHIFTED)
    scores = np.log(size) + _PER_ERROR * errors + _INEXACT * (errors > ROUNDING) + _NEEDS_SHIFT * needs_shift
    scores += _REVERSED * (ratios * wanted < 0) + sum(_FURTHER_GEARS.get(name, 0.0) for name in counts)
    best = np.flatnonzero(is_possible)[np.argsort(scores[is_possible], kind="stable")][:_MOST_SOLVED]
    return [_Scored(scores[i], arrangement, {name: int(values[i]) for name, values in counts.items()}) for i in best]


def _sizes(design: Planetary, counts: Counts, solved: Shifted) -> tuple[float, float]:
    """Return the greatest tip diameter of a planet, and the least diameter that holds the whole set."""
    profile = design.profile
    planet_radius = 0.0
    radius = 0.0
    for mesh in meshes_of(counts):
        toothing = Toothing.of(design, counts, mesh)
        planet_radius = max(planet_radius, float(toothing.tip_radius(0, solved.shifts[mesh.planet], 0.0)))
        if mesh.is_internal:
            beyond = profile.addendum_factor + profile.clearance_factor - solved.shifts[mesh.mate] + _THINNEST_RIM
            radius = max(radius, toothing.module * beyond - toothing.involutes.radii[1])
    return 2 * planet_radius, 2 * max(radius, solved.centre_distance + planet_radius)


def _arrangements(design: Planetary) -> tuple[Arrangement, ...]:
    """List the sorts of set that the keys leave open. A split ring is tried unasked only in its usual roles."""
    if "second_ring" in (design.input, design.fixed, design.output):
        return ("split-ring",)
    if design.arrangement:
        return (design.arrangement,)
    has_usual_roles = roles_of(design, "split-ring") == ("sun", "ring", "second_ring")
    return ARRANGEMENTS if has_usual_roles else ("simple", "stepped")


def _sound_choices(design: Planetary, within: float | None) -> Iterator[Choice]:
    """Yield the sets that give the ratio and are sound, the best first."""
    candidates = [
        scored
        for arrangement in _arrangements(design)
        for family in _families(arrangement, design)
        for scored in _scored(design, family, arrangement, within)
    ]
    for _, arrangement, counts in sorted(candidates, key=lambda candidate: candidate.score):
        try:
            solved = solve_shifts(design, counts)
        except Unsound:
            continue
        tip_diameter, diameter = _sizes(design, counts, solved)
        gap = tip_gap(np.arange(design.planets) * TAU / design.planets, solved.centre_distance, tip_diameter)
        if solved.is_sound and gap >= LEAST_GAP * module_of(design) and diameter <= (within or np.inf):
            ratio = float(willis_ratio(counts, roles_of(design, arrangement)))
            yield Choice(PlanetaryTeeth(**counts), float(f"{ratio:.12g}"), round(diameter, 3))


def _what_was_meant(design: Planetary) -> dict[str, Any]:
    """Find keys with which a simple set gives the ratio: its inverse, if the roles were given, or else other roles."""
    trials: list[dict[str, Any]] = [{"ratio": 1 / (design.ratio or 1.0)}] if design.input or design.output else []
    trials += [dict(zip(Roles._fields, members, strict=True)) for members in permutations(("sun", "ring", "carrier"))]
    simple = changed(design, arrangement="simple")
    return next((keys for keys in trials if any(_sound_choices(changed(simple, **keys), design.outside_diameter))), {})


def choose_teeth(design: Planetary) -> list[Choice]:
    """List the sets that give a design's ratio, the best first. Refuse it if there is none.

    >>> choose_teeth(Planetary(ratio=5, module=1))[0].as_json()["teeth"]
    {'sun': 18, 'planet': 27, 'ring': 72}
    """
    if choices := list(islice(_sound_choices(design, design.outside_diameter), _LISTED)):
        return choices
    wanted = f"{design.ratio:g} within {100 * design.ratio_tolerance:g}%"
    if design.outside_diameter and (larger := list(islice(_sound_choices(design, None), _MOST_SOLVED))):
        least = min(choice.least_diameter for choice in larger)
        raise Unsound(
            f"outside_diameter: no set of {design.outside_diameter:g} mm gives a ratio of {wanted}. "
            f"One of {least:.1f} mm does",
            "Use a smaller module",
            {"outside_diameter": AtLeast(least)},
        )
    raise Unsound(
        f"ratio: no set with {design.planets} evenly spaced planets, and with room for its bores and bolts, gives "
        f"{wanted}. That is the input's turns for one of the output",
        "Use fewer planets, a smaller module, a wider ratio_tolerance, or another input or fixed member",
        _what_was_meant(design),
    )
