"""`kind = "cycloidal-drive"`: discs that roll in a ring of pins, with their eccentric and their output."""

from gear3d.designs.cycloidal_drive import cautions
from gear3d.kinds.cycloidal_drive.adjustments import adjustments
from gear3d.kinds.cycloidal_drive.layout import lay_out
from gear3d.kinds.cycloidal_drive.spec_drive import prove
from gear3d.kinds.cycloidal_drive.spec_keys import rules
from gear3d.kinds.set_kind import SetKind

KIND = SetKind(lay_out, rules, cautions, adjustments, prove=prove)
