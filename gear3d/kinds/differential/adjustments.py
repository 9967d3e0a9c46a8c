"""The keys of a differential that may mend a fault."""

from contextlib import suppress

from gear3d.designs.design import module_of
from gear3d.designs.differential import Differential
from gear3d.errors import BadTeeth, Collision, Refusal, Unsound
from gear3d.kinds.adjustments import Adjustment, body_adjustments
from gear3d.kinds.bevel.adjustments import adjustments as bevel_adjustments
from gear3d.kinds.differential.case import DRIVE, USUAL_WALL, with_module
from gear3d.kinds.differential.nest import NEST, nest_pair, with_proportions

_THINNER = 0.6  # of a bore or an arm
_LARGER_DRIVE = 2.0


def _against_collision(design: Differential, between: tuple[str, ...]) -> list[Adjustment]:
    """List the adjustments for two instances that collide, or for the drive and the case."""
    parts = {name.rstrip("1234") for name in between}
    if parts == {"spider"}:
        return [Adjustment("spiders", None, count) for count in range(design.spiders - 1, 1, -1)]
    if "cross" in parts and design.cross.arm_diameter:
        return [Adjustment("cross.arm_diameter", design.cross.arm_diameter, _THINNER * design.cross.arm_diameter)]
    if "case" in parts and design.drive:
        drive = with_module(design, design.drive)
        module = module_of(drive)
        wall = USUAL_WALL * module_of(design) if design.case.wall is None else design.case.wall
        bores = [Adjustment("drive.gear.bore", drive.gear.bore, module * drive.teeth[1] / 2)] if drive.gear.bore else []
        return [*bores, Adjustment("drive.module", module, _LARGER_DRIVE * module), Adjustment("case.wall", wall, 0.0)]
    return []


def _of_bodies(design: Differential) -> list[Adjustment]:
    """List the adjustments that leave more room in the nest."""
    bores = {"spider.bore": design.spider.bore, "side.bore": design.side.bore}
    return [Adjustment(name, bore, _THINNER * bore) for name, bore in bores.items() if bore]


def adjustments(design: Differential, fault: Unsound) -> list[Adjustment]:
    """List the adjustments against a fault, the likeliest first."""
    if isinstance(fault, Collision) and fault.between:
        return _against_collision(design, fault.between) or _of_bodies(design)
    of_pair = bevel_adjustments if isinstance(fault, BadTeeth) else body_adjustments
    if design.drive and (fault.subject in DRIVE.members or fault.args[0].startswith((DRIVE.pair, "drive."))):
        ranked = of_pair(with_module(design, design.drive), fault)
        return [adjustment._replace(key=DRIVE.key(adjustment.key)) for adjustment in ranked]
    ranked = []
    with suppress(Refusal):
        ranked = list(of_pair(nest_pair(with_proportions(design)), fault))
    ranked = [adjustment._replace(key=NEST.key(adjustment.key)) for adjustment in ranked]
    own = [adjustment for adjustment in ranked if adjustment.key.partition(".")[0] in Differential.model_fields]
    return own if isinstance(fault, BadTeeth) else [*own, *_of_bodies(design)]
