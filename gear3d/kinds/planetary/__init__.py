"""`kind = "planetary"`: simple sets, stepped planets and split rings."""

from gear3d.designs.planetary import cautions
from gear3d.kinds.planetary.adjustments import adjustments
from gear3d.kinds.planetary.layout import lay_out, timing_marks
from gear3d.kinds.planetary.spec_keys import rules
from gear3d.kinds.set_kind import SetKind

KIND = SetKind(lay_out, rules, cautions, adjustments, measure=timing_marks)
