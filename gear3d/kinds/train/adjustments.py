"""The keys of a train that may mend a fault, beside those of the stage in which it lies."""

from gear3d.designs.train import GearTrain
from gear3d.errors import Collision, Unsound
from gear3d.kinds.adjustments import Adjustment


def adjustments(design: GearTrain, fault: Unsound) -> list[Adjustment]:
    """Straighten a train that runs into itself, from its last turn back."""
    if not (isinstance(fault, Collision) and fault.between):
        return []
    turned = [(number, stage.direction) for number, stage in enumerate(design.stage) if number and stage.direction]
    return [Adjustment(f"stage.{number}.direction", direction, 0.0) for number, direction in reversed(turned)]
