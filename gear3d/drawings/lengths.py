"""The sizes along a turned part's axis. Places are those of `profile.py`.

Every level counts from one other, so there is no closed chain: those behind the teeth, and the teeth's own, from the
face behind the teeth; those of a front shaft or a hub on top, from the face that it stands on; and the floor of a
recess from the face that it is turned into.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from gear3d.blanks.outline import Side
from gear3d.drawings.profile import Profile, is_flat, mirrored, places_along
from gear3d.drawings.sizes import Size, between, point
from gear3d.tolerances import LIMIT


def _floors(profile: Profile) -> dict[Side, Side]:
    """Return the floor of each recess, with the edge of the face from which its depth counts."""
    lift = profile.subject.part.lift
    recesses = [cavity for cavity in profile.subject.body.cavities if cavity.is_turned]
    floors = {}
    for recess in recesses:
        inward = np.sign(recess.floor - recess.mouth)
        surface = recess.mouth - inward * recess.under_surface
        widest = max(
            one.radii[1] for one in recesses if one.radii[0] < recess.radii[1] and abs(one.mouth - surface) < LIMIT
        )
        corner = complex(recess.floor + lift, recess.radii[1])
        floor = min(filter(is_flat, profile.body), key=lambda side: min(abs(end - corner) for end in side[:2]))
        floors[floor] = point(complex(surface + lift, widest))
    return floors


def recess_depths(profile: Profile) -> Iterator[Size]:
    return (between(edge, floor, mirrors=True) for floor, edge in _floors(profile).items())


def _standing_pin(profile: Profile) -> Side | None:
    """Return the end face of a pin that is one with its plate."""
    if not profile.pin or (pins := profile.subject.figures["pins"])["loose"]:
        return None
    _, top = profile.pin
    return Side(top - 0.5j * pins["diameter"], top + 0.5j * pins["diameter"])


def _levels(profile: Profile) -> list[Side]:
    """List the outermost face or point at each level that needs a length."""
    floors = _floors(profile)
    is_round = profile.subject.is_round
    levels = [profile.standing(side) for side in profile.sides if is_flat(side) and side not in floors]
    levels.sort(key=lambda side: -max(side.start.imag, side.end.imag))
    levels += [point(complex(step.far, step.radius_at(step.far))) for step in profile.steps]
    if pin := _standing_pin(profile):
        levels.append(pin)
    if is_round:
        levels += [point(side.centre - 1j * side.radius) for side in profile.tips if side.sweep]
        if profile.is_conical:
            levels.append(point(profile.crown))
        else:
            levels += [point(end) for side in profile.cut_back for end in side[:2]]
    return [
        level
        for number, level in enumerate(levels)
        if all(abs(level.start.real - other.start.real) > LIMIT for other in levels[:number])
    ]


def lengths_of(profile: Profile) -> Iterator[Size]:
    """Yield the lengths that stand under the view."""

    def under(start: Side, end: Side, **more: object) -> Size:
        return between(mirrored(start), mirrored(end), side=-1, **more)

    def level_at(z: float) -> Side:
        return min(levels, key=lambda level: abs(level.start.real - z))

    def base_of(level: Side) -> Side:
        z = level.start.real
        is_of_teeth = any(level.start in side[:2] for side in profile.tips) and not profile.is_parallel
        if not is_of_teeth and profile.front and profile.front[0] + LIMIT < z < profile.front[1] + LIMIT:
            return level_at(profile.front[0])
        walls = sorted(side.start.real for side in profile.groove[::2])
        return level_at(walls[0]) if walls and abs(z - walls[1]) < LIMIT else back

    levels = _levels(profile)
    back = level_at(profile.back)
    pin = _standing_pin(profile)
    sizes = [under(base_of(level), level) for level in levels if level not in (back, pin)]
    if pin:  # it is drawn in the upper half only
        yield between(profile.ends[1], pin, side=1)
        yield between(level_at(0.0), pin, side=1, is_reference=True)
    for size in sizes:
        is_to_crown = profile.is_conical and size.end == profile.crown.conjugate()
        yield replace(size, suffix=" crown to back") if is_to_crown else size

    if (crossing := profile.crossing_point) is not None:
        yield under(back, point(complex(crossing)), suffix=" mounting distance")
        if profile.is_conical and profile.subject.is_round:
            yield under(point(profile.crown), point(complex(crossing)), is_reference=True)
    length = profile.extent.real
    if not pin and all(abs(size.value - length) > LIMIT for size in sizes):
        if abs(level_at(length).start.real - length) < LIMIT:
            yield under(level_at(0.0), level_at(length), is_reference=True)
        elif profile.subject.is_round:
            foremost = max(places_along(profile.sides).tolist(), key=lambda place: place.real)
            yield under(level_at(0.0), point(foremost), is_reference=True)


def cut_sizes(profile: Profile) -> Iterator[Size]:
    """Yield the sizes along the axis of what is milled or drilled: keyways, a set screw, and blind holes."""
    body = profile.subject.body
    for hole in body.keyways:
        middle = hole.z + body.lift
        step = next(step for step in profile.steps if step.spans(middle))
        half = np.copysign(hole.travel + hole.diameter, step.far - step.near) / 2
        near, first, last = (point(complex(z, step.radius_at(z))) for z in (step.near, middle - half, middle + half))
        yield between(first, last, side=1)
        yield between(near, first, side=1)
    if (screw := body.set_screw) and (hub := profile.hub):
        mouth = complex(screw.z + body.lift, hub.start.imag)
        edges = (point(mouth + way * screw.diameter / 2) for way in (-1, 1))
        end = profile.face_at(profile.extent.real if profile.has_hub_in_front else 0.0)
        yield between(*edges, prefix="Ø", side=1)
        yield between(end or point(hub.end), point(mouth), side=1)
    for holes in (cavity for cavity in body.cavities if cavity.key == "bolts"):
        inner, outer = holes.radii
        faces = (Side(z + body.lift - 1j * inner, z + body.lift - 1j * outer) for z in (holes.mouth, holes.floor))
        yield between(*faces)
