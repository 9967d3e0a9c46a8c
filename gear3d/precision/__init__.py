"""How nearly a part must be made: the fits of ISO 286, and the flank tolerances of ISO 1328-1 and ISO 17485.

Each is a function of plain sizes in mm. The standards are known second-hand: docs/tolerances.md has the sources.
"""
