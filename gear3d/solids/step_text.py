"""A name as a string in a STEP file (ISO 10303-21), which holds only plain ASCII."""

import re

# Beside what the format forbids: whatever a reader might take for an entity, its number, or the end of the string.
_SPECIAL = re.compile(r"[^ -~]|[\\#;]|(?<=\w)\(|'(?=[\s']*[,)])")
_LAST_OF_16_BITS = 0xFFFF

STRING = r"'(?:[^']|'')*'"
"""The pattern of any such string."""


def step_string(text: str) -> str:
    r"""Return a text between apostrophes, with its special letters as codes.

    >>> print(step_string("Bob's Stirnräder"))
    'Bob''s Stirnr\X2\00E4\X0\der'
    """
    return "'" + _SPECIAL.sub(_coded, text).replace("'", "''") + "'"


def _coded(letter: re.Match[str]) -> str:
    code = ord(letter[0])
    return f"\\X2\\{code:04X}\\X0\\" if code <= _LAST_OF_16_BITS else f"\\X4\\{code:08X}\\X0\\"
