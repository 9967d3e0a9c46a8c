"""The smallest standard size at which a design bears its load."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from gear3d.advice.search import Bisection, trial
from gear3d.building.analysing import duty_of, standard_of
from gear3d.building.build import build_design
from gear3d.building.built import BuiltDesign
from gear3d.building.sets import BuiltSet
from gear3d.designs.design import Design, in_millimetres
from gear3d.designs.table import INCH, dumped, flattened, mapped
from gear3d.errors import OurFault, Refusal
from gear3d.kinds.cylindrical.standard_sizes import STANDARD_MODULES, STANDARD_PITCHES
from gear3d.names import PairMember
from gear3d.numerics import Array
from gear3d.progress import progress
from gear3d.strength.report import rate_strength
from gear3d.strength.results import Safeties, StrengthRating, Unrated

_SIZE_KEYS = ("module", "diametral_pitch", "circular_pitch")
# Of a member's lengths, only these belong to its teeth. Its bore and its hub fit parts that keep their size.
_TOOTH_KEYS = (
    "outside_diameter", "root_diameter", "tip_diameter", "edge_radius", "span", "over_pins", "over_balls", "face_width",
    "tooth_thickness",
)  # fmt: skip
_CRITERIA = {"root": "root strength", "contact": "flank strength"}
_INSTEAD = "Sweep module, and plot loaded.gear.root_stress"
_FIRST_MODULE = 3.0  # mm, for a design that gives no size
_LONGEST_STEP = 8.0  # as a factor of torque: one step at most doubles the module
_GREATEST_SAFETY = 100


class Sized(NamedTuple):
    """A design at one size, with its rating."""

    keys: dict[str, Any]  # those of a design file
    safeties: Safeties  # the least of root and of flank; inf where none is known
    wanted: Safeties
    warnings: list[str]
    unmet: dict[str, str]  # each criterion that this size misses, and how
    scaled: tuple[str, ...] = ()  # the keys that changed with the size
    reason: str = ""  # why no smaller size will do

    @property
    def overload(self) -> float:
        """The factor by which the torque is too great. Root stress grows as the torque, pressure as its root."""
        if "heat" in self.unmet:
            return np.inf
        with np.errstate(divide="ignore"):
            root, contact = np.divide(self.wanted, self.safeties)
        return float(max(root, contact**2))


def smallest(design: Design, root_safety: float | None = None, contact_safety: float | None = None) -> Sized:
    """Find the smallest standard module, or diametral pitch if the design gives one, that has the safeties.

    Teeth and face grow together, so the proportions stay.
    """
    if design.kind not in ("bevel", "cylindrical") or isinstance(design.teeth, int):
        raise Refusal(f'size takes a pair of kind "cylindrical" or "bevel". {_INSTEAD}')
    if design.load is None:
        raise Refusal("size needs a load. Add [load] with a torque, or --set load.torque=...")
    if not all(safety is None or 0 < safety <= _GREATEST_SAFETY for safety in (root_safety, contact_safety)):
        raise Refusal(f"a safety must lie between 0 and {_GREATEST_SAFETY}")
    with progress("Trying sizes"):
        sized = _Sizing(design, _given_module(design), root_safety, contact_safety).smallest()
    return sized._replace(scaled=_changed_keys(design, sized.keys))


@dataclass(frozen=True)
class _Sizing:
    """The search for one design's size."""

    design: Design
    given_module: float | None  # in mm: the size to which the design's other lengths belong
    root_safety: float | None
    contact_safety: float | None

    @property
    def _unit(self) -> float:
        return INCH if self.design.units == "inch" else 1.0

    @property
    def _in_pitches(self) -> bool:
        return bool(self.design.diametral_pitch or (self.design.units == "inch" and not self.design.module))

    @property
    def _modules(self) -> Array:
        """The standard sizes in mm, rising; shape (size,)."""
        return INCH / STANDARD_PITCHES[::-1] if self._in_pitches else STANDARD_MODULES

    def smallest(self) -> Sized:
        """Narrow the sizes down. Some may be refused at both ends: small ones for a bore, and large ones for a rim."""
        modules = self._modules
        first = int(np.argmin(np.abs(modules - (self.given_module or _FIRST_MODULE))))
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
            raise _none_bears(tried, modules, first)
        sized = tried[best]
        assert isinstance(sized, Sized)
        return sized._replace(reason=_reason(tried.get(best - 1)))

    def _at(self, module: float) -> Sized | Refusal:
        """Build and rate the design at a module, in mm."""
        keys = self._keys_at(module)
        built = trial(keys)
        if isinstance(built, OurFault):
            raise built
        assert not isinstance(built, BuiltSet)
        return built if isinstance(built, Refusal) else self._rated(built, keys)

    def _keys_at(self, module: float) -> dict[str, Any]:
        factor = module / self.given_module if self.given_module else 1.0
        keys = _scaled_keys(self.design, factor)
        if self._in_pitches:
            keys["diametral_pitch"] = _tidy(INCH / module)
        else:
            keys["module"] = _tidy(module / self._unit)
        if face_width := dumped(self.design)["face_width"]:
            keys["face_width"] = _rounded_up(face_width * factor)
        return keys

    def _rated(self, built: BuiltDesign, keys: dict[str, Any]) -> Sized:
        duty = duty_of(built.keys)
        usual_root, usual_contact = duty.usual_safeties
        wanted = (self.root_safety or usual_root, self.contact_safety or usual_contact)
        rating = rate_strength(standard_of(built), duty, wanted)
        if isinstance(rating, Unrated):
            raise Refusal(f"there is no rating to size it by: {rating.reason}. {_INSTEAD}")
        if any(member.root.safety is None for member in rating.members):
            raise Refusal("no limits are known for a member's material. Give root_limit and contact_limit in its table")
        face_width = float(f"{built.keys['face_width'] / self._unit:.6g}")
        return Sized(
            keys={"face_width": face_width} | keys,
            safeties=(
                _least([member.root.safety for member in rating.members]),
                _least([member.contact.safety for member in rating.members]),
            ),
            wanted=wanted,
            warnings=[*built.warnings, *rating.warnings],
            unmet=_unmet(rating, wanted),
        )


def _given_module(design: Design) -> float | None:
    """Return the design's own module in mm. It may follow from an outside diameter; or there may be none."""
    given = dumped(in_millimetres(design))
    if given["module"] is None and any(given[member.label].get("outside_diameter") for member in PairMember):
        return build_design(design).keys["module"]
    return given["module"]


def _scaled_keys(design: Design, factor: float) -> dict[str, Any]:
    """Return the keys that were given, but for the size, with the lengths of the teeth multiplied."""
    given = design.model_dump(mode="json", exclude_unset=True, exclude_none=True)
    scaled = mapped(design, "mm", lambda length: _tidy(length * factor))
    keys = scaled.model_dump(mode="json", exclude_unset=True, exclude_none=True)
    keys |= {name: given[name] for name in ("misalignment", "marking") if name in given}
    for name in given.keys() & {member.label for member in PairMember}:
        keys[name] = given[name] | {key: value for key, value in keys[name].items() if key in _TOOTH_KEYS}
    return {"kind": design.kind} | {name: value for name, value in keys.items() if name not in _SIZE_KEYS}


def _changed_keys(design: Design, keys: dict[str, Any]) -> tuple[str, ...]:
    """Name the keys that were given, and that now have another value."""
    given = flattened(design.model_dump(mode="json", exclude_unset=True))
    now = flattened(keys)
    return tuple(name for name, value in given.items() if name not in _SIZE_KEYS and now.get(name, value) != value)


def _tidy(value: float) -> float:
    """Drop the last digits, which are only the arithmetic's."""
    return float(f"{value:.9g}")


def _rounded_up(width: float) -> float:
    """Round up to two significant digits."""
    step = 10 ** (np.floor(np.log10(width)) - 1)
    return float(f"{np.ceil(round(width / step, 6)) * step:.3g}")


def _least(safeties: list[float | None]) -> float:
    return min((safety for safety in safeties if safety is not None), default=np.inf)


def _unmet(rating: StrengthRating, wanted: Safeties) -> dict[str, str]:
    """Say how each criterion is missed, by its worst member."""
    unmet = {"heat": rating.overheated[0]} if rating.overheated else {}
    for shortfall in sorted(rating.shortfalls(wanted), key=lambda shortfall: shortfall.safety, reverse=True):
        if shortfall.safety or not rating.overheated:  # a safety of 0 only repeats that a plastic is too hot
            unmet[_CRITERIA[shortfall.criterion]] = f"the {shortfall}, for {shortfall.required:g}"
    return unmet


def _reason(smaller: Sized | Refusal | None) -> str:
    """Say what set the size, from the outcome of the next smaller one. None means that there is no such size."""
    if smaller is None:
        return "The load does not set the size: there is no smaller standard one."
    if isinstance(smaller, Refusal):
        return f"The geometry sets the size, since the next smaller one is refused: {str(smaller).rstrip('.')}."
    size = next(f"{name} = {smaller.keys[name]:g}" for name in _SIZE_KEYS if name in smaller.keys)
    return f"The size is set by {' and '.join(smaller.unmet)}. At {size}, {'; '.join(smaller.unmet.values())}."


def _none_bears(tried: dict[int, Sized | Refusal], modules: Array, first: int) -> Refusal:
    """Say why no size will do."""
    built = {index: outcome for index, outcome in tried.items() if isinstance(outcome, Sized)}
    if not built:
        return Refusal(f"no standard size builds. At a module of {modules[first]:.3g} mm: {tried[first]}")
    largest = max(built)
    unmet = built[largest].unmet
    advice = "Use more teeth, or a stronger material"
    if largest + 1 in tried:
        advice = f"The next is refused: {tried[largest + 1]}"
    elif "heat" in unmet:
        advice = "Lower load.temperature or load.housing_resistance, or use a material that endures more heat"
    return Refusal(
        f"no standard size bears this load: {'; '.join(unmet.values())}, even with sizes up to a module of "
        f"{modules[largest]:.3g} mm. {advice}"
    )
