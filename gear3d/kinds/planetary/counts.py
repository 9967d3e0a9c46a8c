"""What follows from the counts of teeth alone: the meshes, Willis's ratio, and the places at which a planet fits.

        simple            stepped planet           split ring

                               ring                second_ring
                          second_planet      second_planet (or planet)       the upper layer
    sun planet ring       sun planet            sun planet ring              the lower layer

Each count may be an array, so that a search can try many sets at once.
"""

from typing import Any, NamedTuple

import numpy as np

from gear3d.designs.planetary import Arrangement, Central, Planetary, PlanetaryTeeth
from gear3d.designs.table import filled


class PlanetMesh(NamedTuple):
    """A gear of the planet, and the sun or a ring that it meshes with."""

    planet: str  # planet or second_planet
    mate: str
    is_upper: bool  # whether it lies in the upper layer

    @property
    def name(self) -> str:
        return f"{self.planet}-{self.mate}"

    @property
    def is_internal(self) -> bool:
        return self.mate != "sun"


class Roles(NamedTuple):
    input: Central
    fixed: Central
    output: Central


Counts = dict[str, Any]
"""The teeth of each gear that a set has, by its name. Each is a number, or an array (set,)."""


def completed(teeth: PlanetaryTeeth) -> PlanetaryTeeth:
    """Fill in the planet's or the ring's teeth."""
    teeth = filled(teeth, planet=((teeth.ring or 0) - teeth.sun) // 2)
    with_ring = teeth.second_planet if teeth.second_planet and not teeth.second_ring else teeth.planet
    return filled(teeth, ring=teeth.sun + (teeth.planet or 0) + (with_ring or 0))


def counts_of(teeth: PlanetaryTeeth) -> Counts:
    return {name: count for name, count in teeth if count is not None}


def meshes_of(counts: Counts) -> list[PlanetMesh]:
    """List the meshes of one planet. The sun's is first."""
    upper_gear = "second_planet" if "second_planet" in counts else "planet"
    with_sun = PlanetMesh("planet", "sun", is_upper=False)
    if "second_ring" in counts:
        return [with_sun, PlanetMesh("planet", "ring", False), PlanetMesh(upper_gear, "second_ring", True)]
    return [with_sun, PlanetMesh(upper_gear, "ring", is_upper=upper_gear != "planet")]


def roles_of(design: Planetary, arrangement: Arrangement) -> Roles:
    """Give each role that was left out its usual member; or if that has another role, the first that has none."""
    is_split = arrangement == "split-ring"
    usual: tuple[Central, ...] = ("sun", "ring", "second_ring" if is_split else "carrier")
    members = [design.input, design.fixed, design.output]
    members = [
        member or (None if default in members else default) for member, default in zip(members, usual, strict=True)
    ]
    spare = (member for member in usual if member not in members)
    return Roles(*(member or next(spare) for member in members))


def willis_ratio(counts: Counts, roles: Roles) -> Any:
    """Return the input's turns for one of the output. It is inf where the output stands still."""
    # Hold the carrier, and turn the planets once. Then turn the whole set back, until the fixed member is at rest.
    turns: dict[str, Any] = {"carrier": 0.0}
    for mesh in meshes_of(counts):
        turns[mesh.mate] = (1 if mesh.is_internal else -1) * counts[mesh.planet] / counts[mesh.mate]
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.divide(turns[roles.input] - turns[roles.fixed], turns[roles.output] - turns[roles.fixed])


def planet_places(counts: Counts) -> Any:
    """Count the evenly spread places round the sun at which a planet fits: the rule of assembly.

    Any two mates of a planet close a loop, and allow so many places. A split ring has two loops to obey.
    """
    first, *others = meshes_of(counts)
    places = 0
    for mesh in others:
        of_first = counts[first.mate] * counts[mesh.planet]
        of_other = counts[mesh.mate] * counts[first.planet]
        both = of_other - of_first if first.is_internal else of_other + of_first
        places = np.gcd(places, both // np.gcd(counts[first.planet], counts[mesh.planet]))
        first = mesh
    return places
