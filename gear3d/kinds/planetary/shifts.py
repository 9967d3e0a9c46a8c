"""The centre distance and the profile shifts of a planetary set, solved together.

Each mesh ties the sum of its two shifts to the one centre distance. That leaves the distance free, and the shift of
each gear on the planet. A grid of those is judged by closed forms, and the sound set with the least shift wins.
Lengths are mm, and a ring's teeth and radii are negative, as in ISO 21771.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from gear3d.designs.design import module_of
from gear3d.designs.planetary import Planetary
from gear3d.errors import AtLeast, AtMost, BadTeeth, Unsound
from gear3d.kinds.cylindrical.fallbacks import SHAPER_SPARE_TEETH
from gear3d.kinds.cylindrical.involutes import LEAST_WORKING_ANGLE, RING_SPARE, Involutes
from gear3d.kinds.planetary.counts import Counts, PlanetMesh, meshes_of
from gear3d.kinds.stacks import SHIFT_SUMS, USUAL_EDGE, USUAL_WIDTH, stretch_of
from gear3d.numerics import Array, Real, involute
from gear3d.tolerances import SAME_POINT

_DISTANCES = np.arange(-60, 61) / 20  # modules, from the sun mesh's reference distance
_PLANET_SHIFTS = np.arange(-40, 71) / 50
_MOST_SHIFT = 2.0  # modules: the limit of the key
_OF_RACK_TIP = 0.95  # the share that the two rounds may take
_FAR_APART = 2.0  # modules, between two meshes' reference distances: flaws then mean a slip in the teeth
_AGREEING = 0.002  # modules: a given shift may be this far from the one that the other keys need

# What a sound set has.
_CLEAR_OF_UNDERCUT = 0.01  # modules of shift
_LEAST_LAND = 0.25  # modules
_LEAST_SHAPER_LAND = 0.05
_LEAST_CONTACT_RATIO = 1.15

# What each costs, beside the sum of the squares of the shifts.
_PER_UNDERCUT = 100.0
_PER_SHORTFALL = 300.0  # of top land or contact ratio
_OFF_REFERENCE_DISTANCE = 0.25  # where all the meshes have the same one
_RING_SHARE = 0.3  # a shift changes a ring's teeth less than a small gear's


class Shifted(NamedTuple):
    """A solution."""

    centre_distance: float
    shifts: dict[str, float]  # by the gear's name
    is_sound: bool  # no gear is undercut or thin at its tips, and each mesh has enough contact


@dataclass(frozen=True)
class Toothing:
    """The closed forms of one mesh. Shifts and centre distances may be arrays that broadcast."""

    design: Planetary
    mesh: PlanetMesh
    teeth: tuple[int, int]  # the planet's and its mate's

    @classmethod
    def of(cls, design: Planetary, counts: Counts, mesh: PlanetMesh) -> "Toothing":
        return cls(design, mesh, (counts[mesh.planet], -counts[mesh.mate] if mesh.is_internal else counts[mesh.mate]))

    @cached_property
    def module(self) -> float:
        own = self.design.second_planet.module if self.mesh.planet == "second_planet" else None
        return own or module_of(self.design)

    @cached_property
    def involutes(self) -> Involutes:
        stretch = stretch_of(self.design)
        planet_radius, mate_radius = (count * self.module * stretch / 2 for count in self.teeth)
        normal_angle = float(np.radians(self.design.profile.pressure_angle))
        transverse_angle = float(np.arctan(np.tan(normal_angle) * stretch))
        return Involutes(self.module, (planet_radius, mate_radius), normal_angle, transverse_angle)

    @cached_property
    def edge_radius(self) -> float:
        """That of the rack which cuts an external gear: the usual one, within the clearance and on the rack's tip."""
        profile = self.design.profile
        if profile.edge_radius is not None:
            return profile.edge_radius
        angle = self.involutes.normal_angle
        half_tip = np.pi / 4 - (profile.addendum_factor + profile.clearance_factor) * np.tan(angle)
        room = min(profile.clearance_factor, _OF_RACK_TIP * max(half_tip, 0.0) * np.cos(angle))
        return float(self.module * min(USUAL_EDGE, room / (1 - np.sin(angle))))

    def working_angle(self, distance: Real) -> Array:
        """The working pressure angle; NaN where the axes are too close to have one."""
        cosine = abs(self.involutes.reference) * np.cos(self.involutes.angle) / np.asarray(distance)
        return np.arccos(np.where(cosine < np.cos(LEAST_WORKING_ANGLE), cosine, np.nan))

    def shift_sum(self, distance: Real) -> Array:
        pair = self.involutes
        gain = involute(self.working_angle(distance)) - involute(pair.angle)
        return gain * sum(self.teeth) / (2 * np.tan(pair.normal_angle))

    def shortening(self, distance: Real) -> Array:
        """What comes off both members' tips to keep the clearance, in modules."""
        added = np.sign(self.teeth[1]) * np.asarray(distance) - self.involutes.reference
        return np.maximum(self.shift_sum(distance) - added / self.module, 0.0)

    def tip_radius(self, member: int, shift: Real, shortening: Real) -> Array:
        height = self.design.profile.addendum_factor + np.asarray(shift) - shortening
        return self.involutes.radii[member] + self.module * height

    def top_land(self, radius: Real, shift: Real, tip: Array) -> Array:
        """The normal width of an external gear's tips, in modules. `radius` is its reference radius."""
        pair = self.involutes
        stretch = stretch_of(self.design)
        half_angle = self.module * stretch * (np.pi / 4 + shift * np.tan(pair.normal_angle)) / radius
        base = radius * np.cos(pair.angle)
        at_tip = np.arccos(base / np.maximum(tip, base))
        return 2 * tip * (half_angle + involute(pair.angle) - involute(at_tip)) / (self.module * stretch)

    @property
    def most_shaper_teeth(self) -> int:
        return max(self.teeth[0], -self.teeth[1] - SHAPER_SPARE_TEETH)

    def shaper_land(self, teeth: Real, ring_shift: Real) -> Array:
        """The width of the tips of a shaper that cuts a ring's root, in modules."""
        profile = self.design.profile
        radius = self.involutes.radii[0] * np.asarray(teeth) / self.teeth[0]
        height = profile.addendum_factor + profile.clearance_factor - ring_shift
        return self.top_land(radius, -ring_shift, radius + height * self.module)

    def to_foot(self, member: int, shift: Real) -> Array:
        """From a gear's base circle to where its involute begins, on the line of action; under 0 if undercut."""
        profile = self.design.profile
        pair = self.involutes
        round_rise = self.edge_radius / self.module * (1 - np.sin(pair.normal_angle))
        straight_depth = profile.addendum_factor + profile.clearance_factor - round_rise - np.asarray(shift)
        return pair.radii[member] * np.sin(pair.angle) - straight_depth * self.module / np.sin(pair.angle)

    def flaws(self, member: int, shift: Real, tip: Array) -> Array:
        """The cost of an external gear's undercut and thin tips."""
        clear_by = self.to_foot(member, shift) * np.sin(self.involutes.angle) / self.module
        land = self.top_land(self.involutes.radii[member], shift, tip)
        undercut = np.maximum(_CLEAR_OF_UNDERCUT - clear_by, 0.0)
        return _PER_UNDERCUT * undercut + _PER_SHORTFALL * np.maximum(_LEAST_LAND - land, 0.0)

    def contact_ratio(self, distance: Array, planet_shift: Array, planet_tip: Array, mate_tip: Array) -> Array:
        """The total contact ratio. Lengths along the line of action count from the planet's base circle."""
        pair = self.involutes
        bases = np.abs(pair.radii) * np.cos(pair.angle)
        end, on_mate = (
            np.sqrt(np.maximum(tip**2 - base**2, 0.0)) for tip, base in zip((planet_tip, mate_tip), bases, strict=True)
        )
        start = np.sign(self.teeth[1]) * (distance * np.sin(self.working_angle(distance)) - on_mate)
        start = np.maximum(start, np.maximum(self.to_foot(0, planet_shift), 0.0) + RING_SPARE * self.module)
        width = (self.design.face_width or USUAL_WIDTH * self.module) / (2 if self.design.herringbone else 1)
        overlap = width * np.sin(np.radians(self.design.helix_angle)) / (np.pi * self.module)
        return (end - start) * self.teeth[0] / (2 * np.pi * bases[0]) + overlap


def _given_shifts(design: Planetary) -> dict[str, float]:
    return {name: shift for name, shift in design.profile.profile_shift if shift is not None}


def _distances(design: Planetary, toothings: list[Toothing]) -> Array:
    """List the centre distances (n,) that the keys leave open."""
    if design.centre_distance:
        return np.array([design.centre_distance])
    given = _given_shifts(design)
    for toothing in toothings:
        planet, mate, _ = toothing.mesh
        if planet in given and mate in given:
            return np.array([abs(toothing.involutes.distance_for((given[planet], given[mate])))])
    distances = toothings[0].involutes.reference + toothings[0].module * _DISTANCES
    distances = distances[distances > 0]
    with_sun, with_ring = toothings[:2]
    if {"sun", "ring"} <= given.keys() and with_ring.mesh.planet == "planet":  # both must leave the planet one shift

        def disagreement(distance: Real) -> Array:
            return (with_sun.shift_sum(distance) - given["sun"]) - (with_ring.shift_sum(distance) - given["ring"])

        values = disagreement(distances)
        for before in np.flatnonzero(values[:-1] * values[1:] <= 0):
            return np.array([brentq(disagreement, *distances[before : before + 2])])
    return distances


def _planet_shifts(design: Planetary, toothings: list[Toothing], distances: Array) -> Array:
    """List the shifts (distance, n) that the keys leave open to a gear of the planet, at distances (distance, 1)."""
    given = _given_shifts(design)
    if (planet := toothings[0].mesh.planet) in given:
        return np.full(distances.shape, given[planet])
    for toothing in toothings:
        if toothing.mesh.mate in given:
            return toothing.shift_sum(distances) - given[toothing.mesh.mate]
    return np.tile(_PLANET_SHIFTS, distances.shape)


def _costs(toothings: list[Toothing], distances: Array, planet_shifts: Array) -> tuple[Array, Array]:
    """Judge one gear of the planet with all its mates. Return the costs of its shifts, and of its flaws.

    Both have the shape of `planet_shifts`, and are NaN where no teeth can be had.
    """
    first = toothings[0]  # this mesh sets the planet's tips
    planet_tip = first.tip_radius(0, planet_shifts, first.shortening(distances))
    of_shifts = planet_shifts**2
    of_flaws = first.flaws(0, planet_shifts, planet_tip)
    for toothing in toothings:
        shift_sum = toothing.shift_sum(distances)
        shifts = shift_sum - planet_shifts
        tip = toothing.tip_radius(1, shifts, toothing.shortening(distances))
        is_possible = (np.abs(shifts) <= _MOST_SHIFT) & (shift_sum >= SHIFT_SUMS[0]) & (shift_sum <= SHIFT_SUMS[1])
        of_shifts = of_shifts + np.where(is_possible, shifts**2, np.nan) * (
            _RING_SHARE if toothing.mesh.is_internal else 1
        )
        contact_ratio = toothing.contact_ratio(distances, planet_shifts, planet_tip, tip)
        of_flaws = of_flaws + _PER_SHORTFALL * np.maximum(_LEAST_CONTACT_RATIO - contact_ratio, 0.0)
        if toothing.mesh.is_internal:
            land = toothing.shaper_land(toothing.most_shaper_teeth, shifts)
            of_flaws = of_flaws + _PER_SHORTFALL * np.maximum(_LEAST_SHAPER_LAND - land, 0.0)
        else:
            of_flaws = of_flaws + toothing.flaws(1, shifts, tip)
    return of_shifts, of_flaws


def solve_shifts(design: Planetary, counts: Counts) -> Shifted:
    """Find the centre distance and the shifts that the keys leave open.

    >>> solved = solve_shifts(Planetary(teeth=(18, 27, 72), module=2), {"sun": 18, "planet": 27, "ring": 72})
    >>> solved.centre_distance, solved.shifts
    (45.0, {'planet': 0.0, 'sun': 0.0, 'ring': 0.0})
    """
    toothings = [Toothing.of(design, counts, mesh) for mesh in meshes_of(counts)]
    distances = _distances(design, toothings)
    each = np.arange(len(distances))
    references = np.abs([toothing.involutes.reference for toothing in toothings])
    total = np.zeros(len(distances))
    if np.ptp(references) < SAME_POINT:
        total += _OFF_REFERENCE_DISTANCE * (np.abs(distances - references[0]) > SAME_POINT)
    flaws = np.zeros(len(distances))
    best_shifts = {}  # of each gear of the planet, at each distance
    for planet in dict.fromkeys(toothing.mesh.planet for toothing in toothings):
        own = [toothing for toothing in toothings if toothing.mesh.planet == planet]
        trials = _planet_shifts(design, own, distances[:, None])
        of_shifts, of_flaws = _costs(own, distances[:, None], trials)
        costs = np.nan_to_num(of_shifts + of_flaws, nan=np.inf)
        best = np.argmin(costs, axis=1)
        best_shifts[planet] = trials[each, best]
        total += costs[each, best]
        flaws += of_flaws[each, best]
    chosen = int(np.argmin(total))
    is_far_fetched = flaws[chosen] and np.ptp(references) > _FAR_APART * toothings[0].module
    if not np.isfinite(total[chosen]) or is_far_fetched:
        raise _no_distance(design, counts, toothings)

    distance = float(distances[chosen])
    shifts = {planet: float(values[chosen]) for planet, values in best_shifts.items()}
    for toothing in toothings:
        shifts[toothing.mesh.mate] = round(float(toothing.shift_sum(distance)) - shifts[toothing.mesh.planet], 12) + 0.0
    _require_given_shifts(design, shifts)
    return Shifted(distance, shifts, is_sound=not flaws[chosen])


def _no_distance(design: Planetary, counts: Counts, toothings: list[Toothing]) -> Unsound:
    """Make the refusal of meshes that no profile shift brings to one centre distance."""
    references = [abs(toothing.involutes.reference) for toothing in toothings]
    needs = ", ".join(f"{need:.3f} mm for the {one.mesh.mate}" for one, need in zip(toothings, references, strict=True))
    if design.centre_distance and np.ptp(references) <= toothings[0].module:
        nearest = AtLeast if design.centre_distance < max(references) else AtMost
        return Unsound(
            f"centre_distance: no profile shift brings these teeth to {design.centre_distance:g} mm. "
            f"With none it is {needs}",
            hints={"centre_distance": nearest(max(references))},
        )
    fitting = {
        f"teeth.{toothing.mesh.mate}": round(
            counts[toothing.mesh.planet] + sum(toothings[0].teeth) * toothings[0].module / toothing.module
        )
        for toothing, reference in zip(toothings, references, strict=True)
        if abs(reference - references[0]) > toothing.module
    }
    return BadTeeth(
        f"teeth: the planets need one centre distance in all their meshes, and no profile shift gives that. "
        f"With none it is {needs}",
        "A ring has about as many teeth as the sun and two planets",
        fitting,
    )


def _require_given_shifts(design: Planetary, shifts: dict[str, float]) -> None:
    for name, given in _given_shifts(design).items():
        key = f"profile.profile_shift.{name}"
        if name not in shifts:
            raise Unsound(f"{key}: this set has no {name}", "Remove it")
        if abs(shifts[name] - given) > _AGREEING:
            raise Unsound(
                f"{key}: all meshes share one centre distance, so with the other keys it must be {shifts[name]:.4f}",
                "Leave it out",
                {key: round(shifts[name], 4)},
            )
