"""From a user's file to text. Every reader starts here."""

import codecs
import os
import re
import warnings
from collections.abc import Iterable

from bargegym.errors import InputError
from bargegym.files.atomic import PathLike

MEGABYTE = 1_000_000
MAX_FILE_BYTES = 250 * MEGABYTE

_MARKS = (  # UTF-32's mark begins with UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "cp850", "mac_roman", "gbk")
_ADVICE = "save the file as UTF-8 or, for a list to import, give --encoding"


def read_bytes(path: PathLike, limit: int = MAX_FILE_BYTES) -> bytes:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not {path!r:.80}")
    try:
        with open(path, "rb") as file:
            # A pipe has no size, so the read is bounded too.
            data = None if os.fstat(file.fileno()).st_size > limit else file.read(limit + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {path}: {getattr(error, 'strerror', None) or error}") from None
    if data is None or len(data) > limit:
        raise InputError(f"{path} is larger than the limit of {limit // MEGABYTE} MB")
    return data


def read_text(path: PathLike, limit: int = MAX_FILE_BYTES) -> str:
    return decode(read_bytes(path, limit), str(path))


def decode(data: bytes, source: str, *, encoding: str | None = None, names: Iterable[str] = ()) -> str:
    """The text, with plain line ends. `names` that it should contain can tell its code page."""
    try:
        b" ".decode(encoding or "utf-8", "ignore")
    except (LookupError, TypeError, ValueError):
        raise InputError(f"unknown encoding {encoding!r}; examples are utf-8, cp1252 and cp1250") from None
    encoding = _unicode_encoding(data) or encoding or _code_page(data, source, names)
    try:
        text = data.decode(encoding)
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(f"{source}: line {line} is not {encoding} text; {_ADVICE}") from None
    if "\0" in text:
        raise InputError(f"{source} is not a text file")
    # DOS programs end a file with Ctrl-Z.
    text = text.lstrip("\N{BYTE ORDER MARK}").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    text = text.replace("\N{NO-BREAK SPACE}", " ")
    if not text.strip():
        raise InputError(f"{source} is empty")
    return text


def _unicode_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:400]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 8 > 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        data.decode()
    except UnicodeDecodeError:
        return None
    return "utf-8"


def _code_page(data: bytes, source: str, names: Iterable[str]) -> str:
    """Nothing in a file says which code page it is in, so a guess is announced."""
    if b"\0" in data:
        raise InputError(f"{source} is not a text file")
    telling = [name.casefold() for name in names if not name.isascii()]
    lines = list(dict.fromkeys(line for line in data[: 5 * MEGABYTE].splitlines() if not line.isascii()))
    sample = b"\n".join(lines[:2000])
    found = {
        page: sum(map(sample.decode(page, "replace").casefold().__contains__, telling))
        for page in _CODE_PAGES
    }
    page = max(found, key=found.__getitem__)
    if found[page]:
        return page
    as_unicode = sample.decode(errors="replace")
    damaged = as_unicode.count("\N{REPLACEMENT CHARACTER}")
    if sum(not character.isascii() for character in as_unicode) >= 2 * damaged > 0:
        return "utf-8"  # with a stray byte, which decoding will point at
    # Western languages have an accent here and there; other scripts have whole words of such bytes.
    foreign = re.search(rb"[\x80-\xff]{4}", sample)
    word = foreign or re.search(rb"\w{0,20}[\x80-\xff][\w\x80-\xff]{0,20}", sample or data)
    example = word[0].decode(page, "replace") if word else ""
    if foreign:
        line = data.count(b"\n", 0, data.find(foreign[0])) + 1
        raise InputError(f"{source}: line {line} is neither UTF-8 nor Windows-1252 ({example!r}); {_ADVICE}")
    guess = f"{source} is not UTF-8 and is read as Windows-1252, which gives {example!r}"
    warnings.warn(f"{guess}; if that is wrong, {_ADVICE}", stacklevel=2)
    return page
