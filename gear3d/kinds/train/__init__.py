"""`kind = "train"`: stages of constant ratio, with compound gears and idlers."""

from gear3d.designs.train import cautions
from gear3d.kinds.set_kind import SetKind
from gear3d.kinds.train.adjustments import adjustments
from gear3d.kinds.train.layout import lay_out
from gear3d.kinds.train.spec_keys import rules

KIND = SetKind(lay_out, rules, cautions, adjustments)
