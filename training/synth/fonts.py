"""Typefaces as glyph bitmaps: the system's fonts, and our own 5x7 dot font."""

import re
from collections import defaultdict
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Protocol

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from ocr_core.arrays import Grey
from training.synth.chance import Chance

FONT_FOLDER = Path("/usr/share/fonts")
# Never trained on: calibration and measurements draw from these.
LEFT_OUT = re.compile(
    r"cabin|clear-sans|caladea|/hack/|mononoki|clR7x10|clR6x8|/7x14B?\."
    r"|karla|quattrocento|sora|charis|tuffy|manrope|prociono",
    re.I,
)
_UNUSABLE = re.compile(
    r"symbol|D050000L|math|_upper|_csur|_sample|OCRB[XLEF]|hairline|thin|SC-|bebas|LineHeight"
    r"|Titling|ADFStyle|Biolinum_K|Libertine_I\.|Initials|AllSC|DSEG",
    re.I,
)
# Grotesques and engineers' lettering, which is what plates are set in.
_PLAIN = re.compile(
    r"NimbusSans|LiberationSans|FreeSans|OSP-DIN|osifont|routed|Roboto(?!Slab)|RG2014|NationalPark"
    r"|URWGothic|OpenSans|Play|Inter|DejaVuSans|Switzera|Universalis|Gillius|NanumSq|Dosis|OCRB"
    r"|PT[SN]|Loma|ClearSans|Cabin|Karla|Sora|Manrope|Tuffy"
)
_ONE_FAMILY = re.compile(r"cmun|RG2014|GenB|Beteckna|Nanum|Averia|OpenDys|[A-Z][a-z]+ADF|[Bb]reip")
_BITMAP_NAME = re.compile(r"(\d+x\d+B?|cl[RB]\d+x\d+|ter-u\d+[nb]_unicode)\.pcf\.gz")
_NO_SUCH_CHARACTER = "\uf7f3"


@dataclass(frozen=True, eq=False)
class Glyph:
    bitmap: Grey
    left: int
    top: int  # from the baseline; negative is above it
    advance: float


class Face(Protocol):
    @property
    def capital_height(self) -> int: ...

    def glyph(self, character: str) -> Glyph | None: ...


class FontFace:
    """A font at one pixel size; `crisp` draws it without grey, as a print head does."""

    def __init__(self, path: Path | None, size: int, crisp: bool) -> None:
        font = (
            ImageFont.truetype(path, size, layout_engine=ImageFont.Layout.BASIC)
            if path
            else ImageFont.load_default(size)
        )
        assert isinstance(font, ImageFont.FreeTypeFont)
        self._font, self._mode = font, "1" if crisp else "L"
        self._glyphs: dict[str, Glyph | None] = {}
        self._missing = self._draw(_NO_SUCH_CHARACTER).bitmap
        capital = self._draw("H")
        inked = np.flatnonzero(capital.bitmap.max(axis=1) > 100)
        self.capital_height = int(inked[-1] - inked[0] + 1) if inked.size else 0
        self._drop = capital.top + int(inked[-1]) + 1 if inked.size else 0

    def _draw(self, character: str) -> Glyph:
        box = self._font.getbbox(character, self._mode, anchor="ls")
        left, top, right, bottom = (int(side) for side in box)
        canvas = Image.new("L", (max(right - left, 1), max(bottom - top, 1)))
        pen = ImageDraw.Draw(canvas)
        pen.fontmode = self._mode
        pen.text((-left, -top), character, 255, self._font, anchor="ls")
        return Glyph(np.asarray(canvas), left, top, self._font.getlength(character, self._mode))

    def glyph(self, character: str) -> Glyph | None:
        if character not in self._glyphs:
            drawn = self._draw(character)
            absent = not drawn.bitmap.any() or np.array_equal(drawn.bitmap, self._missing)
            self._glyphs[character] = (
                None
                if absent and character != " "
                else Glyph(drawn.bitmap, drawn.left, drawn.top - self._drop, drawn.advance)
            )
        return self._glyphs[character]


class DotFace:
    """A 5x7 font that takes one of several shapes for each character."""

    capital_height = 7

    def __init__(self, chance: Chance) -> None:
        self._glyphs = {key: chance.choice(shapes) for key, shapes in _dot_shapes().items()}

    def glyph(self, character: str) -> Glyph | None:
        return self._glyphs.get(character)


@cache
def _dot_shapes() -> dict[str, list[Glyph]]:
    """Each line of the file is a character, then its shapes: a hexadecimal byte for each row."""
    shapes = {" ": [Glyph(np.zeros((1, 1), np.uint8), 0, -1, 6)]}
    for line in Path(__file__).with_name("dots5x7.txt").read_text("utf-8").splitlines():
        character, *codes = line.split()
        rows = (np.frombuffer(bytes.fromhex(code), np.uint8)[:, None] for code in codes)
        shapes[character] = [Glyph(np.unpackbits(r, axis=1)[:, 3:] * 255, 0, -7, 6) for r in rows]
    return shapes


@cache
def font_face(path: Path | None, size: int, crisp: bool) -> FontFace:
    """Load a font. With no path, it is Pillow's own, which every machine has."""
    return FontFace(path, size, crisp)


def _pixel_face(path: Path) -> FontFace | None:
    """The font at the size where it lies exactly on the pixel grid, if it has one."""
    for size in range(7, 33):
        try:
            smooth = FontFace(path, size, crisp=False)
        except OSError:
            continue
        glyphs = [smooth.glyph(character) for character in "8a/"]
        if all(glyph and np.isin(glyph.bitmap, (0, 255)).all() for glyph in glyphs):
            return font_face(path, size, True) if smooth.capital_height >= 6 else None
    return None


@dataclass(frozen=True)
class FontCatalogue:
    """Fonts by family, so that a family of forty weights is not drawn forty times as often."""

    outlines: list[list[Path | None]]
    monospaced: list[list[Path | None]]
    pixels: list[list[FontFace]]
    plain: list[list[Path | None]]


BUILT_IN = FontCatalogue([[None]], [[None]], [], [[None]])  # the same on every machine


@cache
def catalogue(left_out: bool = False) -> FontCatalogue:
    outlines: dict[str, list[Path | None]] = defaultdict(list)
    monospaced: dict[str, list[Path | None]] = defaultdict(list)
    pixels: dict[str, list[FontFace]] = defaultdict(list)
    plain: dict[str, list[Path | None]] = defaultdict(list)
    for path in sorted(FONT_FOLDER.rglob("*")):
        if _UNUSABLE.search(str(path)) or bool(LEFT_OUT.search(str(path))) != left_out:
            continue
        if _BITMAP_NAME.fullmatch(path.name) or path.parent.name == "pc":
            if face := _pixel_face(path):
                kin = path.parent.name == "pc" or path.name.startswith("ter-")
                pixels[f"{path.name[:2]}{face.capital_height}" if kin else path.name].append(face)
        elif path.suffix in (".ttf", ".otf", ".ttc"):
            try:
                face = font_face(path, 40, False)
            except OSError:
                continue
            narrow, wide = face.glyph("i"), face.glyph("W")
            if narrow and wide and face.glyph("8") and face.capital_height:
                known = _ONE_FAMILY.match(path.name)
                family = known[0] if known else re.split(r"[-_.]|Bold|Italic|Obliq", path.name)[0]
                slanted = re.search(r"italic|oblique|It\.", path.name, re.I)
                group = monospaced if narrow.advance == wide.advance else outlines
                group[family] += [path] * (1 if slanted else 5)
                if _PLAIN.match(path.name):
                    plain[family] += [path] * (1 if slanted else 12)
    return FontCatalogue(
        list(outlines.values()) or BUILT_IN.outlines,
        list(monospaced.values()) or BUILT_IN.monospaced,
        list(pixels.values()),
        list(plain.values()) or BUILT_IN.plain,
    )
