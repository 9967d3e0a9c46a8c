"""`kind = "rack"`: a rack alone. It is cut and proved as the rack of a cylindrical design is."""

from gear3d.designs.rack import cautions
from gear3d.kinds.kind import Kind
from gear3d.kinds.rack.layout import adjustments, lay_out
from gear3d.kinds.rack.spec import specify
from gear3d.kinds.rack.spec_keys import rules

KIND = Kind(lay_out, specify, cautions, adjustments=adjustments, rules=rules)
