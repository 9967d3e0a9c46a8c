"""Lays out a train: finds any teeth, builds each stage as a pair, places those, and joins their gears."""

from math import prod

import numpy as np

from gear3d.designs.table import changed, dumped, filled
from gear3d.designs.train import GearTrain, PairStage
from gear3d.errors import Refusal, Unsound
from gear3d.kinds.compounding import compound_gear
from gear3d.kinds.kind import Figures
from gear3d.kinds.ratio_error import ratio_error, ratio_notes
from gear3d.kinds.set_kind import PairBuilder, ProvedPair, SetLayout
from gear3d.kinds.train import coaxial
from gear3d.kinds.train.choosing import choose_teeth
from gear3d.kinds.train.placing import SIDES, Placed, Placer
from gear3d.kinds.train.stages import after_idler, as_pair, as_reported, with_defaults
from gear3d.names import GEAR, PINION
from gear3d.tolerances import ROUNDING
from gear3d.trains.compound_gear import CompoundGear
from gear3d.trains.graph import Coupling
from gear3d.trains.part import AT_ORIGIN, Part
from gear3d.trains.train import Joint


def _sign(placed: list[Placed]) -> int:
    """Tell which way the output turns on parallel axes: 1 with the input, or -1 against it. On others it is 1."""
    cosine = float(placed[0].frames[PINION][:3, 2] @ placed[-1].frames[GEAR][:3, 2])
    senses = [stage.pair.proved.pairing.assembly.law(np.ones(())) * stage.seat[2, 2] for stage in placed]
    return -1 if abs(cosine) > 1 - ROUNDING and cosine * prod(senses) < 0 else 1


def _pairs(design: GearTrain, stages: list[PairStage], build: PairBuilder) -> list[ProvedPair]:
    """Build each stage. What it takes from the one before is filled into `stages`."""
    pairs: list[ProvedPair] = []
    for number, stage in enumerate(stages):
        if stage.joint == "idler":
            stages[number] = after_idler(stage, pairs[-1], number)
        if coaxial.takes_distance(design, number):
            stages[number] = filled(stages[number], centre_distance=_distance(pairs[-1]))
        pairs.append(build(*as_pair(stages, number, pairs[-1] if pairs else None)))
    return pairs


def _distance(pair: ProvedPair) -> float:
    """Return the centre distance of a pair on parallel axes."""
    pinion, gear = pair.frames
    return abs(complex(*(gear - pinion)[:2, 3]))


def _compound(before: Placed, stage: Placed) -> CompoundGear:
    """Join a stage's pinion to the gear before."""
    lower = before.pair.gears[GEAR]
    _, side, gap = stage.stand
    assert side is not None
    assert gap is not None
    try:
        return compound_gear(
            lower.name, lower, stage.pair.gears[PINION], gap=gap, side=SIDES[side], flipped=SIDES[side] < 0
        )
    except Unsound as refusal:
        key = before.pair.names.key("gear.bore")
        raise Unsound(key + refusal.args[0].removeprefix("bore"), refusal.guess, {key: refusal.hints["bore"]}) from None
    except Refusal as refusal:
        raise Refusal(f"{stage.pair.names.key('pinion')}.{refusal}") from None


def lay_out(given: GearTrain, build: PairBuilder) -> SetLayout:
    """Lay out a train. The first pinion stands on z = 0, with its axis along Z."""
    stages = with_defaults(given)
    is_open = any(stage.teeth is None for stage in stages)
    choices = choose_teeth(changed(given, stage=tuple(stages))) if given.ratio else []
    if is_open:
        stages = [changed(stage, teeth=tuple(teeth)) for stage, teeth in zip(stages, choices[0].teeth, strict=True)]
    pairs = _pairs(given, stages, build)
    if given.coaxial:
        directions = coaxial.directions(list(map(_distance, pairs)))
        stages = [filled(stage, direction=direction) for stage, direction in zip(stages, directions, strict=True)]

    placer = Placer()
    for stage, pair in zip(stages, pairs, strict=True):
        placer.add(stage, pair)
    placed = placer.placed
    stages = [changed(stage, **one.stand._asdict()) for stage, one in zip(stages, placed, strict=True)]
    if given.coaxial:
        coaxial.require_coaxial(placed[-1].frames[GEAR])
    sign = _sign(placed)
    if (given.ratio or 0) < 0 < sign:
        raise Unsound(
            "ratio: it is negative, but these stages do not turn the output against the input on a parallel axis",
            "Use a positive one, or one more stage",
            {"ratio": -(given.ratio or 0)},
        )

    parts: dict[str, Part] = {}
    joints = {}
    meshes = []
    couplings = []
    for stage, before, one in zip(stages, [placed[0], *placed], placed, strict=False):
        pinion, gear = one.pair.gears
        holder = before.pair.gears[GEAR].name
        driver, seat = pinion.name, AT_ORIGIN
        if stage.joint == "compound":
            parts[holder] = _compound(before, one)
            driver, seat = holder, one.seat
        elif stage.joint == "idler":
            seat = one.seat
        else:
            parts[driver] = pinion
            joints[driver] = Joint(driver, one.frames[PINION])
        if stage.joint == "shaft":
            couplings.append(Coupling((holder, driver)))
        parts[gear.name] = gear
        joints[gear.name] = Joint(gear.name, one.frames[GEAR])
        meshes.append(one.pair.mesh(driver, gear.name, (seat, AT_ORIGIN)))

    keys = dumped(changed(given, stages=len(stages), stage=())) | {"stage": list(map(as_reported, stages, pairs))}
    sections: Figures = {"alternatives": [choice.as_json(sign) for choice in choices[1:]]} if is_open else {}
    if given.ratio:
        sections["ratio_error"] = ratio_error(given.ratio, sign * choices[0].ratio)
    return SetLayout(
        keys,
        list(parts.values()),
        joints,
        meshes,
        input=next(iter(joints)),
        output=gear.name,
        couplings=tuple(couplings),
        warnings=list(ratio_notes(sections)),
        sections=sections,
    )
