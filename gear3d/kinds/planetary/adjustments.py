"""The keys of a planetary set that may mend a fault."""

from gear3d.designs.planetary import Planetary
from gear3d.errors import Unsound
from gear3d.kinds.adjustments import Adjustment


def adjustments(design: Planetary, fault: Unsound) -> list[Adjustment]:
    """List the adjustments against a fault, the likeliest first."""
    return [Adjustment("planets", design.planets, 2)] if design.planets > 2 else []
