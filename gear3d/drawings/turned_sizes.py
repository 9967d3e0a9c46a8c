"""The sizes that the axial section gives. Places are those of `profile.py`."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gear3d.blanks.outline import Side
from gear3d.drawings.datums import Datums
from gear3d.drawings.lengths import cut_sizes, lengths_of, recess_depths
from gear3d.drawings.profile import Fit, Profile, is_cone, is_cylinder
from gear3d.drawings.sizes import Kind, Size, diameter, radius_of
from gear3d.tolerances import LIMIT

_ARM = 0.05  # modules, from an angle's vertex to its two points


class Sizes(NamedTuple):
    """The dimensions of an axial section, in the order in which they are placed: outward from the part."""

    diameters: list[Size]
    details: list[Size]  # angles, chamfers and fillets, and the sizes of holes and keyways
    lengths: list[Size]


def turned_sizes(profile: Profile, datums: Datums) -> Sizes:
    diameters = [*_cylinders(profile, datums), *_tapers(profile)]
    diameters.sort(key=lambda size: (not (size.stays and size.datum), size.value))  # the seats have the first choice
    details = [*_radii(profile), *_chamfers(profile), *recess_depths(profile)]
    lengths = list(lengths_of(profile))
    if profile.subject.is_round:
        diameters += _tip_diameters(profile, datums)
        details = [*_cone_sizes(profile), *details]
    if not profile.subject.is_blank:
        details = [*cut_sizes(profile), *details]
    sizes = Sizes(diameters, details, sorted(lengths, key=lambda size: size.value))
    return sizes if profile.subject.has_teeth else _with_cams(profile, sizes)


def _with_cams(profile: Profile, sizes: Sizes) -> Sizes:
    """Move the sizes of an eccentric's cams to where those are, and add how far each is off the axis."""

    def displaced(size: Size) -> Size:
        start, end = map(profile.displaced, (size.start, size.end))
        if (start, end) == (size.start, size.end):
            return size
        return replace(size, start=start, end=end, mirrors=False)

    diameters, details, lengths = (list(map(displaced, group)) for group in sizes)
    for cam in profile.subject.figures["cylinders"]:
        if offset := cam["centre"][0]:
            slide = complex(cam["end"] - cam["start"])
            start = complex(cam["start"])
            details.append(Size(Kind.LINEAR, start, start + 1j * offset, 1j, slides=(slide, slide), remark="eccentric"))
    return Sizes(diameters, details, lengths)


def with_fit(size: Size, fit: Fit | None, datum: str) -> Size:
    size = replace(size, datum=datum)
    return replace(size, suffix=f" {fit.name}", limits=fit.limits) if fit else size


def _cylinders(profile: Profile, datums: Datums) -> Iterator[Size]:
    """Yield the diameter of each cylinder of the body. A shaped bore has its sizes in the end view."""
    subject = profile.subject
    for side in filter(is_cylinder, profile.body + profile.groove):
        is_splined_bore = side == profile.bore and "spline" in subject.figures
        if side == profile.bore and profile.shaped_bore and not is_splined_bore:
            continue
        first, last = sorted((side.start.real, side.end.real))
        step = profile.step_of(side)
        if step and "keyway" in step.figures and not subject.is_blank:  # its section is taken in the middle
            last = (first + last) / 2
        size = with_fit(diameter(side.start.imag, first, last), profile.fit_of(side), datums.letter_of(side))
        if step and step.keys["thread"]:
            size = replace(size, remark=" ".join(step.keys["thread"].split()))
        is_in_table = is_splined_bore or bool(step and "spline" in step.figures)
        yield replace(size, is_reference=is_in_table and not (subject.is_blank or size.limits), stays=bool(step))


def _tapers(profile: Profile) -> Iterator[Size]:
    """Yield the diameters at the ends of each taper, to its sharp corners, unless a neighbour has given them."""
    given = [end for side in filter(is_cylinder, profile.body) for end in side[:2]]
    for step in (step for step in profile.steps if step.is_taper):
        for z in (step.near, step.far):
            corner = complex(z, step.radius_at(z))
            if all(abs(corner - other) > LIMIT for other in given):
                given.append(corner)
                thread = step.keys["thread"] if z == step.near else None
                on_taper = int(np.sign(2 * z - step.near - step.far))  # the left is +1
                is_free = min(z, profile.extent.real - z) < LIMIT
                side = -on_taper if is_free else on_taper
                yield replace(diameter(corner.imag, z, z), side=side, remark=" ".join((thread or "").split()))


def _tip_diameters(profile: Profile, datums: Datums) -> Iterator[Size]:
    """Yield the diameters of a throat, of the tips' cylinders, of a crown, and of the corners of any further cones."""
    radii: list[float] = []

    def is_new(radius: float) -> bool:
        radii.append(radius)
        return all(abs(radius - other) > LIMIT for other in radii[:-1])

    for side in profile.tips:
        if side.sweep:
            yield diameter(side.centre.imag - side.radius, side.centre.real, side.centre.real)
    lands = [side for side in profile.tips if is_cylinder(side) and side not in profile.groove]
    for side in sorted(lands, key=lambda side: side.start.imag):
        if is_new(side.start.imag):
            alike = [one for one in lands if abs(one.start.imag - radii[-1]) < LIMIT]
            ends = [end.real for one in alike for end in one[:2]]
            datum = "".join(map(datums.letter_of, alike))
            yield replace(diameter(side.start.imag, min(ends), max(ends)), datum=datum)
    radii += [side.start.imag for side in profile.ends if is_cylinder(side)]
    corners = [end for side in profile.cut_back for end in side[:2]]
    for corner in sorted([*corners, profile.crown], key=lambda place: place.imag):
        if is_new(corner.imag):
            size = diameter(corner.imag, corner.real, corner.real)
            yield replace(size, side=-1) if profile.is_conical and corner == profile.crown else size  # in front


def _along_teeth(profile: Profile) -> complex:
    """Return the direction of the face width, to the right."""
    along = 1j * profile.ends[0].heading(0)
    return along if (round(along.real, 9), along.imag) > (0, 0) else -along


def _cone_sizes(profile: Profile) -> Iterator[Size]:
    """Yield a bevel's face angle, from the axis; its back angle, from the plane of turning; and its face width."""

    def angle(vertex: complex, along_cone: complex, other: complex, name: str) -> Size:
        arm = _ARM * profile.subject.part.module
        return Size(
            Kind.ANGLE, vertex + arm * along_cone, vertex + arm * other, vertex=vertex, remark=name, mirrors=True
        )

    face = profile.longest_tip
    heel, toe = profile.ends
    if is_cone(heel):  # a crown gear's teeth end on cylinders
        yield angle(heel.start, -heel.heading(0), 1j, "back angle")
    if profile.is_conical and is_cone(face):
        at_toe = angle(face.start, -face.heading(0), 1, "face angle")
        yield replace(angle(face.end, face.heading(0), -1, "face angle"), elsewhere=at_toe)
    if is_cone(heel):
        yield Size(Kind.LINEAR, heel.start, toe.end, _along_teeth(profile), mirrors=True)


def _radii(profile: Profile) -> Iterator[Size]:
    for side in profile.sides if profile.subject.is_round else profile.body:
        if side.sweep:
            is_sphere = abs(side.centre.imag) < LIMIT
            yield radius_of(side, side.sweep < 0, "SR" if is_sphere else "R", mirrors=True)


def _chamfer(side: Side, along: complex) -> Size:
    """Return a chamfer's length along the axis, with its angle from there; or its length along a bevel's teeth."""
    heading = side.heading(0)
    angle = np.degrees(np.arctan2(abs(heading.imag), abs(heading.real)))
    suffix = f" × {round(angle, 1):g}°" if along == 1 else " chamfer"
    return Size(Kind.LINEAR, side.start, side.end, along, suffix=suffix, normal=-1j * heading, mirrors=True)


def _chamfers(profile: Profile) -> Iterator[Size]:
    """Yield the chamfers of the body, and those of the tips. That of a shaped bore is in a note."""
    for side in profile.body:
        if profile.is_chamfer(side) and not (side.heading(0).real > 0 and profile.shaped_bore):
            yield _chamfer(side, 1)
    along = _along_teeth(profile) if profile.is_conical else 1
    on_tips = [_chamfer(side, along) for side in profile.tips if profile.is_chamfer(side)]
    if len(on_tips) == 2 and len({size.worded(profile.subject.figure(size.value)) for size in on_tips}) == 1:
        on_tips = [replace(on_tips[0], remark="both ends")]
    if profile.subject.is_round:
        yield from on_tips
