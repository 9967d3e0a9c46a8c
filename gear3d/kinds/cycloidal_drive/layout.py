"""Lays out a cycloidal drive. Its axis is Z, and the ring and the first disc stand on z = 0. That disc lies on +X.

     +--+    +----+    +--+
     |  | == |    | == |  |     second disc
ring |  |  ==+-+  +-+== |  |    disc, on its cam of the eccentric
     +--+ ||   +----+ || +--+
         ================       output, whose pins pass through both discs
"""

from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from gear3d.blanks.plain_body import Cylinder
from gear3d.designs.cycloidal_drive import CycloidalDrive
from gear3d.designs.design import file_unit
from gear3d.designs.plates import Bar
from gear3d.designs.sets import given, shared_keys
from gear3d.designs.table import changed, dumped
from gear3d.kinds.cycloidal_drive import pair, pockets, rating, spec
from gear3d.kinds.cycloidal_drive.pair import DiscInRing, tooth_size
from gear3d.kinds.cycloidal_drive.pockets import PocketedRing
from gear3d.kinds.cycloidal_drive.proportions import Sizes, proportioned
from gear3d.kinds.kind import Figures, Kind
from gear3d.kinds.plates import pinned_plate, turned_part
from gear3d.kinds.set_kind import PairBuilder, PairNames, SetLayout
from gear3d.kinematics.se3 import UPSIDE_DOWN, inverse, translation
from gear3d.names import GEAR, PINION
from gear3d.numerics import TAU, Array
from gear3d.severity import Note
from gear3d.trains.graph import Coupling
from gear3d.trains.part import Part
from gear3d.trains.plain_part import PlainPart
from gear3d.trains.toothed_part import ToothedPart
from gear3d.trains.train import Joint

DISC_IN_RING = Kind(pair.lay_out, spec.specify, rate=rating.rate, under_load=rating.under_load)
POCKETED_RING = Kind(pockets.lay_out, spec.specify_pockets)

_DISCS = ("disc", "second_disc")
_PLAIN_CAM = 0.95  # of the bore: a larger cam leaves no room for a bearing
_OF_PAIR = {
    "pinion": "disc",
    "pinion.bolts": "output_pins",
    "gear": "ring",
    "gear.face_width": "face_width",
    "teeth": "",
}
_OF_RING_ITSELF = ("bolts", "rim_diameter", "chamfer", "chamfer_angle")


@dataclass(frozen=True)
class _Names(PairNames):
    """A disc's holes are made as a gear's bolt holes are, and are renamed here."""

    def reworded(self, message: str) -> str:
        return super().reworded(type(message)(message.replace("pinion's bolt holes", "pinion's holes")))


def _pair_design(design: CycloidalDrive, sizes: Sizes, number: int) -> DiscInRing:
    """Return the keys of one disc in the ring, as it is with its pins."""
    wheel, holes = sizes.wheel, sizes.holes
    disc = given(design.disc)
    disc["bolts"] = {"count": holes.count, "circle": 2 * holes.circle, "diameter": 2 * holes.radius}
    if number and design.disc.name:
        disc["name"] = f"{design.disc.name} 2"
    ring = given(changed(design.ring, pocket_allowance=None)) | {"face_width": sizes.height}
    if design.loose_pins:  # the pocketed ring is made by itself, and the discs run on the pins
        ring = {name: value for name, value in ring.items() if name not in _OF_RING_ITSELF}
        ring["material"] = dumped(design.pin)["material"]
    keys: dict[str, Any] = {
        "teeth": (wheel.lobes, wheel.pins),
        "module": 2 * wheel.eccentricity,
        "pin_circle": design.pin_circle,
        "pin_diameter": design.pin_diameter,
        "backlash": wheel.backlash,
        "radial_clearance": wheel.clearance,
        "face_width": sizes.width,
        "level": sizes.levels[number],
        "opposite": bool(number),
        "output_pin_diameter": 2 * holes.pin_radius,
        "output_material": dumped(design.output)["material"],
        "pinion": disc,
        "gear": ring,
    }
    return DiscInRing(**shared_keys(design), **keys)


def _pocketed_ring(
    design: CycloidalDrive, sizes: Sizes, with_pins: ToothedPart, build: PairBuilder
) -> tuple[PocketedRing, list[str]]:
    """Make the ring for loose pins, and return its warnings too."""
    table = given(changed(design.ring, pocket_allowance=None))
    keys: dict[str, Any] = dumped(_pair_design(design, sizes, 0)) | {"gear": table | {"face_width": sizes.height}}
    ring = pockets.RingWithPockets(
        **keys, pocket_diameter=2 * sizes.wheel.radius + (design.ring.pocket_allowance or 0.0)
    )
    part, warnings = build.alone(ring, PairNames("ring", ("disc", "ring"), _OF_PAIR), POCKETED_RING)
    own = {field.name: getattr(part, field.name) for field in fields(part)}
    return PocketedRing(**own, with_pins=with_pins.surface), warnings


def _eccentric(design: CycloidalDrive, sizes: Sizes) -> tuple[PlainPart, Array]:
    """Make the eccentric, and return its pose (4, 4) at rest. A hub or a shaft turns it away from the output."""
    table = design.eccentric
    assert table.cam_diameter is not None
    offsets = sizes.wheel.eccentricity * np.array([1, -1][: design.discs])
    frame = np.eye(4)
    if table.hub or table.shaft:
        frame = translation(z=sizes.height) @ UPSIDE_DOWN
        offsets = offsets[::-1]
    cams = [Cylinder(table.cam_diameter, sizes.height / design.discs, offset) for offset in offsets.tolist()]
    return turned_part("eccentric", table, cams, module=tooth_size(sizes.wheel), file_unit=file_unit(design)), frame


def _output(design: CycloidalDrive, sizes: Sizes) -> PlainPart:
    holes = sizes.holes
    diameter = 2 * holes.circle + 4 * holes.pin_radius
    if bolts := design.output.bolts:
        diameter = max(diameter, bolts.circle + 3 * bolts.diameter)
    return pinned_plate(
        "output",
        design.output,
        diameter=diameter,
        thickness=sizes.width,
        centres=_round(holes.count, holes.circle, 0.5),
        pin_diameter=2 * holes.pin_radius,
        pin_length=sizes.height + (design.spacing or 0.0),
        loose_pins=design.output_pins.loose,
        module=tooth_size(sizes.wheel),
        file_unit=file_unit(design),
    )


def _round(count: int, radius: float, start: float = 0.0) -> Array:
    """Return places x + iy (count,) evenly round a circle. The first lies `start` spaces from +X."""
    return radius * np.exp(1j * TAU * (np.arange(count) + start) / count)


def _pin_joints(part: str, carrier: str, centres: Array) -> dict[str, Joint]:
    return {
        f"{part}{number}": Joint(part, translation(centre.real, centre.imag), carrier=carrier)
        for number, centre in enumerate(centres.tolist(), 1)
    }


def _loose_output_pin(design: CycloidalDrive, sizes: Sizes, output: PlainPart) -> PlainPart:
    """Make a pin that runs from the back of the output's plate to the top of the discs."""
    thickness = output.figures["thickness"]
    pin = Cylinder(2 * sizes.holes.pin_radius, thickness + output.figures["pins"]["length"])
    return turned_part("output_pin", Bar(), [pin], module=output.module, bottom=-thickness)


def _cam_notes(design: CycloidalDrive) -> Iterator[str]:
    """Tell one who asks for a load that a disc which slides on its cam loses far more than is reported."""
    if design.load and (design.eccentric.cam_diameter or 0.0) > _PLAIN_CAM * (design.disc.bore or 0.0):
        yield Note(
            "The efficiency leaves out the cams, and one without a rolling bearing may lose more than all the pins. "
            "Give the bearing's outside as disc.bore, and its bore as eccentric.cam_diameter."
        )


def _figures(sizes: Sizes) -> Figures:
    wheel = sizes.wheel
    return {
        "shortening_coefficient": wheel.shortening,
        "equidistant": wheel.equidistant,
        "radial_shift": wheel.radial_shift,
        "hole_diameter": 2 * sizes.holes.radius,
    }


def lay_out(typed: CycloidalDrive, build: PairBuilder) -> SetLayout:
    """Fill in the defaults, build each disc in the ring, and put the discs on their cams and pins."""
    design, sizes = proportioned(typed)
    wheel, holes = sizes.wheel, sizes.holes
    keys = _OF_PAIR | ({"gear.material": "pin.material"} if design.loose_pins else {})
    pairs = {
        name: build(_pair_design(design, sizes, number), _Names(f"{name}-ring", (name, "ring"), keys), DISC_IN_RING)
        for number, name in enumerate(_DISCS[: design.discs])
    }
    ring = pairs["disc"].gears[GEAR]
    eccentric, on_ground = _eccentric(design, sizes)
    output = _output(design, sizes)

    joints = {"ring": Joint("ring"), "eccentric": Joint("eccentric", on_ground)}
    for name, proved in pairs.items():
        joints[name] = Joint(name, inverse(on_ground) @ proved.frames[PINION], carrier="eccentric")
    joints["output"] = Joint("output", translation(z=-(design.spacing or 0.0)))

    pin_parts: list[Part] = []
    ring_pins: dict[str, Joint] = {}
    output_pins: dict[str, Joint] = {}
    warnings = list(_cam_notes(design))
    if design.loose_pins:
        ring, of_ring = _pocketed_ring(design, sizes, ring, build)
        warnings += of_ring
        pin_parts.append(turned_part("pin", design.pin, [Cylinder(2 * wheel.radius, sizes.height)], module=ring.module))
        ring_pins = _pin_joints("pin", "ring", _round(wheel.pins, wheel.circle))
    if design.output_pins.loose:
        pin_parts.append(_loose_output_pin(design, sizes, output))
        output_pins = _pin_joints("output_pin", "output", _round(holes.count, holes.circle, 0.5))

    ring_keys = changed(design.ring, fillet_radius=typed.ring.fillet_radius) if design.loose_pins else design.ring
    plate = changed(design.output, diameter=output.figures["outside_diameter"], thickness=output.figures["thickness"])
    return SetLayout(
        keys=dumped(changed(design, ring=ring_keys, output=plate)),
        parts=[*(proved.gears[PINION] for proved in pairs.values()), ring, eccentric, output, *pin_parts],
        joints=joints | ring_pins | output_pins,
        meshes=[replace(proved.mesh(name, "ring"), loose_teeth=tuple(ring_pins)) for name, proved in pairs.items()],
        input="eccentric",
        output="output",
        held=("ring", *ring_pins, *output_pins),
        couplings=tuple(Coupling((name, "output"), holes.count, 2 * holes.gap / holes.circle) for name in pairs),
        warnings=warnings,
        sections={"cycloid": _figures(sizes)},
    )
