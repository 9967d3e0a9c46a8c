"""Hold the keys that were built to those that the user typed, and each default to the rule that the manual states.

The rest of the proof reads the built keys, so it would share any slip that was made while they were filled in. Nothing
here uses the code that converts units or fills in defaults. Keys have dotted names, such as `gear.hub.length`.
"""

import json
import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from gear3d.designs.design import Design
from gear3d.designs.table import Table, flattened, is_choice, units_for
from gear3d.errors import OurFault
from gear3d.tolerances import ROUNDING

_MM_PER_INCH = 25.4
_THREE_DIGITS = 0.0051  # the most, as a share, by which rounding to three digits moves a number


class Within(NamedTuple):
    """A number that a rule only bounds."""

    least: float = -math.inf
    most: float = math.inf

    @classmethod
    def rounded(cls, value: float) -> "Within":
        """A positive value, rounded to three digits."""
        return cls(value * (1 - _THREE_DIGITS), value * (1 + _THREE_DIGITS))

    @classmethod
    def near(cls, value: float, tolerance: float) -> "Within":
        return cls(value - tolerance, value + tolerance)


class AsMuchAsFits(NamedTuple):
    """An edge radius: the usual one, or less where the two fillets of a slot would otherwise meet."""

    usual: float
    within_clearance: float = math.inf  # the least that it may be cut to, so that the round ends in the clearance


class Searched:
    """Stands for a key that is found by a search, or from a scan. The teeth are held to the value in the report."""


SEARCHED = Searched()

Rules = Iterable[tuple[str, Any]]
"""Dotted names, each with what it should be: a value, `Within`, `AsMuchAsFits` or `SEARCHED`."""


@dataclass(frozen=True, eq=False)
class Asked:
    """A design's keys as the proof reads them, in mm. One that is left to its default is None."""

    keys: Mapping[str, Any]
    typed: frozenset[str]  # the names that the user gave a value

    def __getitem__(self, name: str) -> Any:
        return self.keys.get(name)

    def with_chosen(self, chosen: Mapping[str, Any]) -> "Asked":
        """Put in the values that were chosen in place of the usual defaults. None replaces one that was typed."""
        return replace(self, keys={**self.keys, **{name: chosen[name] for name in chosen.keys() - self.typed}})

    def defaults(self, rules: Mapping[str, Any]) -> Rules:
        """Select the rules whose keys were left out."""
        return [(name, rule) for name, rule in rules.items() if self[name] is None]


KindsRules = Callable[[Asked, Mapping[str, Any]], Rules]
"""A kind's rules, from the keys as asked and as built. A rule may use any built key that has a rule of its own."""


def _in_mm(value: Any, units: list[str], scale: float) -> Any:
    """Convert a value to the form that a report holds."""
    if isinstance(value, tuple | list):
        return [_in_mm(item, units, scale) for item in value]
    if "mm" not in units or scale == 1 or value is None:
        return value
    if isinstance(value, str):  # a file's name, or a formula
        return value if "path" in units else f"{scale}*({value})"
    return value * scale


def _read(table: Table, scale: float, prefix: str = "") -> Iterator[tuple[str, Any, bool]]:
    """Each key's dotted name, its value, and whether the user gave it."""
    for name, field in type(table).model_fields.items():
        value = getattr(table, name)
        if isinstance(value, Table):
            yield from _read(value, scale, f"{prefix}{name}.")
            continue
        if isinstance(value, tuple) and value and isinstance(value[0], Table):
            for number, item in enumerate(value):
                yield from _read(item, scale, f"{prefix}{name}.{number}.")
            continue
        if value is not None and not is_choice(value, field):
            value = _in_mm(value, units_for(field, value), scale)
        yield prefix + name, value, name in table.model_fields_set and value is not None


def as_asked(design: Design) -> Asked:
    """Read a design as the user gave it, in its own units."""
    rows = list(_read(design, _MM_PER_INCH if design.units == "inch" else 1.0))
    keys = {name: value for name, value, _ in rows}
    keys["file_units"] = design.file_units or design.units
    keys["units"] = "mm"
    if design.module is None and design.diametral_pitch:
        keys["module"] = _MM_PER_INCH / design.diametral_pitch
    elif design.module is None and design.circular_pitch:
        keys["module"] = keys["circular_pitch"] / math.pi
    return Asked(keys, frozenset(name for name, _, is_typed in rows if is_typed))


def _of_every_kind(asked: Asked, built: Mapping[str, Any]) -> Rules:
    yield from asked.defaults({"marking": 0.006, "backlash": 0.04 * built["module"]})
    if asked["normal_backlash"] is not None:  # `check_normal_backlash` measures it
        yield from asked.defaults({"backlash": SEARCHED})


def _obeys(value: Any, rule: Any) -> bool:
    """Tell whether a built value keeps to its rule."""
    if rule is SEARCHED:
        return True
    if isinstance(rule, AsMuchAsFits):
        rule = Within(0.0, rule.usual)
    if isinstance(rule, Within):
        if not isinstance(value, int | float):
            return False
        slack = ROUNDING * (1 + abs(value))
        return rule.least - slack <= value <= rule.most + slack
    if isinstance(rule, list):
        return isinstance(value, list) and len(value) == len(rule) and all(map(_obeys, value, rule))
    if isinstance(rule, float):
        return _obeys(value, Within(rule, rule))
    return bool(value == rule)


def _in_words(rule: Any) -> str:
    if isinstance(rule, AsMuchAsFits):
        return f"{rule.usual:g} or less"
    if isinstance(rule, Within):
        return f"{rule.least:g} to {rule.most:g}"
    if isinstance(rule, list):
        return f"[{', '.join(map(_in_words, rule))}]"
    return "any value" if rule is SEARCHED else f"{rule:g}" if isinstance(rule, float) else json.dumps(rule)


def check_rules(asked: Asked, built: Mapping[str, Any], *sources: KindsRules) -> dict[str, Any]:
    """Hold what was `built`, by dotted names, to the keys that were asked for and to some rules. Return all those."""
    rules = {name: value for name, value in asked.keys.items() if value is not None}
    for source in sources:
        rules.update(source(asked, built))
    for name, rule in rules.items():
        if not _obeys(built.get(name), rule):
            origin = "the design gives" if name in asked.typed else "its default is"
            raise OurFault(f"{name} was built as {_in_words(built.get(name))}, but {origin} {_in_words(rule)}")
    return rules


def check_keys(asked: Asked, built: dict[str, Any], kinds_rules: KindsRules) -> dict[str, float]:
    """Check the nested keys that were `built`. Returns the edge radii that are under their usual size, by name."""
    built = flattened(built)
    rules = check_rules(asked, built, _of_every_kind, kinds_rules)
    radii = {name: Within(min(rule)) for name, rule in rules.items() if isinstance(rule, AsMuchAsFits)}
    return {name: built[name] for name, in_full in radii.items() if not _obeys(built[name], in_full)}
