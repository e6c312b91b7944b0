"""Finds fonts for names in any script."""

import contextlib
import warnings
from collections.abc import Iterator

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text


@contextlib.contextmanager
def no_glyph_warnings() -> Iterator[None]:
    """matplotlib gives one for each character that its fonts lack."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", r"Glyph \d+ .*missing|Matplotlib currently does not")
        yield


def lacking_in(font_file: str, characters: set[str]) -> set[str]:
    try:
        font = FT2Font(font_file)
    except (OSError, RuntimeError):
        return characters
    return {c for c in characters if not (font.scalable and font.get_char_index(ord(c)))}


def add_fallback_fonts(figure: Figure) -> str:
    """Gives its texts the installed fonts that they need. Returns the characters that none has."""
    texts = figure.findobj(Text)
    lacking = {c for text in texts for c in text.get_text() if c.isprintable()}
    lacking = lacking_in(font_manager.findfont(font_manager.FontProperties()), lacking)
    families = []
    for font in sorted(font_manager.fontManager.ttflist, key=lambda font: font.name):
        # Last Resort has a box for every character.
        usable = font.style == "normal" and font.weight in (400, 500) and "Resort" not in font.name
        if lacking and usable and (left := lacking_in(font.fname, lacking)) != lacking:
            lacking = left
            families.append(font.name)
    for text in texts if families else ():
        text.set_fontfamily([*text.get_fontfamily(), *families])
    return "".join(sorted(lacking))
