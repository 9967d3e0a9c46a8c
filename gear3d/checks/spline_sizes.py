"""The proof's own reading of the standards of splines. It is kept apart from the maker's, so that a slip shows."""

import math
from typing import NamedTuple

from gear3d.checks.spec import Keys

# ISO 14, as teeth: minor x major x width.
_ISO_14 = {
    "light": "6: 23x26x6 26x30x6 28x32x7; 8: 32x36x6 36x40x7 42x46x8 46x50x9 52x58x10 56x62x10 62x68x12; "
    "10: 72x78x12 82x88x12 92x98x14 102x108x16 112x120x18",
    "medium": "6: 11x14x3 13x16x3.5 16x20x4 18x22x5 21x25x5 23x28x6 26x32x6 28x34x7; "
    "8: 32x38x6 36x42x7 42x48x8 46x54x9 52x60x10 56x65x10 62x72x12; "
    "10: 72x82x12 82x92x12 92x102x14 102x112x16 112x125x18",
}
# ISO 4156, by the pitch diameter that each row serves from (exclusive): how far fits d, e and f lie under basic, in µm.
_UNDER_BASIC = {
    180: (170, 100, 50), 120: (145, 85, 43), 80: (120, 72, 36), 50: (100, 60, 30), 30: (80, 50, 25), 18: (65, 40, 20),
    10: (50, 32, 16), 6: (40, 25, 13), 3: (30, 20, 10), 0: (20, 14, 6),
}  # fmt: skip


class Wanted(NamedTuple):
    """A spline as its keys give it, in mm. The width is a shaft's tooth thickness, or a bore's space width."""

    is_shaft: bool
    teeth: int
    module: float  # 0 for straight sides
    angle: float  # in radians
    major: float
    minor: float
    width: float
    form: float  # the flanks are true from the tips to this diameter
    limits: tuple[float, float] | None = None  # of the width
    chamfered_from: float = 0.0  # the diameter beyond which a shaft's tips are chamfered, if they are


def _iso_14(keys: Keys, typed: float, is_shaft: bool) -> Wanted:
    """Take the size that best agrees with the keys. The table's own `diameter` is the minor one before the major."""
    rows = [
        tuple(map(float, size.split("x")))
        for series, text in _ISO_14.items()
        for teeth, sizes in (group.split(":") for group in text.split(";"))
        for size in sizes.split()
        if int(teeth) == keys["teeth"] and keys["series"] in (None, series)
    ]
    named = keys["diameter"] or typed

    def misses(row: tuple[float, ...]) -> tuple[bool, ...]:
        minor, major, _ = row
        return round(named) not in (minor, major), round(typed) != (major if is_shaft else minor), round(named) != minor

    minor, major, width = min(rows, key=misses)
    return Wanted(is_shaft, keys["teeth"], 0.0, 0.0, major, minor, width, minor if is_shaft else major)


def _din_5480(keys: Keys, basic: Wanted) -> Wanted:
    """Count from the shifted pitch line. The flanks must be true as far as the mate's tips."""
    m = basic.module
    shift = (keys["diameter"] - m * basic.teeth - 1.1 * m) / 2
    line = m * basic.teeth + 2 * shift
    thick = basic._replace(width=basic.width + 2 * shift / math.sqrt(3))
    if basic.is_shaft:
        return thick._replace(major=line + 2 * 0.45 * m, minor=line - 2 * 0.55 * m, form=line - 2 * 0.45 * m)
    return thick._replace(major=line + 2 * 0.55 * m, minor=line - 2 * 0.45 * m, form=line + 2 * 0.45 * m)


def _ansi_b92_1(keys: Keys, basic: Wanted, degrees: float) -> Wanted:
    """Work in inches, as table 2 does."""
    n = basic.teeth
    pitch = round(25.4 / basic.module, 6)
    is_major_fit = (keys["fit"] or "").lower().startswith("major")
    if degrees == 45:
        wider, hub_root, hub_tip, shaft_root = 0.2, 1.4, 0.6, 1.0
    elif degrees == 37.5:
        wider, hub_root, hub_tip, shaft_root = 0.1, 1.6, 0.8, 1.3
    elif keys["root"] == "fillet" or round(pitch, 3) > 32:
        wider, hub_root, hub_tip, shaft_root = 0.0, 1.8, 1.0, 1.8 if round(pitch, 3) < 16 else 2.0
    else:
        wider, hub_root, hub_tip, shaft_root = 0.0, 1.0 if is_major_fit else 1.35, 1.0, 1.35
    twice_clearance = 2 * min(max(n / pitch / 1000, 0.002), 0.010)
    flank_top = (n + 0.8) / pitch - 0.004 if is_major_fit else (n + 1) / pitch
    if basic.is_shaft:
        inches = ((n + 1) / pitch, (n - shaft_root) / pitch, (n - hub_tip) / pitch - twice_clearance)
    else:
        inches = ((n + hub_root) / pitch, (n - hub_tip) / pitch, flank_top + twice_clearance)
    major, minor, form = (25.4 * size for size in inches)
    return basic._replace(
        major=major,
        minor=minor,
        form=form,
        width=basic.width + wider * basic.module,
        chamfered_from=25.4 * flank_top if is_major_fit and basic.is_shaft else 0.0,
    )


def _iso_4156_tolerances(grade: int, m: float, diameter: float, length: float) -> tuple[float, float]:
    """Return T + λ, and λ, in µm."""
    arc, height, root_of_length = math.sqrt(math.pi * diameter / 2), m + diameter / 80, math.sqrt(length)
    on_diameter, on_width = {4: (10, 40), 5: (16, 64), 6: (25, 100), 7: (40, 160)}[grade]
    deviations = {
        4: (2.5 * arc + 6.3, 1.6 * height + 10, 0.8 * root_of_length + 4),
        5: (3.55 * arc + 9, 2.5 * height + 16, root_of_length + 5),
        6: (5 * arc + 12.5, 4 * height + 25, 1.25 * root_of_length + 6.3),
        7: (7.1 * arc + 18, 6.3 * height + 40, 2 * root_of_length + 10),
    }[grade]
    units = [0.45 * math.cbrt(x) + x / 1000 if x <= 500 else x / 250 + 2.1 for x in (diameter, math.pi * m / 2)]
    return on_diameter * units[0] + on_width * units[1], 0.6 * math.hypot(*deviations)


def _iso_4156(keys: Keys, basic: Wanted, degrees: float) -> Wanted:
    m, z, angle = basic.module, basic.teeth, basic.angle
    tip, root, height = {30: (1.0, 1.5, 0.6), 37.5: (0.9, 1.4, 0.55), 45: (0.8, 1.2, 0.5)}[degrees]
    if degrees == 30 and keys["root"] == "fillet":
        root = 1.8
    total = allowance = 0.0
    if grade := keys["tolerance_class"]:
        total, allowance = _iso_4156_tolerances(grade, m, m * z, keys["engaged_length"] or m * z / 2)
    under = next(row for start, row in _UNDER_BASIC.items() if m * z > start)
    microns = {"d": -under[0], "e": -under[1], "f": -under[2], "js": math.ceil(total / 2), "k": math.ceil(total)}
    es = microns.get(keys["fit"], 0) / 1000

    roll = m * z * math.sin(angle) / 2 - (height * m - es / (2 * math.tan(angle))) / math.sin(angle)
    shaft_form = math.hypot(m * z * math.cos(angle), 2 * max(roll, 0))
    if basic.is_shaft:
        major, minor = m * (z + tip) + min(es, 0) / math.tan(angle), m * (z - root) + es / math.tan(angle)
        form = shaft_form
        limits = (basic.width + es - total / 1000, basic.width + es - allowance / 1000)
    else:
        major, minor, form = m * (z + root), shaft_form + m / 5, m * (z + tip) + m / 5
        limits = (basic.width + allowance / 1000, basic.width + total / 1000)
    return basic._replace(major=major, minor=minor, form=form, width=basic.width + es, limits=limits if grade else None)


def _by_standard(keys: Keys, typed: float, is_shaft: bool) -> Wanted:
    if keys["standard"] == "ISO 14":
        return _iso_14(keys, typed, is_shaft)
    module = keys["module"] or 25.4 / keys["diametral_pitch"]
    degrees = keys["pressure_angle"] or 30
    basic = Wanted(is_shaft, keys["teeth"], module, math.radians(degrees), 0.0, 0.0, math.pi * module / 2, 0.0)
    if keys["standard"] == "DIN 5480":
        return _din_5480(keys, basic)
    return (_iso_4156 if keys["standard"] == "ISO 4156" else _ansi_b92_1)(keys, basic, degrees)


def wanted_spline(keys: Keys, typed: float, is_shaft: bool, allowance: float = 0.0) -> Wanted:
    """Read a spline's table. `typed` is the diameter of its step or bore, and an `allowance` adds to its own."""
    spline = _by_standard(keys, typed, is_shaft)
    major = keys["major_diameter"] or spline.major
    minor = keys["minor_diameter"] or spline.minor
    limits = keys["limits"] or spline.limits
    larger = (allowance + (keys["allowance"] or 0.0)) * (-1 if is_shaft else 1)
    wider = larger / math.cos(spline.angle)
    return spline._replace(
        major=major + larger,
        minor=minor + larger,
        form=(max(spline.form, minor) if is_shaft else min(spline.form, major)) + larger,
        width=(sum(limits) / 2 if limits else spline.width) + wider,
        limits=(limits[0] + wider, limits[1] + wider) if limits else None,
        chamfered_from=spline.chamfered_from and spline.chamfered_from + larger,
    )
