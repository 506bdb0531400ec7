"""Make a built book's pages quick to load.

The theme writes its scripts into its templates, so this edits the finished pages. It adds files and
changes none but the pages, and a page that is already light stays as it is.
"""

import re
import shutil
from concurrent.futures import ThreadPoolExecutor
from html import escape, unescape
from pathlib import Path
from urllib.parse import unquote

from latex2mathml.converter import convert
from PIL import Image, features

from seirlib.teaching.course.icons import LEAN_STYLES, THEME_STYLES, cut_icons

_MATHS = Path(__file__).with_name("static") / "seirlib-maths.js"
_OPENING = _MATHS.with_name("seirlib-opening.js")
_ALL_OF_MATHJAX = re.compile(r'<script [^>]*src="([^"]*)mathjax/tex-chtml\.js[^>]*></script>')
_OUR_SCRIPTS = (
    rf'<script src="\1{_OPENING.name}"></script>'
    rf'<script defer src="\1{_MATHS.name}" data-loader="\1mathjax/startup.js"></script>'
)
_INLINE_FORMULA = re.compile(r'(<span class="math[^"]*">)\\\(([^<]*)\\\)(?=</span>)')
_WEBP_SIDE = 16383  # the format's limit, in pixels
_IMAGE = re.compile(r'<img (?![^>]*\bloading=")[^>]*\bsrc="([^":]+\.png)"[^>]*>')

Images = dict[Path, tuple[int, int, bool]]  # what `_pack` says of each file


def _without(text: str, *files: str) -> str:
    """The page without the scripts and style sheets whose addresses end in these names."""
    address = rf'"(?:[^"]*/)?(?:{"|".join(map(re.escape, files))})(?:\?[^"]*)?"'
    return re.sub(
        rf"<script [^>]*src={address}></script>|<link [^>]*href={address}[^>]*>", "", text
    )


def _packs(image: Image.Image) -> bool:
    """Whether WebP can hold this image as it is."""
    plain = image.mode in ("RGB", "RGBA") and not getattr(image, "is_animated", False)
    return plain and max(image.size) <= _WEBP_SIDE and bool(features.check("webp"))


def _pack(file: Path) -> tuple[int, int, bool]:
    """An image's width and height, and whether it now has a copy in WebP."""
    with Image.open(file) as image:
        if packs := _packs(image):  # the same pixels, in about half the bytes
            image.save(f"{file}.webp", lossless=True, method=2, quality=25)
        return image.width, image.height, packs


def _file_at(address: str, page: Path) -> Path:
    return (page.parent / unquote(address)).resolve()


def _lazy_image(tag: str, address: str, page: Path, images: Images) -> str:
    """An image that loads when it is near, in a space kept for it so that nothing jumps."""
    if (file := _file_at(address, page)) not in images:
        return tag
    width, height, packed = images[file]
    if packed:
        tag = tag.replace(f'src="{address}"', f'src="{address}.webp"')
    sized = re.search(r' (width|height)="|style="[^"]*height', tag)
    size = "" if sized else f' width="{width}" height="{height}"'
    return tag.replace("<img", f'<img loading="lazy"{size}', 1)


def _stand_in(formula: re.Match[str]) -> str:
    """A formula as MathML, which the browser draws by itself until MathJax has come."""
    try:
        mathml = convert(unescape(formula[2]))
    except Exception:  # its errors have no common class, and MathJax may yet read this
        return formula[0]
    tex = escape(rf"\({unescape(formula[2])}\)")
    plain = "\\" not in mathml and "<mtext" not in mathml  # it does not escape the text in \text
    return (
        formula[1] + mathml.replace("<math", f'<math data-tex="{tex}"', 1) if plain else formula[0]
    )


def _with_stand_ins(text: str) -> str:
    """The page with MathML for the formulas of its opening, which ends at the first subheading."""
    start = text.find("<h1", max(text.find('<article class="bd-article"'), 0))
    end = text.find("<h2", start)
    if min(start, end) < 0:
        return text
    return text[:start] + _INLINE_FORMULA.sub(_stand_in, text[start:end]) + text[end:]


def _light_page(page: Path, lean_icons: bool, images: Images) -> str:
    text = page.read_text("utf-8")
    if lean_icons:  # the theme's styles draw the same icons from a font
        text = _without(text, "fontawesome.js")
        text = text.replace(f"_static/{THEME_STYLES}?", f"_static/{LEAN_STYLES}?")
    if page.name != "search.html" and "search_as_you_type = false" in text:
        text = _without(text, "searchtools.js", "language_data.js", "searchindex.js")
    if not re.search(r'class=\\?"[^"]*\bsd-', text):
        text = _without(text, "sphinx-design.min.css", "design-tabs.js")
    if _ALL_OF_MATHJAX.search(text):
        text = _with_stand_ins(_ALL_OF_MATHJAX.sub(_OUR_SCRIPTS, text))
    return _IMAGE.sub(lambda image: _lazy_image(image[0], image[1], page, images), text)


def lighten(html: Path) -> None:
    """Leave out of each page in the folder what it does not use, and put off what it can."""
    lean_icons = cut_icons(html)
    for script in (_MATHS, _OPENING):
        shutil.copyfile(script, html / "_static" / script.name)
    pages = [p for p in html.rglob("*.html") if "_static" not in p.relative_to(html).parts]
    shown = {_file_at(at, page) for page in pages for at in _IMAGE.findall(page.read_text("utf-8"))}
    files = [file for file in shown if file.is_file()]
    with ThreadPoolExecutor() as pool:  # Pillow lets go of the GIL
        images = dict(zip(files, pool.map(_pack, files), strict=True))
    for page in pages:
        page.write_text(_light_page(page, lean_icons, images), "utf-8")
