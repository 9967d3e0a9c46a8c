"""`kind = "differential"`: side gears and spiders on a cross, and perhaps the ring and pinion."""

from gear3d.designs.differential import cautions
from gear3d.kinds.differential.adjustments import adjustments
from gear3d.kinds.differential.layout import lay_out
from gear3d.kinds.differential.spec_keys import rules
from gear3d.kinds.set_kind import SetKind

KIND = SetKind(lay_out, rules, cautions, adjustments)
