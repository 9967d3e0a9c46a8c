"""The bundled designs that have a pinion and a gear."""

from gear3d.designs import files

PAIRS = [name for name in files.bundled() if files.read(name)[0]["kind"] != "rack"]
