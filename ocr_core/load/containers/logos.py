"""Tell the logos and icons in a mail from its slips.

Phones send photos inline too, so a picture's place in the mail does not decide alone.
"""

import io

from PIL import Image

_FORMATS = ("PNG", "GIF", "JPEG", "WEBP", "BMP")
# Each is a width and a height in pixels.
_LARGEST_ICON = (240, 240)
_LARGEST_LOGO = (520, 520)
_LARGEST_BANNER = (2_400, 400)
_TALLEST_LOGO, _TALLEST_BANNER = 1.2, 0.4  # of the width; slips are taller


def is_logo(content: bytes, is_inline: bool) -> bool:
    try:
        with Image.open(io.BytesIO(content), formats=_FORMATS) as image:
            width, height = image.size
    except Exception:
        return False  # the reader will say what is wrong with it

    def fits(largest: tuple[int, int]) -> bool:
        return width <= largest[0] and height <= largest[1]

    is_badge = fits(_LARGEST_LOGO) and height <= _TALLEST_LOGO * width
    is_banner = fits(_LARGEST_BANNER) and height <= _TALLEST_BANNER * width
    return fits(_LARGEST_ICON) or (is_inline and (is_badge or is_banner))
