"""A pair of gears from a curve that was drawn, on a base plate with two pins."""

from pathlib import Path

import cadquery as cq

import gear3d

PIN = 8.0  # diameter
FACE = 8.0
PLATE = 5.0  # thickness
GAP = 0.5  # between the plate and the gears
ANGLE = 0.0  # of the pinion, in degrees. At 0 it looks as drawn

# The outline in egg.svg is the pinion's pitch curve, and the dot in it marks the axis.
pair = gear3d.Noncircular(
    teeth=(36, 36),
    face_width=FACE,
    backlash=0.15,
    motion={"pitch_curve": Path(__file__).with_name("egg.svg")},
    pinion={"bore": PIN, "bore_allowance": 0.2},
    gear={"bore": PIN, "bore_allowance": 0.2},
).build()

# The plate reaches under all that the gears sweep.
axes = [member.matrix(ANGLE)[:2, 3] for member in (pair.pinion, pair.gear)]
middle = (axes[0] + axes[1]) / 2
width = max(pair.pinion.outside_diameter or 0, pair.gear.outside_diameter or 0) + 6
length = abs(axes[1][0] - axes[0][0]) + width
plate = cq.Workplane(origin=(*middle, -GAP)).slot2D(length, width).extrude(-PLATE)

# Each pin is drawn in its gear's own frame, with a collar for the gear to rest on.
collar = cq.Workplane().circle(PIN).extrude(-GAP)
pin = cq.Workplane().circle(PIN / 2).extrude(FACE + 2).faces(">Z").chamfer(0.8).union(collar)
for member in (pair.pinion, pair.gear):
    plate = plate.union(pin.findSolid().moved(member.location(ANGLE)))

result = cq.Assembly(name="drawn_pair")
result.add(plate, name="base", color=cq.Color("lightgray"))
result.add(pair.assembly(ANGLE), name="gears")
result.export("drawn_pair.step")
