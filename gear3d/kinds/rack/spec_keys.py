"""The manual's rules for the defaults of a rack alone, for the proof."""

import math
from collections.abc import Mapping
from typing import Any

from gear3d.checks.keys import Asked, AsMuchAsFits, Rules


def rules(asked: Asked, built: Mapping[str, Any]) -> Rules:
    """Yield each key that the layout fills in, with the value or the range that the manual promises."""
    module = built["module"]
    sine = math.sin(math.radians(built["profile.pressure_angle"]))
    usual_edge = min(0.38, built["profile.clearance_factor"] / (1 - sine)) * module  # it ends within the clearance
    face_width = asked["rack.face_width"] or 8 * module
    return asked.defaults({"face_width": face_width, "profile.edge_radius": AsMuchAsFits(usual_edge)})
