"""The keys of a differential that may mend a fault."""

from contextlib import suppress

from gear3d.designs.bevel import Bevel
from gear3d.designs.body import Stem
from gear3d.designs.design import module_of
from gear3d.designs.differential import Differential
from gear3d.errors import BadTeeth, Collision, Refusal, Unsound
from gear3d.kinds.adjustments import Adjustment, body_adjustments
from gear3d.kinds.bevel.adjustments import adjustments as bevel_adjustments
from gear3d.kinds.differential.case import DRIVE, USUAL_WALL, with_module
from gear3d.kinds.differential.nest import NEST, nest_pair, with_proportions
from gear3d.kinds.set_kind import PairNames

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
        is_bored = "bore" in drive.gear.model_fields_set
        bores = [Adjustment("drive.gear.bore", drive.gear.bore, module * drive.teeth[1] / 2)] if is_bored else []
        return [*bores, Adjustment("drive.module", module, _LARGER_DRIVE * module), Adjustment("case.wall", wall, 0.0)]
    return []


def _of_bodies(design: Differential) -> list[Adjustment]:
    """List the adjustments that leave more room in the nest."""
    bores = {"spider.bore": design.spider.bore, "side.bore": design.side.bore}
    smaller = [Adjustment(name, bore, _THINNER * bore) for name, bore in bores.items() if bore]
    return [*smaller, Adjustment("spider.back_radius", None, 0.0)]


def _of_nest(design: Differential, fault: Unsound) -> list[Adjustment]:
    """List the adjustments of the nest's pair, by those of the set's keys that stand for them."""
    ranked = []
    with suppress(Refusal):
        ranked = _of_pair(nest_pair(with_proportions(design)), fault, NEST)
    return [adjustment for adjustment in ranked if adjustment.key.partition(".")[0] in Differential.model_fields]


def _of_pair(pair: Bevel, fault: Unsound, names: PairNames) -> list[Adjustment]:
    ranked = bevel_adjustments(pair, fault) if isinstance(fault, BadTeeth) else body_adjustments(pair, fault)
    return [adjustment._replace(key=names.key(adjustment.key)) for adjustment in ranked]


def adjustments(design: Differential, fault: Unsound) -> list[Adjustment]:
    """List the adjustments against a fault, the likeliest first."""
    if isinstance(fault, Collision) and (ranked := _against_collision(design, fault.between)):
        return ranked
    if design.drive and (fault.subject in DRIVE.members or fault.args[0].startswith((DRIVE.pair, "drive."))):
        return _of_pair(with_module(design, design.drive), fault, DRIVE)
    if isinstance(fault, BadTeeth):
        return _of_nest(design, fault)
    # A hub that is there only by default has no keys to adjust.
    of_stems = [
        one for one in _of_nest(design, fault) if isinstance(design.side.hub, Stem) or "side.hub" not in one.key
    ]
    return [*of_stems, *_of_bodies(design)]
