"""What gears are made of. docs/strength.md names the source of each figure."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal, NamedTuple

from gear3d.designs.load import Properties

STEEL_MODULUS = 206_000.0  # MPa
ROOM_TEMPERATURE = 20.0  # °C
USUAL_PLASTIC_LIFE = 1e7  # cycles; a plastic has no endurance limit

_USUAL_POISSON = 0.3
_STEEL_DENSITY = 7830.0  # kg/m³
_IRON_DENSITY = 7200.0
_PLASTIC_DENSITY = 1300.0
_SOFTEST_METAL = 30_000.0  # MPa: a material of your own that is less stiff is a plastic
_SOFTEST_STEEL = 190_000.0  # MPa: one that is less stiff is some other metal
_HARDEST_THROUGH = 1100.0  # MPa: one with a higher contact limit is surface-hardened
_CASE_HARDNESS = 700.0  # HV, taken for such a one
_PRINTED_SLOPE = 0.175  # of PLA's S-N curve, on logarithmic axes

Limit = Callable[[float, float], float]
"""What a plastic endures, at a temperature and for a count of cycles."""


class LifeCurve(NamedTuple):
    """A life factor, Z_NT or Y_NT. It is level up to `static_cycles`, and falls to 1 at the knee."""

    static_cycles: float
    static_factor: float
    knee_cycles: float = 3e6  # that of every root


class RoughnessCurve(NamedTuple):
    """Y_RrelT = offset - scale (Rz + 1)^power; or `polished`, where Rz is under 1."""

    offset: float
    scale: float
    power: float
    polished: float


class SizeCurve(NamedTuple):
    """Y_X falls evenly from 1 at module 5 to its least, which it reaches at `module`."""

    least_factor: float
    module: float


class HardnessLine(NamedTuple):
    """A limit of ISO 6336-5, in MPa: slope times hardness, plus offset."""

    slope: float
    offset: float

    def at(self, hardness: float) -> float:
        return self.offset + self.slope * hardness


class Family(NamedTuple):
    """How ISO 6336 treats a class of metals."""

    hardened: bool  # at the surface, so that it hardly runs in
    pitting_life: LifeCurve
    root_life: LifeCurve
    slip_layer: float  # ρ', mm
    static_notch_slope: float  # under a static load, Y_δrelT = 1 + slope (Y_S - 2)
    roughness: RoughnessCurve
    size: SizeCurve
    metal: Literal["steel", "nodular iron", "grey iron", "other"] = "steel"


def _ductile_slope(weight: float, reference: float, yield_strength: float) -> float:
    """Find the static notch slope of a metal that yields in the fillet. The standard gives the first two numbers."""
    support = weight * (reference / yield_strength) ** 0.25
    return float(support / (1 + support))


CASE_HARDENED = Family(
    hardened=True,
    pitting_life=LifeCurve(1e5, 1.6, 5e7),
    root_life=LifeCurve(1e3, 2.5),
    slip_layer=0.003,
    static_notch_slope=0.44,
    roughness=RoughnessCurve(1.674, 0.529, 0.1, 1.12),
    size=SizeCurve(0.8, 25),
)
NITRIDED = CASE_HARDENED._replace(
    pitting_life=LifeCurve(1e5, 1.3, 2e6),
    root_life=LifeCurve(1e3, 1.6),
    slip_layer=0.1005,
    static_notch_slope=0.2,
    roughness=RoughnessCurve(4.299, 3.259, 0.005, 1.025),
)
GREY_IRON = NITRIDED._replace(
    hardened=False, slip_layer=0.3124, static_notch_slope=0.0, size=SizeCurve(0.7, 25), metal="grey iron"
)
# The slip layer and the notch slope of a soft steel are those of one yield strength: 300, 500 and 800 MPa.
MILD = Family(
    hardened=False,
    pitting_life=CASE_HARDENED.pitting_life,
    root_life=LifeCurve(1e4, 2.5),
    slip_layer=0.0833,
    static_notch_slope=_ductile_slope(0.93, 200, 300),
    roughness=RoughnessCurve(5.306, 4.203, 0.01, 1.07),
    size=SizeCurve(0.85, 30),
)
CARBON = MILD._replace(
    slip_layer=0.0281, static_notch_slope=_ductile_slope(0.82, 300, 500), roughness=CASE_HARDENED.roughness
)
THROUGH_HARDENED = CARBON._replace(slip_layer=0.0064, static_notch_slope=_ductile_slope(0.82, 300, 800))
NODULAR_IRON = CARBON._replace(metal="nodular iron")
NON_FERROUS = MILD._replace(metal="other")


@dataclass(frozen=True)
class Material:
    """A metal or a plastic. Its moduli and limits are in MPa, and a limit that is not known is None."""

    name: str
    source: str
    youngs_modulus: float
    poisson_ratio: float
    density: float  # kg/m³
    family: Family | None = None  # None for a plastic
    hardness: float = 0.0
    root_limit: float | None = None  # σ_Flim
    contact_limit: float | None = None  # σ_Hlim
    limit_lines: tuple[HardnessLine, HardnessLine] | None = None  # how those two follow the hardness
    hardnesses: tuple[float, float] | None = None  # between which the lines hold
    root_curve: Limit | None = None
    contact_curve: Limit | None = None  # with oil or grease
    hottest: float = 120.0  # °C, of a plastic
    wear_coefficient: float | None = None
    rough_guide: bool = False

    @property
    def plastic(self) -> bool:
        return self.family is None

    @property
    def cool_root_strength(self) -> float | None:
        """About what a root endures for ten million cycles at room temperature."""
        limit = self.root_limit or (self.root_curve(ROOM_TEMPERATURE, USUAL_PLASTIC_LIFE) if self.root_curve else None)
        return limit and 2 * limit


def _at_hardness(material: Material, hardness: float) -> Material:
    if material.limit_lines is None:
        return replace(material, hardness=hardness)
    root_line, contact_line = material.limit_lines
    return replace(
        material, hardness=hardness, root_limit=root_line.at(hardness), contact_limit=contact_line.at(hardness)
    )


def _ferrous(
    name: str,
    family: Family,
    hardnesses: tuple[float, float, float],
    root_line: tuple[float, float],
    contact_line: tuple[float, float],
    youngs_modulus: float = STEEL_MODULUS,
) -> Material:
    """Make a steel or an iron of ISO 6336-5. The hardnesses are the least, the usual one and the most."""
    least, usual, most = hardnesses
    density = _STEEL_DENSITY if family.metal == "steel" else _IRON_DENSITY
    material = Material(name, "ISO 6336-5, quality MQ", youngs_modulus, _USUAL_POISSON, density, family)
    lines = (HardnessLine(*root_line), HardnessLine(*contact_line))
    return _at_hardness(replace(material, limit_lines=lines, hardnesses=(least, most)), usual)


def _pom_root_limit(temperature: float, cycles: float) -> float:
    return 26 - 0.0025 * temperature**2 + 400 * cycles**-0.2


def _pa66_root_limit(temperature: float, cycles: float) -> float:
    return 30 - 0.22 * temperature + (4600 - 900 * temperature**0.3) * cycles ** (-1 / 3)


def _pa66_contact_limit(temperature: float, cycles: float) -> float:
    return 36 - 0.0012 * temperature**2 + (1000 - 0.025 * temperature**2) * cycles**-0.21


def _printed_root_limit(
    temperature: float, cycles: float, *, test_stress: float, test_cycles: float, tensile_strength: float
) -> float:
    """Pass an S-N curve through the longest test of printed bars. It never rises above the tensile strength."""
    return min(test_stress * (test_cycles / cycles) ** _PRINTED_SLOPE, tensile_strength) / 2


_PLA_ROOT_LIMIT = partial(_printed_root_limit, test_stress=10.8, test_cycles=525_170, tensile_strength=55)
_PETG_ROOT_LIMIT = partial(_printed_root_limit, test_stress=10.2, test_cycles=79_271, tensile_strength=37)
_VDI = "VDI 2736"
_BARS = "printed bars (Martins and others, 2024)"
_HANDBOOK = "usual handbook values"
_NAMED = (
    _ferrous("case-hardened steel", CASE_HARDENED, (660, 700, 800), (0, 425), (0, 1500)),
    _ferrous("nitrided steel", NITRIDED, (650, 700, 900), (0, 420), (0, 1250)),
    _ferrous("induction-hardened steel", CASE_HARDENED, (500, 550, 570), (0.138, 290), (0.541, 882)),
    _ferrous("through-hardened steel", THROUGH_HARDENED, (200, 280, 360), (0.425, 187), (1.313, 373)),
    _ferrous("carbon steel", CARBON, (135, 180, 210), (0.240, 163), (0.925, 360)),
    _ferrous("mild steel", MILD, (110, 130, 210), (0.455, 69), (1.0, 190)),
    _ferrous("nodular iron", NODULAR_IRON, (175, 220, 300), (0.35, 119), (1.434, 211), 173_000),
    _ferrous("grey iron", GREY_IRON, (150, 200, 240), (0.256, 8), (1.033, 132), 118_000),
    Material("bronze", _HANDBOOK, 100_000, 0.34, 8700, NON_FERROUS),
    Material("aluminium", _HANDBOOK, 70_000, 0.33, 2700, NON_FERROUS),
    Material("POM", _VDI, 3200, 0.35, 1415, root_curve=_pom_root_limit),
    Material("PA66", _VDI, 1850, 0.3, 1140, root_curve=_pa66_root_limit, contact_curve=_pa66_contact_limit),
    Material("PLA", _BARS, 3000, 0.35, 1240, root_curve=_PLA_ROOT_LIMIT, hottest=50, rough_guide=True),
    Material("PETG", _BARS, 2000, 0.35, 1270, root_curve=_PETG_ROOT_LIMIT, hottest=65, rough_guide=True),
)
MATERIALS = {material.name: material for material in _NAMED}


def _unnamed(given: Properties) -> Material:
    """Guess the class of a material that is `like` no other. Only what its table gives is known of its strength."""
    modulus = given.youngs_modulus or STEEL_MODULUS
    if modulus < _SOFTEST_METAL:
        return Material("a plastic", "the design", modulus, _USUAL_POISSON, _PLASTIC_DENSITY)
    metal = Material("a through-hardened metal", "the design", modulus, _USUAL_POISSON, _STEEL_DENSITY)
    if (given.contact_limit or 0.0) > _HARDEST_THROUGH:
        return replace(metal, name="a surface-hardened metal", family=CASE_HARDENED, hardness=_CASE_HARDNESS)
    return replace(metal, family=THROUGH_HARDENED._replace(metal="steel" if modulus >= _SOFTEST_STEEL else "other"))


def material_of(given: str | Properties | None) -> Material:
    """Look up a member's `material`: a name, or a table of figures that replace those of the one that it is `like`.

    >>> material_of(Properties(like="mild steel", hardness=150)).contact_limit
    340.0
    """
    if not isinstance(given, Properties):
        return MATERIALS[given or "case-hardened steel"]
    base = replace(MATERIALS[given.like], source="the design") if given.like else _unnamed(given)
    if given.hardness:
        base = _at_hardness(base, given.hardness)
    if given.root_limit and given.contact_limit:
        base = replace(base, hardnesses=None)
    own = {name: value for name, value in given if value is not None and name not in ("name", "like")}
    return replace(base, **own)
