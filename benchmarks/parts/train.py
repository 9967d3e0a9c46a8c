"""Trains of several stages: servos, gearmotors, reducers and right-angle drives."""

from benchmarks.parts.draw import backlash


def _spur(draw, module):
    few = draw.count(12, 25)
    keys = {"teeth": [few, round(few * draw.spread(1.5, 5))], **draw.some(0.5, face_width=draw.modules(5, 12))}
    if draw.chance(0.35):
        keys |= {"helix_angle": draw.count(10, 30), **draw.hand(), **draw.some(0.2, herringbone=True)}
    keys["profile"] = draw.some(0.25, profile_shift=draw.between(0, 0.4), pressure_angle=25)
    return keys | {"gear": draw.some(0.6, bore=draw.length(3 * module), chamfer=draw.length(0.1 * module))}


def _angled(draw):
    kind = draw.pick("bevel", "spiral", "hypoid", "worm", "worm", "crossed", "face")
    few = draw.count(13, 20)
    match kind:
        case "worm":
            return {"kind": kind, "teeth": [draw.pick(1, 2, 4), draw.count(25, 50)], **draw.hand()}
        case "face":
            return {"kind": kind, "teeth": [few + 5, 4 * (few + 5) + draw.count(0, 9)]}
        case "crossed":
            return {"kind": kind, "teeth": [few, few + draw.count(0, 20)], **draw.hand()}
    curved = {"spiral": {"spiral_angle": 35}, "hypoid": {"offset": draw.modules(2, 4)}}.get(kind, {})
    return {"kind": "bevel", "teeth": [few, 2 * few + draw.count(1, 20)], **curved}


def _from_ratio(draw):
    keys = {"ratio": draw.pick(draw.spread(4, 400), draw.pick(10, 12, 20, 25, 50, 60, 100))}
    keys |= draw.some(0.3, coaxial=True, face_width=draw.modules(5, 12))
    return keys | draw.some(0.2 * (keys["ratio"] < 200), stages=draw.count(3, 4))


def train(draw):
    """From a ratio; or stage by stage, with teeth that grow toward the output."""
    keys = {"kind": "train", **draw.size(draw.spread(0.3, 5)), **backlash(draw)}
    if draw.chance(0.25):
        return keys | _from_ratio(draw)
    first_module = draw.module
    stages = []
    for number in range(draw.count(2, 4)):
        before = stages[-1] if stages else {"kind": "none"}
        follows_spur = "kind" not in before
        if follows_spur and before.get("joint") != "idler" and draw.chance(0.2):
            idler = before["teeth"][1]
            stages.append({"joint": "idler", "teeth": [idler, draw.count(20, 70)], "direction": draw.count(-60, 60)})
            continue
        stage = _angled(draw) if draw.chance(0.3) else _spur(draw, first_module)
        if number:
            draw.module *= draw.pick(1, 1.25, 1.5)
            stage |= {"module": draw.length(draw.module)}
            stage |= draw.some(0.5, direction=draw.count(-180, 180)) | draw.some(0.2, joint="shaft")
            stage |= draw.some(0.05, gap=draw.modules(2, 4))
        stages.append(stage)
    if "kind" not in stages[-1] and "joint" not in stages[-1] and draw.chance(0.2):
        stages[-1] |= {"internal": True, "teeth": [18, draw.count(50, 90)], "gear": {}}
    return keys | {"stage": stages}
