"""Gears that the trade has a name for, and that are no kind of their own. `gear3d new` prints a design for each."""

from typing import NamedTuple


class Start(NamedTuple):
    file: str  # in machines/
    keys: str  # what makes a design such a gear


_MITRE = Start("starts/mitre.toml", 'kind = "bevel", with equal teeth')
STARTS = {
    "spur": Start("starts/spur.toml", 'kind = "cylindrical"'),
    "helical": Start("helical-17x40.toml", 'kind = "cylindrical", with a helix_angle'),
    "ring": Start("starts/ring.toml", 'kind = "cylindrical", with internal = true'),
    "mitre": _MITRE,
    "miter": _MITRE,
    "hypoid": Start("hypoid-13x42.toml", 'kind = "bevel", with an offset'),
    "epicyclic": Start("planetary-18x27x72.toml", 'kind = "planetary"'),
    "split-ring": Start("split-ring-12x24x60x58.toml", 'kind = "planetary", with teeth.second_ring'),
    "gearbox": Start("train-two-stage.toml", 'kind = "train"'),
    "cycloidal": Start("cycloidal-19.toml", 'kind = "cycloidal-drive", or for a clock profile.rack = "cycloidal"'),
}
