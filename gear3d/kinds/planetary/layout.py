"""Lays out a planetary set. Its axis is Z, the planets' lower faces lie on z = 0, and the first planet is on +X."""

import numpy as np

from gear3d.designs.design import backlash_of, module_of
from gear3d.designs.planetary import Planetary, PlanetaryShifts, arrangement_of
from gear3d.designs.table import changed, dumped, filled
from gear3d.kinds.kind import Figures
from gear3d.kinds.planetary.choosing import choose_teeth
from gear3d.kinds.planetary.counts import Counts, completed, counts_of, roles_of
from gear3d.kinds.planetary.pairs import build_pairs
from gear3d.kinds.planetary.shifts import solve_shifts
from gear3d.kinds.planetary.spacing import planet_angles, spacing_warnings
from gear3d.kinds.set_kind import PairBuilder, SetLayout
from gear3d.kinds.stacks import checked_width
from gear3d.kinematics.se3 import about_z, translation
from gear3d.names import GEAR, PINION
from gear3d.trains.train import Joint


def lay_out(given: Planetary, build: PairBuilder) -> SetLayout:
    """Work out the teeth and the shifts, build the pairs, and place the planets and the carrier."""
    module = module_of(given)
    sections: Figures = {}
    teeth = given.teeth
    if teeth is None:
        best, *others = choose_teeth(given)
        teeth = best.teeth
        sections["alternatives"] = [choice.as_json() for choice in others]
    teeth = completed(teeth)
    counts: Counts = counts_of(teeth)
    roles = roles_of(given, arrangement_of(teeth))
    design = changed(given, teeth=teeth, arrangement=arrangement_of(teeth), **roles._asdict())
    design = filled(design, face_width=checked_width(given.face_width, module))
    if design.normal_backlash is None:
        design = changed(design, backlash=backlash_of(design))
    solved = solve_shifts(design, counts)
    profile = changed(design.profile, profile_shift=PlanetaryShifts(**solved.shifts))
    design = changed(design, centre_distance=solved.centre_distance, profile=profile)
    pairs = build_pairs(design, counts, build)
    planet = next(iter(pairs.values())).gears[PINION]
    angles = planet_angles(counts, design.planets, solved.centre_distance, planet.figures["tip_diameter"], module)
    joints = {"carrier": Joint(None)}
    planets = {
        f"planet{n}": Joint("planet", about_z(a) @ translation(solved.centre_distance), carrier="carrier")
        for n, a in enumerate(angles, 1)
    }
    central = {mesh.mate: Joint(mesh.mate, translation(z=pair.frames[GEAR][2, 3])) for mesh, pair in pairs.items()}
    joints |= {"ring": central["ring"], "planet1": planets["planet1"]} | central | planets
    meshes = [pair.mesh(name, mesh.mate) for mesh, pair in pairs.items() for name in planets]
    sun, *rings = (pair.gears[GEAR] for pair in pairs.values())
    sections |= {"centre_distance": solved.centre_distance, "planet_angles": np.degrees(angles).tolist()}
    return SetLayout(
        dumped(design),
        [sun, planet, *rings],
        joints,
        meshes,
        roles.input,
        roles.output,
        (roles.fixed,),
        (),
        spacing_warnings(counts, angles),
        sections,
    )
