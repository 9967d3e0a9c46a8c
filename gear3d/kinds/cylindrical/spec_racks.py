"""The pinion's rack, from the `[profile]` table of a cylindrical pair. Its frame is that of `tools/rack.py`."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.interpolate import BSpline, make_interp_spline
from scipy.optimize import brentq

from gear3d.checks.spec import Claim
from gear3d.inputs.formula import Formula
from gear3d.numerics import TAU, Array
from gear3d.profiles.constructions import curve_through
from gear3d.profiles.given import from_pitch_circle
from gear3d.tolerances import EXACT, LAST_DIGIT, ROUNDING, SAME_POINT
from gear3d.tools.rack import RackOutline

_POINTS = 4000  # on a flank, or on one pitch of a wave


@dataclass(frozen=True, eq=False)
class RackSpec:
    """The left flank is mirrored, so that both rise to the right."""

    left: RackOutline
    right: RackOutline
    crest: float  # the height up to which the member's teeth may reach
    trough: float  # and the one down to which its mate's may
    wave: bool = False  # level at both ends, so that the tool needs no round
    beyond: tuple[RackOutline, ...] | None = (
        None  # both flanks, carried on past both ends, where a ring's shaper needs it
    )

    def complement(self, pitch: float, internal: bool) -> "RackSpec":
        """The mate's. Seen from its own tips, a ring has left and right the other way round."""
        left, right = self.left.complement(pitch), self.right.complement(pitch)
        beyond = self.beyond and tuple(flank.complement(pitch) for flank in self.beyond[:: -1 if internal else 1])
        if internal:
            left, right = right, left
        return RackSpec(left, right, -self.trough, -self.crest, self.wave, beyond)

    def raised(self, height: float) -> "RackSpec":
        left, right, *beyond = (
            replace(flank, points=flank.points + 1j * height) for flank in (self.left, self.right, *(self.beyond or ()))
        )
        return RackSpec(left, right, self.crest + height, self.trough + height, self.wave, tuple(beyond) or None)


def involute_rack(module: float, pressure_angle: float, addendum: float, shift: float, stretch: float) -> RackSpec:
    """The addendum and the shift are in modules, and the angle in degrees."""
    rise = np.tan(np.radians(pressure_angle)) + 1j

    def flank(reach: float) -> RackOutline:
        points = module * (np.pi / 4 + 1j * shift + rise * np.linspace(-reach, reach, _POINTS // 10))
        return RackOutline.from_tangents(points, np.full(len(points), rise)).stretched(stretch)

    crest, trough = (shift + addendum) * module, (shift - addendum) * module
    return RackSpec(flank(addendum + 1), flank(addendum + 1), crest, trough, beyond=(flank(4 * addendum + 4),) * 2)


def _cycloids(module: float, radius: float, height: float, stretch: float) -> RackSpec:
    def flank(end: float) -> RackOutline:
        angle = np.linspace(-end, end, _POINTS)
        points = np.pi * module / 4 + radius * (angle - np.sin(angle) + 1j * np.sign(angle) * (1 - np.cos(angle)))
        return RackOutline(points, -np.exp(-0.5j * np.abs(angle))).stretched(stretch)

    if abs(4 * radius / module - 1) < SAME_POINT:  # whole lobes
        return RackSpec(flank(np.pi), flank(np.pi), 2 * radius, -2 * radius, wave=True)
    working = flank(np.arccos(1 - height / radius))
    return RackSpec(working, working, height, -height, beyond=(flank(0.999 * np.pi),) * 2)


def _half_circles(module: float, stretch: float) -> RackSpec:
    radius, angle = np.pi * module / 4, np.linspace(-np.pi / 2, np.pi / 2, _POINTS)
    points = radius * (1 + np.sign(angle) * (1 - np.cos(angle)) + 1j * np.sin(angle))
    flank = RackOutline(points, -np.exp(-1j * np.abs(angle))).stretched(stretch)
    return RackSpec(flank, flank, radius, -radius, wave=True)


def _wave(period: Array, pitch: float, middle: float, stretch: float) -> RackSpec:
    """From the points of one period, less its last; `middle` is the X of a slot.

    Each flank is the steady rise that spans most height. Ripples beside it are planed away.
    Points are X + iY, shape (n,).
    """
    points = np.concatenate([period + pitch * turn for turn in range(-2, 3)])
    points = points - middle + pitch * np.round((middle - period.real.mean()) / pitch)

    def flank(points: Array) -> RackOutline:
        whole = RackOutline.from_tangents(points, np.gradient(points))
        rising = np.diff(points.imag) > 0
        turns = np.flatnonzero(rising[1:] != rising[:-1]) + 1
        feet, tops = turns[:-1], turns[1:]
        in_slot = np.abs(points[feet].real / pitch - 0.3) < 0.5
        best = np.argmax(np.where(in_slot, (points[tops] - points[feet]).imag, 0))
        run = slice(feet[best], tops[best] + 1)
        return RackOutline(whole.points[run], whole.normals[run])

    left, right = flank(-np.conj(points[::-1])), flank(points)
    x, y = points.real, points.imag
    crest = np.append(y[(x > right.points[-1].real) & (x < pitch - left.points[-1].real)], right.points[-1].imag).min()
    trough = np.append(y[(x > -left.points[0].real) & (x < right.points[0].real)], right.points[0].imag).max()
    crest, trough = min(crest, left.points[-1].imag), max(trough, left.points[0].imag)
    return RackSpec(left.stretched(stretch), right.stretched(stretch), float(crest), float(trough), wave=True)


def _spline(points: Array) -> BSpline:
    return make_interp_spline(np.linspace(0, 1, len(points)), points, k=5)


def _symmetric(points: Array, pitch: float, height: float) -> RackSpec:
    """Teeth of half a pitch, from points of one flank that may lie anywhere and run either way.

    Points are X + iY, shape (n,).
    """
    if points[0].imag > points[-1].imag:
        points = points[::-1]
    if points[0].real > points[-1].real:
        points = -np.conj(points)
    curve = _spline(points)

    def level(y: float) -> float:
        y = np.clip(y, points[0].imag + EXACT * pitch, points[-1].imag - EXACT * pitch)
        return float(brentq(lambda u: curve(u).imag - y, 0, 1, xtol=LAST_DIGIT))

    def flank(start: float, end: float) -> RackOutline:
        u = np.linspace(start, end, _POINTS)
        return RackOutline.from_tangents(curve(u) - curve(level(0.0)).real + pitch / 4, curve(u, 1))

    start, end = level(-height), level(height)
    working, spare = flank(start, end), 0.3 * (end - start)
    crest, trough = float(working.points[-1].imag), float(working.points[0].imag)
    return RackSpec(working, working, crest, trough, beyond=(flank(start, end + spare),) * 2)


def _from_flank(points: Array, radius: float) -> Array:
    """The rack of a member's flank, with Y outward. Each point touches when its normal meets the pitch circle.

    Points are x + iy, shape (n,), before and after.
    """
    normals = curve_through(points)(np.arange(len(points)), 1) * 1j
    local = points / (normals / np.abs(normals))
    root = np.sqrt(np.maximum(radius**2 - local.imag**2, 0))
    reach = min(root - local.real, -root - local.real, key=lambda reach: np.abs(reach).sum())
    pole = np.unwrap(np.angle(points + reach * normals / np.abs(normals)))
    contact = points * np.exp(-1j * pole) - radius
    return contact.imag + radius * pole + 1j * contact.real


def _whole_flank(points: Array, radius: float, module: float) -> Array:
    """As `_from_flank`. One that ends on the pitch circle gives half a rack, which is turned round to give the rest."""
    if (curve := from_pitch_circle(points, radius, module)) is None:
        return _from_flank(points, radius)
    half = _from_flank(curve(np.linspace(0, 1, _POINTS // 2), 0), radius)
    half = np.abs((half - half[0]).real) + 1j * np.abs(half.imag)
    return np.concatenate([-half[:0:-1], half])


def _rolled(line: Array) -> Array:
    """The length rolled at each point of a line of action P, whose x is toward the gear: ds = -P·dP / y."""
    curve, (nodes, weights) = curve_through(line), np.polynomial.legendre.leggauss(6)
    at = np.add.outer(np.arange(len(line) - 1), (1 + nodes) / 2)
    rate = -(curve(at).real * curve(at, 1).real) / curve(at).imag - curve(at, 1).imag
    return np.append(0.0, np.cumsum(rate @ weights / 2))


def _from_rack_angle(text: str, pitch: float, height: float) -> Array:
    """The contact lies at that angle from the line of centres, and nears the pole by sin α for each mm rolled."""
    formula, reach = Formula(text, "profile.rack_angle", "u"), 0.1
    for _ in range(16):
        rolled = np.linspace(-reach, reach, 401) * pitch
        angle = np.radians(formula(u=rolled / pitch))
        run = make_interp_spline(rolled, np.sin(angle), k=5).antiderivative()
        contact = (run(0.0) - run(rolled)) * np.exp(1j * angle)
        if min(abs(contact[0].real), abs(contact[-1].real)) > height:
            break
        reach *= 1.3
    return contact.imag + rolled + 1j * contact.real


def _wave_heights(claim: Claim, u: Array) -> Array:
    """In modules, at some fractions of a pitch."""
    profile = claim.keys["profile"]
    name = (profile["rack"] or "").strip().lower()
    if profile["points"] is not None:
        return claim.inputs["height"](u) / claim.keys["module"]
    if name == "roots":
        # The sine series of half circles, a quarter of a pitch in radius, by Gauss-Chebyshev quadrature.
        angle, orders = np.pi * np.arange(1, 400) / 400, np.arange(1, profile["harmonics"] + 1, 2)[:, None]
        terms = np.sin(np.pi / 2 * orders * (1 + np.cos(angle))) @ np.sin(angle) ** 2 * np.pi**2 / 1600
        return terms @ np.sin(TAU * orders * u)
    if name == "cosine" or profile["fourier"]:
        terms = enumerate(profile["fourier"] or [(1.0, 0.0)], 1)
        return np.sum([cos * np.cos(TAU * k * u) + sin * np.sin(TAU * k * u) for k, (cos, sin) in terms], axis=0)
    return Formula(name, "profile.rack", "u")(u=u)


def free_rack(claim: Claim, stretch: float, teeth: tuple[int, int]) -> RackSpec:
    """In the transverse section, for every profile but the plain involute."""
    keys, profile, rack = claim.keys, claim.keys["profile"], _one_source(claim, stretch, teeth)
    if other := profile["other_flank"]:
        own = dict.fromkeys(profile) | other | {"addendum_factor": profile["addendum_factor"]}
        second = _one_source(
            replace(claim, keys={**keys, "profile": own}, inputs=claim.inputs["other_flank"]), stretch, teeth
        )
        trough = max(rack.trough, second.trough)
        assert rack.beyond and second.beyond
        flanks = (rack.left.above(trough), second.right.above(trough))
        rack = RackSpec(*flanks, min(rack.crest, second.crest), trough, beyond=(rack.beyond[0], second.beyond[1]))
    return rack.raised(keys["module"] * profile["profile_shift"][0]) if profile["profile_shift"] else rack


def _from_formulas(claim: Claim, stretch: float, height: float) -> RackSpec:
    u, module = np.linspace(0, 1, _POINTS + 1), claim.keys["module"]
    along, up = (module * Formula(text, "profile.rack", "u")(u=u) for text in claim.keys["profile"]["rack"].values())
    if abs(up[-1] - up[0]) < ROUNDING * module:
        return _wave((along + 1j * up)[:-1], np.pi * module, claim.inputs["slot_middle"], stretch)
    return _symmetric((stretch * along + 1j * up)[::10], np.pi * module * stretch, height)


def _one_source(claim: Claim, stretch: float, teeth: tuple[int, int]) -> RackSpec:
    keys, profile, module = claim.keys, claim.keys["profile"], claim.keys["module"]
    pitch, height = np.pi * module * stretch, (profile["addendum_factor"] or 1.0) * module
    radii, u = np.array(teeth) * pitch / TAU, np.arange(_POINTS) / _POINTS
    if profile["pressure_angle"]:
        rise = np.tan(np.radians(profile["pressure_angle"])) * stretch + 1j
        rack = _symmetric(rise * np.linspace(-height, height, 9), pitch, height)
        return replace(rack, beyond=involute_rack(module, profile["pressure_angle"], 1.0, 0.0, stretch).beyond)
    if isinstance(profile["rack"], dict):
        return _from_formulas(claim, stretch, height)
    if (profile["rack"] or "").strip().lower() == "semicircles":
        return _half_circles(module, stretch)
    if profile["rolling_radius"]:
        return _cycloids(module, profile["rolling_radius"], height, stretch)
    if profile["rack_angle"]:
        return _symmetric(_from_rack_angle(profile["rack_angle"], pitch, height), pitch, height)
    if profile["pinion_flank"] is not None:
        return _symmetric(_whole_flank(claim.inputs["curve"], radii[0], pitch / np.pi), pitch, height)
    if profile["gear_flank"] is not None:
        points = _whole_flank(claim.inputs["curve"], radii[1], pitch / np.pi)
        return _symmetric(points if keys["internal"] else np.conj(points), pitch, height)
    if profile["line_of_action"] is None:
        period = np.pi * module * u + 1j * module * _wave_heights(claim, u)
        return _wave(period, np.pi * module, claim.inputs["slot_middle"], stretch)
    line = claim.inputs["curve"]
    rolled = _rolled(line)
    points = line.imag + rolled + 1j * line.real
    if abs(line[0] - line[-1]) > ROUNDING * pitch:
        return _symmetric(points, pitch, height)
    period = _spline(points[:: 1 if rolled[-1] > 0 else -1] * pitch / abs(rolled[-1]))(u)
    return _wave(period, pitch, claim.inputs["slot_middle"], 1.0)
