"""Zip archives, such as workbooks and models. A small one can unpack to a thousand times its size."""

import io
import zipfile

from bargegym.errors import InputError
from bargegym.files.decoding import MAX_FILE_BYTES, MEGABYTE

MAX_GROWTH = 100  # a workbook unpacks to 5 to 30 times its size
ANY_GROWTH_BYTES = 5 * MEGABYTE
_BOUNDED_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)  # Python unpacks the others without a limit


def open_archive(data: bytes, source: str) -> zipfile.ZipFile:
    """The archive, unless it unpacks to too much. The caller words the errors of a damaged one."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    unpacked = sum(part.file_size for part in archive.infolist())
    if unpacked > MAX_FILE_BYTES:
        raise InputError(f"{source} unpacks to more than the limit of {MAX_FILE_BYTES // MEGABYTE} MB")
    if unpacked > max(MAX_GROWTH * len(data), ANY_GROWTH_BYTES):
        raise InputError(f"{source} unpacks to more than the limit of {MAX_GROWTH} times its size")
    if any(part.compress_type not in _BOUNDED_METHODS for part in archive.infolist()):
        raise InputError(f"{source} is packed in an unusual way; zip it again with the method Deflate")
    return archive


def read_part(archive: zipfile.ZipFile, name: str) -> bytes:
    """Unlike `archive.read`, it unpacks no more than the part's stated size, which is what was checked."""
    with archive.open(name) as part:
        return part.read(archive.getinfo(name).file_size)
