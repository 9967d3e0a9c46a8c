"""What building costs, so that a search which builds many designs can be given a budget."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

# The cost of each step, in ordinary builds. They are fixed, and not timed, so that every machine finds the same remedy.
GLANCE = 0.15  # at a few sections of the teeth
CUT = 0.35
PROOF = 0.5
LOST_CONTACT = 1.5  # the finer search that says for how long the flanks part


class OutOfEffort(Exception):
    """The next step would cost more than is left."""


def _show_nothing(spent: float) -> None:
    """Stand in for a progress bar."""


@dataclass
class Effort:
    """A budget, counted in ordinary builds."""

    allowed: float = math.inf
    show: Callable[[float], None] = _show_nothing  # is told what has been spent so far
    spent: float = 0.0
    built_pairs: dict[str, Any] = field(default_factory=dict)  # of sets; a trial pays only for those that it changes

    def spend(self, builds: float) -> None:
        if self.spent + builds > self.allowed:
            raise OutOfEffort
        self.spent += builds
        self.show(self.spent)
