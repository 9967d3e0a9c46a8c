"""The sizes of a worm pair, and what its friction makes of them."""

from dataclasses import dataclass

import numpy as np

from gear3d.designs.design import backlash_of, module_of
from gear3d.designs.table import changed, filled
from gear3d.designs.worm import Worm
from gear3d.errors import AtLeast, AtMost, Refusal, Unsound
from gear3d.kinds.kind import Figures
from gear3d.names import GEAR, PINION
from gear3d.profiles.threads import Thread
from gear3d.tolerances import LIMIT
from gear3d.trains.pairing import Sliding

USUAL_EDGE = 0.3  # modules
OVER_BASE = 0.03  # modules: an involute is too sharp any nearer to its base cylinder

_USUAL_QUOTIENT = 10  # the diameter quotient q: the worm's diameter, in modules
_THINNEST_USUAL = 6  # the same, for a hint
_USUAL_STEEPEST = np.radians(30)  # lead angle
_STEEPEST = np.radians(45)
_SHALLOWER_FROM = np.radians(15)  # from this lead angle the depth goes by the normal module
_LARGER_PRESSURE_ANGLES = (25.0, 30.0)  # degrees, tried in turn for the form ZI
_GRINDING_DIAMETER = 40  # modules
_MOST_SHIFT = 1.5  # modules
_LEAST_CORE = 0.5  # modules: the radius of the worm's root


@dataclass(frozen=True)
class Sizes:
    """The main sizes of a worm pair, in mm and radians."""

    starts: int
    teeth: int
    module: float
    thread: Thread
    distance: float
    addendum: float  # the worm's
    clearance: float

    @property
    def pitch(self) -> float:
        """The axial pitch."""
        return np.pi * self.module

    @property
    def wheel_radius(self) -> float:
        """The wheel's pitch radius."""
        return self.teeth * self.module / 2

    @property
    def shift(self) -> float:
        """The wheel's profile shift, in modules."""
        return (self.distance - self.thread.radius - self.wheel_radius) / self.module

    @property
    def depth(self) -> float:
        """The worm's dedendum, which is also the hob's addendum."""
        return self.addendum + self.clearance

    @property
    def throat_radius(self) -> float:
        """The radius of the throat's arc, about the worm's axis."""
        return self.thread.radius - self.addendum

    @property
    def throat_diameter(self) -> float:
        """The diameter over the wheel's tips, in its middle section."""
        return 2 * (self.distance - self.throat_radius)


def _diameter(design: Worm) -> float:
    """Return the worm's pitch diameter, from whichever key gives it; or else the usual one."""
    starts, teeth = design.teeth
    module = module_of(design)
    if design.lead_angle:
        diameter = starts * module / np.tan(np.radians(design.lead_angle))
        if abs(diameter - (design.worm_diameter or diameter)) > LIMIT:
            raise Refusal("worm_diameter and lead_angle disagree. Give one of them")
        return float(diameter)
    if design.worm_diameter:
        return design.worm_diameter
    if design.centre_distance:
        return 2 * design.centre_distance - teeth * module
    return module * max(_USUAL_QUOTIENT, float(np.ceil(starts / np.tan(_USUAL_STEEPEST))))


def _require_core(design: Worm, diameter: float) -> None:
    module = module_of(design)
    depth = (design.addendum_factor or 1.0) + design.clearance_factor
    least = module * max(design.teeth[PINION] / np.tan(_STEEPEST), 2 * (depth + _LEAST_CORE))
    if diameter >= least - LIMIT:
        return
    sound = max(least, _THINNEST_USUAL * module)
    hints: dict[str, float] = {"worm_diameter": AtLeast(sound)}
    if design.lead_angle:
        hints = {"lead_angle": AtMost(np.degrees(np.arctan(design.teeth[PINION] * module / sound)))}
    elif not design.worm_diameter:
        hints = {"centre_distance": AtLeast((sound + design.teeth[GEAR] * module) / 2)}
    raise Unsound(
        f"a worm of {diameter:.2f} mm leaves no core, or too steep a lead", f"It needs {least:.2f} mm or more", hints
    )


def usual_pressure_angle(lead_angle: float) -> float:
    """Return the usual pressure angle in degrees, for a lead angle in radians."""
    return 25.0 if lead_angle > _USUAL_STEEPEST else 20.0


def _pressure_angle(design: Worm, diameter: float, lead_angle: float) -> float:
    """Choose the default pressure angle. The form ZI needs one that puts its base cylinder under its root."""
    module = module_of(design)
    usual = usual_pressure_angle(lead_angle)
    root = diameter / 2 - ((design.addendum_factor or 0.0) + design.clearance_factor + OVER_BASE) * module
    for angle in (usual, *_LARGER_PRESSURE_ANGLES):
        thread = Thread(design.form, diameter / 2, diameter / 2 * np.tan(lead_angle), np.radians(angle), 0.0)
        if design.form != "ZI" or thread.base_radius <= root:
            return angle
    return usual


def sized(design: Worm) -> tuple[Worm, Sizes]:
    """Fill in the diameter, the centre distance and the shape of the thread; and return the sizes that follow."""
    starts, teeth = design.teeth
    module = module_of(design)
    diameter = _diameter(design)
    _require_core(design, diameter)
    lead_angle = np.arctan(starts * module / diameter)
    unshifted = (diameter + teeth * module) / 2
    design = filled(
        changed(design, worm_diameter=diameter, backlash=backlash_of(design)),
        centre_distance=unshifted,
        addendum_factor=round(float(np.cos(lead_angle)), 2) if lead_angle > _SHALLOWER_FROM else 1.0,
        grinding_diameter=_GRINDING_DIAMETER * module if design.form == "ZK" else None,
    )
    design = filled(design, pressure_angle=_pressure_angle(design, diameter, float(lead_angle)))
    pressure_angle = float(np.radians(design.pressure_angle or 0.0))
    grinding_radius = (design.grinding_diameter or 0.0) / 2
    sizes = Sizes(
        starts,
        teeth,
        module,
        Thread(design.form, diameter / 2, starts * module / 2, pressure_angle, grinding_radius),
        distance=design.centre_distance or 0.0,
        addendum=module * (design.addendum_factor or 0.0),
        clearance=module * design.clearance_factor,
    )
    if abs(sizes.shift) > _MOST_SHIFT:
        raise Unsound(
            f"centre_distance: it needs a profile shift of {sizes.shift:.2f}, which no wheel can take. "
            f"With none it is {unshifted:.3f} mm",
            "Change the teeth, the module or worm_diameter",
            {"centre_distance": round(unshifted, 4)},
        )
    if design.form == "ZK" and grinding_radius < 2 * sizes.depth:
        raise Unsound(
            "grinding_diameter is too small for the slot", hints={"grinding_diameter": AtLeast(4 * sizes.depth)}
        )
    return design, sizes


def sliding(sizes: Sizes) -> Sliding:
    """Return the sliding along the thread, which gives the same efficiencies as `drive_figures`."""
    lead = np.tan(sizes.thread.lead_angle)
    cos = np.cos(sizes.thread.pressure_angle)
    return Sliding(float(1 / lead / cos), float(-lead / cos))


def drive_figures(sizes: Sizes, friction: float) -> Figures:
    """Work out the report's section `worm`. The efficiencies are those of the mesh alone, as in ANSI/AGMA 6134:

        η = (cos αn - μ tan γ) / (cos αn + μ cot γ)

    When the wheel drives, tan γ and cot γ change places.
    """
    lead_angle = sizes.thread.lead_angle
    cos = np.cos(sizes.thread.pressure_angle)
    mu_tan = friction * np.tan(lead_angle)
    mu_cot = friction / np.tan(lead_angle)
    backwards = float((cos - mu_cot) / (cos + mu_tan))
    return {
        "lead_angle": float(np.degrees(lead_angle)),
        "sliding_speed": float(2 * np.pi * sizes.thread.radius / np.cos(lead_angle) / 60),  # m/s at 1,000 rpm
        "efficiency": float((cos - mu_tan) / (cos + mu_cot)),
        "efficiency_backwards": max(backwards, 0.0),
        "can_lock": backwards <= 0,
        "locking_friction": float(cos * np.tan(lead_angle)),
    }
