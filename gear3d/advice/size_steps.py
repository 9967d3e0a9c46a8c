"""Splits the sizing of a design into steps, each of which finds one module.

A train is sized from its input on, a stage at a time, with the later stages left off. So each stage is judged beside
the final sizes of those before it. A differential is sized without its drive, and then with it.
"""

from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

from gear3d.advice.scaling import SIZE_KEYS, Keys, typed_keys
from gear3d.building.sets import build_any
from gear3d.designs.design import Design
from gear3d.designs.files import make
from gear3d.designs.table import INCH

FIRST_MODULE = 3.0  # mm, for a design that gives no size

Place = tuple[str | int, ...]
"""Where the keys of a pair lie in a design: () at its top, or such as ("stage", 1)."""

# A stage that gives none of a group's keys takes them from the top. An idler's stage takes only the first so.
_HANDED_DOWN = (("backlash", "normal_backlash"), SIZE_KEYS, ("face_width",), ("crowning",))


class Step(NamedTuple):
    """The tables whose teeth grow together, and how much of the design is built with them."""

    name: str  # for messages; empty if it is the only step
    places: tuple[Place, ...] = ((),)
    settled: int = 0  # how many of the set's pairs come before its own
    stages: int | None = None  # how many are built, if not all
    left_off: tuple[str, ...] = ()  # keys at the top

    def part_of(self, keys: Keys) -> Keys:
        """Return the keys of what is built."""
        kept = {name: value for name, value in keys.items() if name not in self.left_off}
        return kept | ({"stage": keys["stage"][: self.stages]} if self.stages else {})


def table_at(design: Any, place: Place) -> Any:
    """Look up a place in a design, or in its keys."""
    for name in place:
        design = getattr(design, name) if isinstance(design, Design) and isinstance(name, str) else design[name]
    return design


def _handed_down(top: Keys, table: Keys, groups: tuple[tuple[str, ...], ...]) -> Keys:
    names = [name for group in groups if table.keys().isdisjoint(group) for name in group]
    return table | {name: top[name] for name in names if name in top}


def _whole_stages(design: Design, keys: Keys) -> list[Keys]:
    """Give each stage of a train its teeth, and the keys that it takes from the top."""
    stages = [typed_keys(stage) | {"kind": stage.kind} for stage in table_at(design, ("stage",))]
    if not keys.get("coaxial") and any("teeth" not in stage for stage in stages):
        size = {} if keys.keys() & SIZE_KEYS else {"diametral_pitch": INCH / FIRST_MODULE}
        found = build_any(make(keys | size, Path())).keys["stage"]
        stages = [stage | {"teeth": built["teeth"]} for stage, built in zip(stages, found, strict=True)]
    return [
        _handed_down(keys, stage, _HANDED_DOWN[:1] if stage.get("joint") == "idler" else _HANDED_DOWN)
        for stage in stages
    ]


def _steps_of_train(stages: list[Keys], is_coaxial: bool) -> list[Step]:
    """Stages share a step if an idler joins them, or if they must come back to one axis."""
    starts = [0] if is_coaxial else [number for number, stage in enumerate(stages) if stage.get("joint") != "idler"]
    steps = []
    for start, end in pairwise([*starts, len(stages)]):
        name = f"stage {end}" if end == start + 1 else f"stages {start + 1} to {end}"
        step = Step(name if len(starts) > 1 else "", tuple(("stage", number) for number in range(start, end)), start)
        steps.append(step._replace(stages=end, left_off=("ratio", "stages")) if end < len(stages) else step)
    return steps


def in_steps(design: Design) -> tuple[Keys, list[Step]]:
    """Return a design's keys, with each table that is sized standing by itself; and the steps."""
    keys: Keys = {"kind": design.kind} | typed_keys(design)
    if design.kind == "train":
        stages = _whole_stages(design, keys)
        at_top = {name: value for name, value in keys.items() if not any(name in group for group in _HANDED_DOWN)}
        return at_top | {"stage": stages}, _steps_of_train(stages, keys.get("coaxial", False))
    if "drive" in keys:
        keys["drive"] = _handed_down(keys, keys["drive"], (SIZE_KEYS,))
        return keys, [Step("the spiders and side gears", left_off=("drive",)), Step("the drive", (("drive",),), 1)]
    return keys, [Step("")]
