"""A worm drive on a bracket. The plate carries the wheel's pin, and two lugs carry the worm's shaft."""

import cadquery as cq

import gear3d

PLATE = 8  # its thickness, and that of the lugs
PLAY = 1  # beside each end of the worm
WORM_SHAFT = 10
WHEEL_PIN = 12

pair = gear3d.Worm(
    teeth=(1, 30),
    module=2,
    pinion={"name": "worm", "bore": WORM_SHAFT, "keyway": True},
    gear={"name": "wheel", "bore": WHEEL_PIN, "bolts": {"count": 4, "circle": 32, "diameter": 5}},
).build()
worm = pair.pinion
wheel = pair.gear


def on_axis(member: gear3d.Member, diameter: float, start: float, length: float) -> cq.Solid:
    """Make a cylinder in a member's own frame, and move it with the member."""
    return cq.Solid.makeCylinder(diameter / 2, length, (0, 0, start)).moved(member.location())


# The wheel's axis is Z, and the worm's lies level in the middle of the wheel's face.
worm_radius = (worm.outside_diameter or 0) / 2
plate_top = -worm_radius - 3
worm_shaft = on_axis(worm, WORM_SHAFT, -20, worm.face_width + 60)
wheel_pin = on_axis(wheel, WHEEL_PIN, 0, wheel.face_width + 4)

# The plate is as large as what stands on it.
lugs = [on_axis(worm, 2 * worm_radius, start, PLATE) for start in (-PLAY - PLATE, worm.face_width + PLAY)]
room = cq.Compound.makeCompound([on_axis(wheel, wheel.outside_diameter or 0, 0, 1), *lugs]).BoundingBox()
bracket = cq.Workplane(origin=(room.center.x, room.center.y, plate_top)).rect(room.xlen + 16, room.ylen + 16)
bracket = bracket.extrude(-PLATE).edges("|Z").fillet(6)
for lug in lugs:
    box = lug.BoundingBox()
    foot = cq.Workplane(origin=(box.center.x, box.center.y, plate_top)).rect(box.xlen, box.ylen).extrude(-plate_top)
    bracket = bracket.union(foot).union(lug)
spacer = on_axis(wheel, 22, plate_top + wheel.face_width / 2, -plate_top - wheel.face_width / 2)
bracket = bracket.union(spacer).union(wheel_pin).cut(worm_shaft)

result = pair.assembly()
result.add(worm_shaft, name="shaft", color=cq.Color(0.56, 0.72, 0.55))
result.add(bracket, name="bracket", color=cq.Color(0.82, 0.83, 0.85))
result.export("worm_bracket.step")
