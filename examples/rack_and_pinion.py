"""A linear axis: a helical pinion on its rack, which is screwed to a slide."""

import cadquery as cq
import numpy as np

import gear3d

TRAVEL = 25  # mm from the middle, at which the slide is shown
SLIDE = 8  # its thickness
RACK_HEIGHT = 16

pair = gear3d.Cylindrical(
    teeth=18,
    module=2,
    helix_angle=19.5283,  # so that the rack's pitch is 20/3 mm
    face_width=20,
    rack_teeth=24,
    gear={"name": "pinion", "bore": 14, "keyway": True, "hub": {"diameter": 28, "length": 12}, "set_screw": 4.2},
    rack={"height": RACK_HEIGHT, "holes": {"count": 4, "diameter": 5.5}},
).build()
pinion = pair.members["gear"]
rack = pair.members["rack"]
angle = np.degrees(2 * TRAVEL / (pinion.pitch_diameter or 1))

# The slide is drawn in the rack's own frame, from the rack's own faces and holes.
back = cq.Workplane(obj=rack.solid).faces("<Y").vals()[0]
assert isinstance(back, cq.Face)
length = back.BoundingBox().xlen
slide = cq.Workplane(origin=(0, -RACK_HEIGHT - 3, -SLIDE)).rect(length, 26).extrude(SLIDE)
fence = cq.Workplane(origin=(0, -RACK_HEIGHT - 8, 0)).rect(length, 16).extrude(6)
slide = slide.union(fence)
for hole in rack.solid.faces("<Z").Faces()[0].innerWires():
    slide = slide.cut(cq.Solid.makeCylinder(2.1, SLIDE, hole.Center(), (0, 0, -1)))  # to be tapped M5

result = pair.assembly(angle)
result.add(slide, name="slide", loc=rack.location(angle), color=cq.Color(0.82, 0.83, 0.85))
result.export("rack_and_pinion.step")
