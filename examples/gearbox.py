"""A right-angle gearbox: a spiral bevel pair on its own shafts, in an open housing with four bearing seats."""

import cadquery as cq

import gear3d

SHAFT = 50  # the length behind each member
WALL = 8
PLAY = 3  # between a gear and the housing
BEARINGS = {"pinion": (17, 35, 10), "gear": (20, 42, 12)}  # 6003 and 6004: bore, outside diameter and width

pair = gear3d.Bevel(
    teeth=(15, 33),
    module=2.5,
    spiral_angle=35,
    pinion={"name": "input", "shaft": {"diameter": 17, "length": SHAFT}},
    gear={"name": "output", "shaft": {"diameter": 20, "length": SHAFT}},
).build()


def on_axis(member: gear3d.Member, diameter: float, start: float, length: float) -> cq.Solid:
    """Make a cylinder in a member's own frame, whose z = 0 is the end of its shaft, and move it with the member."""
    return cq.Solid.makeCylinder(diameter / 2, length, (0, 0, start)).moved(member.location())


# The gear's axis is Z and the pinion lies on +X. A wall stands just behind each.
boss_end = SHAFT - PLAY
floor = (pair.gear.matrix() @ (0, 0, boss_end, 1))[2]
side = (pair.pinion.matrix() @ (0, 0, boss_end, 1))[0]
half_width = (pair.gear.outside_diameter or 0) / 2 + PLAY
top = BEARINGS["pinion"][1] / 2 + WALL
inside = cq.Workplane(origin=((side - half_width) / 2, 0, floor)).rect(side + half_width, 2 * half_width)
housing = inside.extrude(top - floor).faces(">Z").shell(WALL)

result = pair.assembly()
for role, member in pair.members.items():
    bore, outside, width = BEARINGS[role]
    boss_start = 12
    housing = housing.union(on_axis(member, outside + 2 * WALL, boss_start, boss_end - boss_start))
    housing = housing.cut(on_axis(member, outside - 4, 0, SHAFT))  # leaves a shoulder between the seats
    for place, start in (("outer", boss_start), ("inner", boss_end - width)):
        seat = on_axis(member, outside, start, width)
        housing = housing.cut(seat)
        bearing = seat.cut(on_axis(member, bore, 0, SHAFT))
        result.add(bearing, name=f"{member.name} {place} bearing", color=cq.Color(0.8, 0.52, 0.45))
result.add(housing, name="housing", color=cq.Color(0.82, 0.83, 0.85))
result.export("gearbox.step")
