"""Lays out a differential. The axles lie along Z and the first spider on +X; side1 and the ring gear are below z = 0.

The ring gear is fixed to the cross, as it is through the case. The pinion is held, and so holds both.
"""

from dataclasses import replace
from typing import Any

from gear3d.checks.swept import Revolved
from gear3d.designs.bevel import Bevel
from gear3d.designs.design import module_of
from gear3d.designs.differential import Differential
from gear3d.designs.sets import shared_keys
from gear3d.designs.table import changed, dumped, filled
from gear3d.kinds.differential.case import (
    DRIVE,
    USUAL_WALL,
    Room,
    back_distance,
    case_warnings,
    drive_pair,
    room_figures,
    seat_distance,
)
from gear3d.kinds.differential.cross import cross_of, with_cross
from gear3d.kinds.differential.nest import NEST, PAIR_KEYS, nest_pair, require_assembly, with_proportions
from gear3d.kinds.set_kind import PairBuilder, ProvedPair, SetLayout
from gear3d.kinematics.se3 import UPSIDE_DOWN, about_z, translation
from gear3d.names import GEAR, PINION
from gear3d.numerics import TAU
from gear3d.trains.train import Joint


def lay_out(given: Differential, build: PairBuilder) -> SetLayout:
    """Build the nest's pair, put the spiders on their cross, and place any drive round the room for the case."""
    require_assembly(given)
    design = with_proportions(given)
    design = changed(design, case=filled(design.case, wall=USUAL_WALL * module_of(design)))
    nest = build(nest_pair(design), NEST)
    spider, side = nest.gears
    room = Room.of(spider, side, design.case.wall or 0.0)
    design = with_cross(design, spider, room.outside_radius)

    spiders = {
        f"spider{n + 1}": Joint("spider", about_z(n * TAU / design.spiders) @ nest.frames[PINION], carrier="cross")
        for n in range(design.spiders)
    }
    sides = {"side1": Joint("side", nest.frames[GEAR]), "side2": Joint("side", UPSIDE_DOWN @ nest.frames[GEAR])}
    first = {"cross": Joint("cross"), "side1": sides["side1"], "spider1": spiders["spider1"]}
    layout = SetLayout(
        keys=_keys(design, nest),
        parts=[spider, side, cross_of(design)],
        joints=first | sides | spiders,
        meshes=[nest.mesh(one, other) for other in sides for one in spiders],
        input="side1",
        output="side2",
        held=("cross",),
        driver="cross",
        warnings=case_warnings(design, room),
        sections={"case": room_figures(design, room, spider, side)},
    )
    if design.drive is None:
        return layout
    case = room.outside(design.cross.arm_length or 0.0, (design.cross.arm_diameter or 0.0) / 2)
    return _with_drive(layout, design, build(drive_pair(design, design.drive, case), DRIVE), case)


def _keys(design: Differential, nest: ProvedPair) -> dict[str, Any]:
    """Return the design's keys, with the defaults that its pair filled in."""
    return dumped(design) | {name: nest.keys[name] for name in PAIR_KEYS}


def _with_drive(layout: SetLayout, design: Differential, drive: ProvedPair, case: Revolved) -> SetLayout:
    pinion, gear = drive.gears
    seat = seat_distance(design, drive, case)
    lowered = seat - back_distance(gear)
    of_pinion, of_gear = (translation(z=-lowered) @ frame for frame in drive.frames)
    own_keys = drive.keys | {name: dumped(Bevel(teeth=design.teeth))[name] for name in shared_keys(design)}
    bore = gear.body.openings[0].inner if None not in gear.body.loops else 0.0
    ring = {"seat_diameter": 2 * bore, "seat_distance": seat, "pinion_axis_distance": lowered}
    pinion_teeth, gear_teeth = drive.keys["teeth"]
    return replace(
        layout,
        keys=layout.keys | {"drive": own_keys, "case": layout.keys["case"] | {"seat_distance": seat}},
        parts=[*layout.parts, pinion, gear],
        joints=layout.joints | {"gear": Joint("gear", of_gear, carrier="cross"), "pinion": Joint("pinion", of_pinion)},
        meshes=[*layout.meshes, drive.mesh("pinion", "gear")],
        held=("gear", "pinion"),
        driver="pinion",
        sections=layout.sections | {"case": layout.sections["case"] | ring, "drive_ratio": gear_teeth / pinion_teeth},
    )
