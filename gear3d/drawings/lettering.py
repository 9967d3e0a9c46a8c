"""How much room text takes. Its height is that of a capital, in mm."""

from functools import cache
from pathlib import Path

from matplotlib import get_data_path
from matplotlib.ft2font import FT2Font

FONT_FILES = {False: "DejaVuSans.ttf", True: "DejaVuSans-Bold.ttf"}  # by whether it is bold
CAPITAL = 0.729  # of that font's em
FIGURES = 2.5  # the height of a dimension's text
SMALL = 1.8  # and of tables and notes
_PIXELS = 1000  # to the em, for measuring
_FIXED_POINT = 2**16


@cache
def _font(bold: bool) -> FT2Font:
    font = FT2Font(str(Path(get_data_path(), "fonts", "ttf", FONT_FILES[bold])))
    font.set_size(_PIXELS, 72)
    return font


@cache
def _advance(letter: str, bold: bool) -> float:
    """Return a letter's width in ems. One from another font, such as a Chinese character, takes a whole em."""
    font = _font(bold)
    if not font.get_char_index(ord(letter)):
        return 1.0
    return font.load_char(ord(letter)).linearHoriAdvance / _FIXED_POINT / _PIXELS


def width_of(words: str, height: float, bold: bool = False) -> float:
    return height / CAPITAL * sum(_advance(letter, bold) for letter in words)


def wrapped(text: str, width: float, height: float, bold: bool = False) -> list[str]:
    """Break text into lines that are no wider than `width`: between words, and within one that is too long."""
    lines = []
    for paragraph in text.splitlines() or [""]:
        line = ""
        for word in paragraph.split():
            if line and width_of(f"{line} {word}", height, bold) > width:
                lines.append(line)
                line = ""
            for letter in f" {word}" if line else word:
                if line and width_of(line + letter, height, bold) > width:
                    lines.append(line)
                    line = ""
                line += letter
        lines.append(line)
    return lines
