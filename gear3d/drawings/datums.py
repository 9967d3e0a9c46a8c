"""The datums of a turned part, and how truly its faces must run to them."""

from collections.abc import Iterator
from string import ascii_letters
from typing import NamedTuple

import numpy as np

from gear3d.blanks.outline import Side
from gear3d.drawings.frames import RUNOUT
from gear3d.drawings.leaders import Tolerance
from gear3d.drawings.profile import Fit, Profile, Step, is_cylinder, is_flat, mirrored
from gear3d.drawings.subject import Subject
from gear3d.precision.fits import limits_of

_USUAL_GRADE = 8
_COARSEST_SEAT = 8  # a grade of ISO 286
_FINER_THAN_TEETH = 2  # grades, for a seat and for the locating face
_GRADES = (4, 12)  # of ISO 286
_LARGEST = 3150.0  # mm: the last size in its tables


class Datums(NamedTuple):
    seats: list[Side]  # the one or two cylinders that give the axis
    face: Side | None  # on which the part is located

    def letter_of(self, cylinder: Side | None) -> str:
        return "AB"[self.seats.index(cylinder)] if cylinder in self.seats else ""

    @property
    def axis(self) -> str:
        return "-".join("AB"[: len(self.seats)])

    @property
    def face_letter(self) -> str:
        return "ABC"[len(self.seats)]


def datums_of(profile: Profile) -> Datums:
    seats = _seats(profile)
    if profile.subject.is_loose_pin or not seats:
        return Datums([], None)
    return Datums(seats, _locating_face(profile, seats[0]))


def _seats(profile: Profile) -> list[Side]:
    """Choose what the part runs on: its fitted steps, its bore, its plain steps, or else its largest cylinder."""
    subject = profile.subject
    behind, before = (
        [
            side
            for step in profile.shaft(name)
            for side in profile.body
            if is_cylinder(side) and profile.step_of(side) == step
        ]
        for name in ("shaft", "front_shaft")
    )
    if behind and profile.hub:  # a worm's shaft runs on as one
        before = [profile.hub]
    fitted = [[side for side in shaft if _is_seat(profile.fit_of(side))] for shaft in (behind, before)]
    if any(fitted):
        return [fitted[0][0], fitted[1][0]] if all(fitted) else (fitted[0] or fitted[1])[:2]
    plain = [[side for side in shaft if _is_plain(profile.step_of(side))] for shaft in (behind, before)]
    if profile.bore and (subject.keys.get("bore_fit") or not any(plain)):
        return [profile.bore]
    if any(plain):
        return [shaft[0] for shaft in plain if shaft]
    cylinders = [side for side in (profile.sides if subject.is_round else profile.body) if is_cylinder(side)]
    cylinders = [side for side in cylinders if profile.displaced(side.start) == side.start]  # a cam is no seat
    return [profile.hub] if profile.hub else sorted(cylinders, key=lambda side: side.start.imag)[-1:]


def _is_seat(fit: Fit | None) -> bool:
    """Tell a bearing's fit from a loose one, such as a circlip groove's."""
    return fit is not None and int(fit.name.lstrip(ascii_letters)) <= _COARSEST_SEAT


def _is_plain(step: Step | None) -> bool:
    return not step or not (step.keys["thread"] or "spline" in step.figures)


def _locating_face(profile: Profile, seat: Side) -> Side | None:
    """Choose the shoulder of a seat on parallel axes; else the face behind the teeth."""
    step = profile.step_of(seat)
    if step and profile.crossing_point is None:
        shoulder = profile.face_at(step.near)
        if shoulder and max(shoulder.start.imag, shoulder.end.imag) > seat.start.imag:
            return shoulder
    return profile.face_at(profile.back)


def tolerance_at(subject: Subject, size: float, is_close: bool) -> float:
    """Return the standard tolerance of ISO 286 at a size: in the grade of the teeth, or a closer one. Both are mm."""
    grade = (subject.keys.get("quality") or _USUAL_GRADE) - _FINER_THAN_TEETH * is_close
    least, most = limits_of(f"H{np.clip(grade, *_GRADES)}", min(size, _LARGEST))
    return most - least


def _runout(profile: Profile, datums: Datums, side: Side, is_close: bool, datum: str = "") -> Tolerance:
    value = tolerance_at(profile.subject, 2 * max(side.start.imag, side.end.imag), is_close)
    extends = is_flat(side) or (is_cylinder(side) and side.heading(0).real > 0)  # beside a step, it would mislead
    faces = [Side(profile.displaced(half.start), profile.displaced(half.end)) for half in (side, mirrored(side))]
    return Tolerance(faces, RUNOUT, value, [datums.axis], datum, extends)


def runouts(profile: Profile, datums: Datums) -> Iterator[Tolerance]:
    """Yield the runout of the locating face, of each seat that is not the only datum, and of the tips."""
    if not datums.seats:
        return
    if datums.face:
        yield _runout(profile, datums, profile.standing(datums.face), True, datums.face_letter)
    yield from radial_runouts(profile, datums, datums.seats)


def radial_runouts(profile: Profile, datums: Datums, seats: list[Side]) -> Iterator[Tolerance]:
    """Yield all but the first of those. `seats` are the datums that lie on this profile."""
    fitted = [side for side in filter(is_cylinder, profile.body) if _is_seat(profile.fit_of(side))]
    for side in dict.fromkeys(seats + fitted):
        if [side] != seats and not (side == profile.bore and profile.shaped_bore):
            yield _runout(profile, datums, side, True)
    tip = profile.longest_tip
    if profile.subject.has_teeth and profile.subject.is_round and not tip.sweep and tip not in seats:
        yield _runout(profile, datums, tip, False)
