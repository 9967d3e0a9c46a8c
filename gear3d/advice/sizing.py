"""The smallest standard size at which a design bears its load."""

from copy import deepcopy
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import ClassVar

import numpy as np

from gear3d.advice.scaling import Keys, changed_keys, scaled_keys, tidy
from gear3d.advice.search import Bisection, trial
from gear3d.advice.size_steps import FIRST_MODULE, Place, Step, in_steps, table_at
from gear3d.advice.sized import INSTEAD, Asked, Sized, rated
from gear3d.building.sets import BuiltSet, build_any
from gear3d.designs.body import Named
from gear3d.designs.design import Design, in_millimetres
from gear3d.designs.files import make
from gear3d.designs.sets import SetDesign
from gear3d.designs.table import INCH, changed
from gear3d.errors import OurFault, Refusal
from gear3d.kinds.cylindrical.standard_sizes import STANDARD_MODULES, STANDARD_PITCHES
from gear3d.numerics import Array
from gear3d.progress import progress

_SIZED_KINDS = ("bevel", "cylindrical", "planetary", "differential")
_R20 = (10, 11.2, 12.5, 14, 16, 18, 20, 22.4, 25, 28, 31.5, 35.5, 40, 45, 50, 56, 63, 71, 80, 90)  # of ISO 3
_PIN_CIRCLES = np.outer([1, 10, 100], _R20).ravel()[:47]  # mm, up to 2000
_PIN_CIRCLES_IN_INCHES = np.outer([0.01, 0.1, 1], _R20).ravel()[12:]
_LONGEST_STEP = 8.0  # as a factor of torque: one step at most doubles the module
_GREATEST_SAFETY = 100


def smallest(design: Design, root_safety: float | None = None, contact_safety: float | None = None) -> Sized:
    """Find the smallest standard module, or diametral pitch if the design gives one, that has the safeties.

    Teeth and face grow together, so the proportions stay. Each stage of a train gets a size of its own.
    """
    if design.kind not in (*_SIZED_KINDS, "train", "cycloidal-drive") or isinstance(design.teeth, int):
        raise Refusal(f'size takes a pair of kind "cylindrical" or "bevel", or a set. {INSTEAD}')
    if design.load is None:
        raise Refusal("size needs a load. Add [load] with a torque, or --set load.torque=...")
    if not all(safety is None or 0 < safety <= _GREATEST_SAFETY for safety in (root_safety, contact_safety)):
        raise Refusal(f"a safety must lie between 0 and {_GREATEST_SAFETY}")
    with progress("Trying sizes"):
        sized = _by_steps(design, (root_safety, contact_safety))
    return sized._replace(scaled=changed_keys(design, sized.keys))


def _by_steps(design: Design, asked: Asked) -> Sized:
    """Find each of a design's modules in turn. A stage that no standard rates keeps its own."""
    keys, steps = in_steps(design)
    if design.kind == "cycloidal-drive":
        return _SizingOfPinCircle(keys, steps[0], asked).smallest()
    if not any(_Sizing(keys, step, asked).has_standard for step in steps):
        raise Refusal(f"size takes a train that has a cylindrical or a bevel stage. {INSTEAD}")
    if len(steps) == 1:
        return _Sizing(keys, steps[0], asked).smallest()
    reasons = []
    for step in steps:
        sizing = _Sizing(keys, step, asked)
        if not sizing.has_standard:
            reasons.append(f"For {step.name}, the size stays: only cylindrical and bevel stages are sized.")
            continue
        try:
            sized = sizing.smallest()
        except Refusal as refusal:
            raise Refusal(f"{step.name}: {refusal}") from None
        keys = sized.keys
        reasons.append(f"For {step.name}, {sized.size}. {sized.reason}")
    return rated(build_any(make(keys, Path())), keys, asked)._replace(reason="\n".join(reasons))


@dataclass(frozen=True)
class _Sizing:
    """The search for one module."""

    keys: Keys  # of the whole design
    step: Step
    asked: Asked

    noun: ClassVar[str] = "module"

    @cached_property
    def _tables(self) -> list[Design]:
        """The tables that are sized, each in the design's unit."""
        design = make(self.keys, Path())
        return [table_at(design, place) for place in self.step.places]

    @property
    def has_standard(self) -> bool:
        return all(table.kind in _SIZED_KINDS for table in self._tables)

    @property
    def _units(self) -> str:
        return self.keys.get("units", "mm")

    @property
    def _unit(self) -> float:
        return INCH if self._units == "inch" else 1.0

    @property
    def _in_pitches(self) -> bool:
        first = self._tables[0]
        return bool(first.diametral_pitch or (self._units == "inch" and not first.module))

    @property
    def _modules(self) -> Array:
        """The standard sizes in mm, rising; shape (size,)."""
        return INCH / STANDARD_PITCHES[::-1] if self._in_pitches else STANDARD_MODULES

    def _module_of(self, table: Design) -> float | None:
        return in_millimetres(changed(table, units=self._units)).module

    @cached_property
    def _given_module(self) -> float | None:
        """The size in mm to which the other lengths belong. It may follow from an outside diameter, or be missing."""
        first = self._tables[0]
        module = self._module_of(first)
        members = [dict(table) for _, table in first if isinstance(table, Named)]
        if module or isinstance(first, SetDesign) or not any(member.get("outside_diameter") for member in members):
            return module
        return table_at(build_any(make(self.step.part_of(self.keys), Path())).keys, self.step.places[0])["module"]

    def smallest(self) -> Sized:
        """Narrow the sizes down. Some may be refused at both ends: small ones for a bore, and large ones for a rim."""
        modules = self._modules
        first = int(np.argmin(np.abs(modules - (self._given_module or FIRST_MODULE))))
        tried: dict[int, Sized | Refusal] = {}
        best = None  # the index of the smallest that bears the load
        aim = first
        search = Bisection(range(len(modules)), first)
        for index in search:
            outcome = tried[index] = self._at(modules[index])
            if isinstance(outcome, Sized):
                if outcome.unmet:
                    search.look_higher()
                else:
                    best = index
                    search.look_lower()
                # The torque that a gear bears grows with the cube of its size.
                likely_module = modules[index] * np.cbrt(min(outcome.overload, _LONGEST_STEP))
                aim = int(np.searchsorted(modules, likely_module))
            elif best is not None:  # a larger size builds, so this one is too small to be made
                search.look_higher()
            elif any(isinstance(other, Sized) for other in tried.values()):  # a smaller size builds
                search.look_lower()
            search.aim_at(aim)
        if best is None:
            raise _none_bears(tried, modules, first, self.noun)
        sized = tried[best]
        assert isinstance(sized, Sized)
        return sized._replace(reason=_reason(tried.get(best - 1)))

    def _at(self, module: float) -> Sized | Refusal:
        """Build and rate the design at a module, in mm."""
        keys = self._keys_at(module)
        built = trial(self.step.part_of(keys))
        if isinstance(built, OurFault):
            raise built
        if isinstance(built, Refusal):
            return built
        if not isinstance(built, BuiltSet):
            keys = {"face_width": float(f"{built.keys['face_width'] / self._unit:.6g}")} | keys
        ((name, size),) = self._size_key(module).items()
        return rated(built, keys, self.asked, self.step.settled, must_rate=True)._replace(size=f"{name} = {size:g}")

    def _size_key(self, module: float) -> Keys:
        return {"diametral_pitch": tidy(INCH / module)} if self._in_pitches else {"module": tidy(module / self._unit)}

    def _keys_at(self, module: float) -> Keys:
        """Scale the step's tables. The first has this module, and the others keep their proportion to it."""
        factor = module / self._given_module if self._given_module else 1.0
        keys = self.keys
        for place, table in zip(self.step.places, self._tables, strict=True):
            own = self._module_of(table) if self._given_module else None
            in_set = bool(place) or isinstance(table, SetDesign)
            scaled = scaled_keys(table, factor, in_set, is_drive=place == ("drive",))
            keys = _with_table(keys, place, scaled | self._size_key(own * factor if own else module))
        return keys


class _SizingOfPinCircle(_Sizing):
    """The same search for a cycloidal drive, in which the pins' circle stands for the module."""

    noun = "pin_circle"

    @property
    def _modules(self) -> Array:
        return _PIN_CIRCLES_IN_INCHES * INCH if self._units == "inch" else _PIN_CIRCLES

    def _module_of(self, table: Design) -> float:
        return self.keys["pin_circle"] * self._unit

    def _size_key(self, module: float) -> Keys:
        return {"pin_circle": tidy(module / self._unit)}


def _with_table(keys: Keys, place: Place, table: Keys) -> Keys:
    if not place:
        return table
    keys = deepcopy(keys)
    table_at(keys, place[:-1])[place[-1]] = table
    return keys


def _reason(smaller: Sized | Refusal | None) -> str:
    """Say what set the size, from the outcome of the next smaller one. None means that there is no such size."""
    if smaller is None:
        return "The load does not set the size: there is no smaller standard one."
    if isinstance(smaller, Refusal):
        return f"The geometry sets the size, since the next smaller one is refused: {str(smaller).rstrip('.')}."
    return f"The size is set by {' and '.join(smaller.unmet)}. At {smaller.size}, {'; '.join(smaller.unmet.values())}."


def _none_bears(tried: dict[int, Sized | Refusal], modules: Array, first: int, noun: str) -> Refusal:
    """Say why no size will do."""
    built = {index: outcome for index, outcome in tried.items() if isinstance(outcome, Sized)}
    if not built:
        return Refusal(f"no standard size builds. At a {noun} of {modules[first]:.3g} mm: {tried[first]}")
    largest = max(built)
    unmet = built[largest].unmet
    advice = "Use more teeth, or a stronger material"
    if largest + 1 in tried:
        advice = f"The next is refused: {tried[largest + 1]}"
    elif "heat" in unmet:
        advice = "Lower load.temperature or load.housing_resistance, or use a material that endures more heat"
    return Refusal(
        f"no standard size bears this load: {'; '.join(unmet.values())}, even with sizes up to a {noun} of "
        f"{modules[largest]:.3g} mm. {advice}"
    )
