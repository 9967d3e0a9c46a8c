"""The bundled designs that have a pinion and a gear, and those that are sets."""

from gear3d.designs import files
from gear3d.designs.sets import SetDesign

SETS = [name for name in files.bundled() if issubclass(files.kind_in(files.read(name)[0]), SetDesign)]
PAIRS = [name for name in files.bundled() if files.read(name)[0]["kind"] != "rack" and name not in SETS]
