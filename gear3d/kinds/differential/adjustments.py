"""The keys of a differential that may mend a fault, beside those that its pairs offer."""

from gear3d.designs.body import steps_of
from gear3d.designs.design import module_of
from gear3d.designs.differential import Differential
from gear3d.errors import BadTeeth, Collision, Unsound
from gear3d.kinds.adjustments import Adjustment
from gear3d.kinds.differential.case import USUAL_WALL, with_module
from gear3d.names import GEAR

_THINNER = 0.6  # of a bore or an arm
_SHORTER = 0.1  # of a shaft
_LARGER_DRIVE = 2.0


def _of_drive(design: Differential) -> list[Adjustment]:
    """List the adjustments for a drive that does not clear the case."""
    assert design.drive is not None
    drive = with_module(design, design.drive)
    module = module_of(drive)
    wall = USUAL_WALL * module_of(design) if design.case.wall is None else design.case.wall
    ranked = [Adjustment("drive.module", module, _LARGER_DRIVE * module), Adjustment("case.wall", wall, 0.0)]
    if "bore" in drive.gear.model_fields_set:
        ranked.insert(0, Adjustment("drive.gear.bore", drive.gear.bore, module * drive.teeth[GEAR] / 2))
    return ranked


def _of_nest(design: Differential) -> list[Adjustment]:
    """List the adjustments that leave more room in the nest."""
    inward = steps_of(design.side.front_shaft, "side.front_shaft")
    shorter = [Adjustment(f"{name}.length", step.length, _SHORTER * step.length) for name, step in inward.items()]
    sizes = {
        "cross.arm_diameter": design.cross.arm_diameter,
        "spider.bore": design.spider.bore,
        "side.bore": design.side.bore,
    }
    thinner = [Adjustment(name, size, _THINNER * size) for name, size in sizes.items() if size]
    return [*shorter, *thinner, Adjustment("spider.back_radius", None, 0.0)]


def adjustments(design: Differential, fault: Unsound) -> list[Adjustment]:
    """List the adjustments against a fault, the likeliest first."""
    colliding = {name.rstrip("1234") for name in fault.between} if isinstance(fault, Collision) else set()
    if colliding == {"spider"}:
        return [Adjustment("spiders", None, count) for count in range(design.spiders - 1, 1, -1)]
    if "case" in colliding:
        return _of_drive(design)
    return [] if isinstance(fault, BadTeeth) else _of_nest(design)
