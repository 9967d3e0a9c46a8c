"""Lays out a planetary set. Its axis is Z, the planets' lower faces lie on z = 0, and the first planet is on +X.

1  the teeth, if only a ratio is given                  defaults.py, choosing.py
2  the centre distance and the profile shifts           defaults.py, shifts.py
3  each mesh of one planet, as a pair                   pairs.py
4  the planet, which has one gear or two
5  the planets' places round the sun                    spacing.py
6  the carrier                                          carrier.py
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from gear3d.designs.design import module_of
from gear3d.designs.planetary import Planetary
from gear3d.designs.table import dumped
from gear3d.errors import AtLeast, Unsound, about
from gear3d.kinds.compounding import compound_gear, heights_of
from gear3d.kinds.kind import Figures
from gear3d.kinds.planetary.carrier import carrier_of, with_carrier_keys
from gear3d.kinds.planetary.counts import PlanetMesh
from gear3d.kinds.planetary.defaults import with_sizes, with_teeth
from gear3d.kinds.planetary.pairs import build_pairs
from gear3d.kinds.planetary.spacing import planet_angles, spacing_warnings
from gear3d.kinds.ratio_error import ratio_notes
from gear3d.kinds.set_kind import PairBuilder, ProvedPair, SetLayout
from gear3d.kinematics.se3 import about_z, inverse, translation
from gear3d.names import GEAR, PINION
from gear3d.numerics import Array, plan
from gear3d.severity import Note
from gear3d.tolerances import LIMIT
from gear3d.trains.part import AT_ORIGIN, Part
from gear3d.trains.train import Joint, Train

Pairs = dict[PlanetMesh, ProvedPair]


class _Planet(NamedTuple):
    part: Part
    seats: dict[PlanetMesh, Array]  # the frame (4, 4) of its gear in each mesh
    heights: Array  # its lowest and highest z, shape (2,)


def lay_out(given: Planetary, build: PairBuilder) -> SetLayout:
    """Work out the teeth and the shifts, build the pairs, and place the planets and the carrier."""
    design, counts, sections = with_teeth(given)
    design = with_carrier_keys(with_sizes(design, counts))
    distance = design.centre_distance or 0.0
    pairs = build_pairs(design, counts, build)
    planet = _planet(design, pairs)
    mates = [pair.gears[GEAR] for pair in pairs.values()]
    diameters = _swept_diameters(design, planet.part, mates)
    _require_within_diameter(design, diameters)
    sections["swept_diameter"] = round(max(diameters.values()), 6)
    tip_diameter = max(pair.gears[PINION].figures["tip_diameter"] for pair in pairs.values())
    angles = planet_angles(counts, design.planets, distance, tip_diameter, module_of(design))

    levels = {mesh: (planet.seats[mesh] @ pair.frames[GEAR])[2, 3] for mesh, pair in pairs.items()}
    faces = [levels[mesh] + end for mesh, pair in pairs.items() for end in (0.0, pair.gears[GEAR].blank.width)]
    in_the_way = np.append(faces, planet.heights)
    carrier, on_carrier = carrier_of(design, angles, np.array([in_the_way.min(), in_the_way.max()]), planet.heights)

    central = {mesh.mate: Joint(mesh.mate, translation(z=level)) for mesh, level in levels.items()}
    planets = {
        f"planet{number}": Joint(
            "planet", inverse(on_carrier) @ about_z(angle) @ translation(distance), carrier="carrier"
        )
        for number, angle in enumerate(angles, 1)
    }
    # In this order the ring keeps its bolts where they are drawn, and each later planet closes a loop.
    joints = {"carrier": Joint("carrier", on_carrier), "ring": central["ring"], "planet1": planets["planet1"]}
    sun, *rings = mates
    assert design.input
    assert design.fixed
    assert design.output
    return SetLayout(
        keys=dumped(design),
        parts=[sun, planet.part, *rings, carrier],
        joints=joints | central | planets,
        meshes=[
            pair.mesh(name, mesh.mate, (planet.seats[mesh], AT_ORIGIN))
            for mesh, pair in pairs.items()
            for name in planets
        ],
        input=design.input,
        output=design.output,
        held=(design.fixed,),
        warnings=[*spacing_warnings(counts, angles), *_assembly_warnings(design, planet.part, sections)],
        sections={"centre_distance": distance, "planet_angles": np.degrees(angles).tolist(), **sections},
    )


def _overhang(pairs: Pairs, is_upper: bool) -> float:
    """Return how far the sun or a ring of one layer reaches beyond each face of the planet's gear, in mm."""
    in_layer = [pair.gears for mesh, pair in pairs.items() if mesh.is_upper == is_upper]
    return max(max(mate.blank.width - gear.blank.width, 0.0) / 2 for gear, mate in in_layer)


def _planet(design: Planetary, pairs: Pairs) -> _Planet:
    """Make the planet. With two layers it has a gear in each, even if they are alike."""
    lower, *_, last = (pair.gears[PINION] for pair in pairs.values())
    lower_heights = heights_of(lower)
    if not any(mesh.is_upper for mesh in pairs):
        return _Planet(lower, dict.fromkeys(pairs, AT_ORIGIN), np.array([lower_heights.min(), lower_heights.max()]))
    gap = (design.axial_gap or 0.0) + _overhang(pairs, is_upper=False) + _overhang(pairs, is_upper=True)
    is_stepped = lower.figures["teeth"] != last.figures["teeth"]
    with about("planet"):
        part = compound_gear("planet", lower, last, gap=gap, timing_mark=is_stepped)
    seats = {mesh: part.gears[mesh.is_upper].seat for mesh in pairs}
    return _Planet(part, seats, np.array([0.0, part.figures["length"]]) - part.lift)


def _swept_diameters(design: Planetary, planet: Part, mates: Sequence[Part]) -> dict[str, float]:
    """Return the diameter that each part sweeps about the set's axis, by its name."""
    diameters = {mate.name: mate.figures["outside_diameter"] for mate in mates}
    diameters["planet"] = 2 * (design.centre_distance or 0.0) + planet.figures["outside_diameter"]
    return diameters | {"carrier": design.carrier.diameter or 0.0}


def _require_within_diameter(design: Planetary, diameters: dict[str, float]) -> None:
    name = max(diameters, key=diameters.__getitem__)
    if design.outside_diameter and diameters[name] > design.outside_diameter + LIMIT:
        raise Unsound(
            f"outside_diameter: the {name} sweeps {diameters[name]:.2f} mm, which is more than "
            f"{design.outside_diameter:g} mm",
            "Use a smaller module, or give ratio in place of teeth",
            {"outside_diameter": AtLeast(diameters[name])},
        )


def _assembly_warnings(design: Planetary, planet: Part, sections: Figures) -> Iterator[str]:
    """Tell what the user must know to put the set together."""
    if design.herringbone:
        yield (
            "This set cannot be put together from whole parts, since herringbone teeth do not slide in along the axis. "
            "Split each ring in mid-face, and close it round the planets. Or print assembly.step in place, with a "
            "planet.bore_allowance and a backlash that your printer keeps open, such as 0.4 mm and 0.2 mm."
        )
    if (
        sections["swept_diameter"]
        > max(design.ring.rim_diameter or 0.0, design.second_ring.rim_diameter or 0.0) + LIMIT
    ):
        yield Note(f"The set reaches beyond its ring. A housing must clear {sections['swept_diameter']:.2f} mm.")
    if "timing_mark" in planet.figures and design.planets > 1:
        yield Note(
            "A stepped planet fits at only some of its teeth. Put each in with its timing mark where the assembly has "
            "it; the report lists those directions as timing_marks."
        )
    yield from ratio_notes(sections)


def timing_marks(train: Train) -> Figures:
    """Give the direction of each planet's timing mark in the assembly, in degrees from +X, if they have one."""
    if "timing_mark" not in train.parts["planet"].figures:
        return {}
    poses = train.poses(np.zeros(()))
    planets = [name for name, part in train.instances.items() if part.name == "planet"]
    return {"timing_marks": [float(np.angle(plan(poses[name][:3, 0]), deg=True).round(6) % 360) for name in planets]}
