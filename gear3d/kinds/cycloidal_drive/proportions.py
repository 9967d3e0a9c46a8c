"""The sizes of a cycloidal drive: the defaults of those that are left out, and the limits of all. Lengths are mm."""

from bisect import bisect_left
from typing import NamedTuple

import numpy as np

from gear3d.blanks.fittings import WALL
from gear3d.designs.body import BORE_SHAPES
from gear3d.designs.cycloidal_drive import CycloidalDrive, Eccentric
from gear3d.designs.table import changed, filled
from gear3d.errors import AtLeast, AtMost, Unsound
from gear3d.kinds.cycloidal_drive.forces import Holes
from gear3d.kinds.cycloidal_drive.wheel import PinWheel, least_convex_radius
from gear3d.numerics import rounded

# From the handbooks' ranges, for up to so many pins, and then for more.
_PINS = (12, 24, 36, 60)
_SHORTENINGS = (0.5, 0.6, 0.7, 0.75, 0.8)  # K
_PITCHES_PER_PIN = (3.0, 2.1, 1.7, 1.5, 1.4)  # K2: the chord from pin to pin, in diameters of one

_FINEST_PITCH = 1.0
_GREATEST_SHORTENING = 0.98
_SHARPEST_LOBE = 0.98  # of the pin that would undercut it
_POCKET_PLAY = 0.01  # of a loose pin's diameter
_MOST_POCKET_PLAY = 0.02  # mm
_USUAL_SHARE = 0.8  # of a limit: the most that a default or a remedy takes
_ECCENTRICITY_PER_PIN = 0.25  # of its diameter: with no more, a pin is well held in the wall
_WALL_REACH = (2.05, 2.2)  # eccentricities from the pins' innermost points to the wall: the least, and the usual
_LEAST_ROOT_OF_PIN = np.radians(30)  # half the angle over which a pin is one with the ring
_LEAST_WIDTH = 0.005  # of the pins' circle
_CAM_PLAY = 0.05


class Sizes(NamedTuple):
    """The geometry that a design's keys give, once they are all filled in."""

    wheel: PinWheel
    holes: Holes
    width: float  # of a disc
    levels: tuple[float, ...]  # the z of each disc's lower face

    @property
    def height(self) -> float:
        """The width of the ring."""
        return self.levels[-1] + self.width


def _eccentricity(design: CycloidalDrive, pins: int) -> float:
    """Return the eccentricity, given or usual. One that leaves no smooth path for the pins is refused."""
    circle = design.pin_circle / 2
    usual = _SHORTENINGS[bisect_left(_PINS, pins)] * circle / pins
    eccentricity = design.eccentricity or rounded(
        min(usual, _ECCENTRICITY_PER_PIN * (design.pin_diameter or np.inf)), 2
    )
    if eccentricity * pins > _GREATEST_SHORTENING * circle:
        raise Unsound(
            f"eccentricity: {eccentricity:g} mm makes K = {eccentricity * pins / circle:.3f}, and at 1 the path of a "
            f"pin has cusps. It must stay under {_GREATEST_SHORTENING * circle / pins:.3g} mm",
            hints={"eccentricity": AtMost(usual)},
        )
    return eccentricity


def _pocket_allowance(design: CycloidalDrive, pin_diameter: float) -> float:
    """Return how much larger the pockets are than loose pins: as given, or else a close sliding fit."""
    if design.ring.pocket_allowance is not None:
        return design.ring.pocket_allowance
    return min(_POCKET_PLAY * pin_diameter, _MOST_POCKET_PLAY) if design.loose_pins else 0.0


def _pin_diameter(design: CycloidalDrive, pins: int, eccentricity: float) -> float:
    """Return the pins' diameter, given or usual. Pins that collide are refused."""
    pitch = design.pin_circle * np.sin(np.pi / pins)
    undercutting = 2 * least_convex_radius(pins, design.pin_circle / 2, eccentricity)
    usual = min(pitch / _PITCHES_PER_PIN[bisect_left(_PINS, pins)], _USUAL_SHARE * undercutting)
    diameter = design.pin_diameter or rounded(usual, 2)
    most = pitch - _pocket_allowance(design, diameter) - WALL
    if diameter > most:
        raise Unsound(
            f"pin_diameter: {pins} pins of {diameter:g} mm run into each other, at {pitch:.3g} mm between centres",
            "Use thinner ones, or a larger pin_circle",
            {"pin_diameter": AtMost(usual)} if usual < most else {"ring.pocket_allowance": 0.0},
        )
    return diameter


def _wheel(design: CycloidalDrive) -> PinWheel:
    pins = abs(design.ratio) + 1
    if design.pin_circle < (least := _FINEST_PITCH * pins / np.pi):
        raise Unsound(
            f"pin_circle: {design.pin_circle:g} mm is too small for {pins} pins. It must be {least:.3g} mm or more",
            hints={"pin_circle": AtLeast(2 * least)},
        )
    eccentricity = _eccentricity(design, pins)
    radius = _pin_diameter(design, pins, eccentricity) / 2
    backlash = 0.08 * eccentricity if design.backlash is None else design.backlash
    if backlash > (most := min(eccentricity, radius)):
        raise Unsound(
            f"backlash: {backlash:g} mm would let the lobes slip past the pins",
            f"Use well under {most:g} mm",
            {"backlash": AtMost(most / 4)},
        )
    clearance = backlash / 2 if design.radial_clearance is None else design.radial_clearance
    wheel = PinWheel(pins, design.pin_circle / 2, radius, eccentricity, backlash, clearance)
    least, most = wheel.backlashes if clearance else (0.0, 0.0)
    if not least <= backlash <= most:
        raise Unsound(
            f"radial_clearance: {clearance:g} mm does not go with a backlash of {backlash:g} mm",
            f"It takes one of {least:.3g} to {most:.3g} mm",
            {"radial_clearance": backlash / 2},
        )
    _require_no_undercut(wheel)
    return wheel


def _require_no_undercut(wheel: PinWheel) -> None:
    """Refuse pins that are larger than the bends of their own path, and so would cut the lobes to an edge."""
    sharpest = least_convex_radius(wheel.pins, wheel.circle - wheel.radial_shift, wheel.eccentricity)
    most = 2 * (_SHARPEST_LOBE * sharpest - wheel.equidistant)
    if 2 * wheel.radius > most:
        fitting = _USUAL_SHARE * most
        is_held = wheel.eccentricity < _ECCENTRICITY_PER_PIN * fitting
        raise Unsound(
            f"pin_diameter: pins of {2 * wheel.radius:g} mm undercut the disc. At an eccentricity of "
            f"{wheel.eccentricity:g} mm they must stay under {max(most, 0):.3g} mm",
            "Use thinner ones, or a smaller eccentricity",
            {"pin_diameter": AtMost(fitting)} if is_held else {},
        )


def _root_diameter(design: CycloidalDrive, wheel: PinWheel) -> float:
    """Return the diameter of the ring's wall, given or usual. It must clear the discs, and still hold the pins."""
    least, usual = (2 * (wheel.circle - wheel.radius + reach * wheel.eccentricity) for reach in _WALL_REACH)
    # A pocket must reach round its pin as far as the force on that leans.
    held_over = max(np.arcsin(wheel.shortening) * design.loose_pins, _LEAST_ROOT_OF_PIN)
    most = 2 * abs(wheel.circle + wheel.radius * np.exp(1j * held_over))
    diameter = design.ring.root_diameter or min(usual, max(least, most))
    if least > most:
        raise Unsound(
            f"pin_diameter: a wall that clears the discs, at an eccentricity of {wheel.eccentricity:g} mm, does not "
            f"hold pins of {2 * wheel.radius:g} mm",
            "Use thicker ones, or a smaller eccentricity",
            {"eccentricity": AtMost(2 * _ECCENTRICITY_PER_PIN * wheel.radius)} if design.pin_diameter else {},
        )
    if not least <= diameter <= most:
        raise Unsound(
            f"ring.root_diameter: {diameter:g} mm {'is struck by the discs' if diameter < least else 'holds no pins'}",
            f"Use {least:.2f} to {most:.2f} mm",
            {"ring.root_diameter": AtLeast(least) if diameter < least else AtMost(most)},
        )
    return float(diameter)


def _fillet_radius(design: CycloidalDrive, wheel: PinWheel, wall_radius: float) -> float:
    """Return the radius of the ring's fillets, given or usual. They must leave some wall, and all of a pin's flank."""
    between_pins = 2 * (wheel.circle * np.sin(np.pi / wheel.pins) - wheel.radius)
    usual = rounded(min(wheel.radius / 5, between_pins / 3), 2)
    radius = usual if design.loose_pins else design.ring.fillet_radius or usual
    centre = wheel.fillet_centre(wall_radius, radius)
    if np.angle(centre) >= np.pi / wheel.pins or -np.angle(wheel.circle - centre) <= np.arcsin(wheel.shortening):
        raise Unsound(
            f"ring.fillet_radius: fillets of {radius:g} mm run into each other, or into the pins' working flanks",
            "Use smaller ones",
            {"ring.fillet_radius": AtMost(min(usual, radius / 2))},
        )
    return radius


def _bore(design: CycloidalDrive, wheel: PinWheel) -> float:
    """Return the discs' bore: as given, or the usual one if the keys of the output's pins leave room for it."""
    pins = design.output_pins
    bore = 0.3 * design.pin_circle
    if pins.circle:
        bore = min(bore, 0.55 * pins.circle)
    if pins.diameter:
        hole = pins.diameter + 2 * wheel.eccentricity
        room = pins.circle - 1.5 * hole if pins.circle else 2 * wheel.root_radius - 3 * hole
        bore = min(bore, max(room, 0.1 * design.pin_circle))
    return design.disc.bore or rounded(bore, 2)


def _output_pin_count(design: CycloidalDrive, circle: float, over_pin: float) -> int:
    """Return the usual number of the output's pins; or fewer, if their diameter is given and so many do not fit."""
    usual = min(6 + 2 * int(design.pin_circle // 100), 12)
    if not design.output_pins.diameter:
        return usual
    pitch = (design.output_pins.diameter + over_pin) / _USUAL_SHARE
    return int(np.clip(np.pi / np.arcsin(min(pitch / circle, 1)), 3, usual))


def _holes(design: CycloidalDrive, wheel: PinWheel, bore_radius: float) -> Holes:
    """Size the output's pins and their holes. Holes that break into the bore, the root or each other are refused."""
    pins = design.output_pins
    play = wheel.backlash if pins.play is None else pins.play
    midway = bore_radius + wheel.root_radius
    circle = pins.circle or float(f"{midway:.3g}")
    over_pin = 2 * wheel.eccentricity + play
    count = pins.count or _output_pin_count(design, circle, over_pin)

    def largest_holes(circle: float) -> dict[str, float]:
        return {
            "the disc's bore": circle - 2 * bore_radius - 2 * WALL,
            "the disc's root": 2 * wheel.root_radius - circle - 2 * WALL,
            "each other": circle * np.sin(np.pi / count) - WALL,
        }

    obstacle, room = min(largest_holes(circle).items(), key=lambda limit: limit[1])
    diameter = pins.diameter or rounded(max(0.4 * (room - over_pin), wheel.eccentricity / 2), 2)
    hole = diameter + over_pin
    if hole <= room:
        return Holes(count, circle / 2, hole / 2, diameter / 2, play / 2)

    room_midway = _USUAL_SHARE * min(largest_holes(midway).values())
    hints: dict[str, object] = {"output_pins.circle": float(f"{midway:.3g}")} if pins.circle else {}
    if hole > room_midway > over_pin + wheel.eccentricity:
        hints["output_pins.diameter"] = AtMost(room_midway - over_pin)
    elif hole > room_midway:
        hints = {"disc.bore": AtMost(0.3 * design.pin_circle)} if bore_radius > 0.16 * design.pin_circle else {}
    raise Unsound(
        f"output_pins: their holes, of {hole:.4g} mm on a circle of {circle:g} mm, break into {obstacle}",
        "Use thinner or fewer pins, another circle, or a smaller disc.bore",
        hints,
    )


def _eccentric(table: Eccentric, disc_bore: float, eccentricity: float) -> Eccentric:
    cam = table.cam_diameter or disc_bore - _CAM_PLAY
    if cam > disc_bore:
        raise Unsound(
            f"eccentric.cam_diameter: {cam:g} mm does not fit the discs' bore of {disc_bore:g} mm",
            "Use a smaller one, or a larger disc.bore",
            {"eccentric.cam_diameter": AtMost(disc_bore - _CAM_PLAY)},
        )
    if cam <= 2 * (eccentricity + WALL):
        name = "eccentric.cam_diameter" if table.cam_diameter else "disc.bore"
        raise Unsound(
            f"{name}: a cam of {cam:.4g} mm does not lie round the axis, at an eccentricity of {eccentricity:g} mm",
            "Use a larger one",
            {name: AtLeast(4 * eccentricity)},
        )
    needs_bore = not (table.shaft or table.spline) and table.bore_shape in BORE_SHAPES
    bore = rounded(min(cam / 3, 0.6 * (cam - 2 * eccentricity)), 2) if needs_bore else 0.0
    return filled(table, cam_diameter=cam, bore=bore)


def proportioned(design: CycloidalDrive) -> tuple[CycloidalDrive, Sizes]:
    """Return the design with its defaults filled in, but for those of the output's plate; and its geometry."""
    wheel = _wheel(design)
    root_diameter = _root_diameter(design, wheel)
    fillet_radius = _fillet_radius(design, wheel, root_diameter / 2)
    bore = _bore(design, wheel)
    holes = _holes(design, wheel, (bore + design.disc.bore_allowance) / 2)
    width = design.face_width or rounded(0.075 * design.pin_circle, 2)
    if width < (least := _LEAST_WIDTH * design.pin_circle):
        raise Unsound(f"face_width: {width:g} mm is too thin for a disc", "Use more", {"face_width": AtLeast(least)})
    spacing = rounded(width / 12, 2) if design.spacing is None else design.spacing
    of_ring = {"root_diameter": root_diameter, "fillet_radius": fillet_radius}
    of_pins = {"circle": 2 * holes.circle, "diameter": 2 * holes.pin_radius, "play": 2 * holes.gap}
    design = changed(
        design,
        eccentricity=wheel.eccentricity,
        pin_diameter=2 * wheel.radius,
        backlash=wheel.backlash,
        radial_clearance=wheel.clearance,
        face_width=width,
        spacing=spacing,
        output_pins=changed(design.output_pins, count=holes.count, **of_pins),
        disc=changed(design.disc, bore=bore),
        ring=changed(design.ring, pocket_allowance=_pocket_allowance(design, 2 * wheel.radius), **of_ring),
        eccentric=_eccentric(design.eccentric, bore, wheel.eccentricity),
    )
    return design, Sizes(wheel, holes, width, tuple(number * (width + spacing) for number in range(design.discs)))
