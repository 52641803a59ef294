"""Zip archives, which workbooks and checkpoints are. A small one can unpack to a thousand times its size."""

import io
import zipfile

from bargegym.errors import InputError
from bargegym.files.decoding import MAX_FILE_BYTES, MEGABYTE

MAX_GROWTH = 100  # a workbook unpacks to 5 to 30 times its size
ANY_GROWTH_BYTES = 5 * MEGABYTE


def open_archive(data: bytes, source: str) -> zipfile.ZipFile:
    """The archive, unless it unpacks to too much. The caller words the errors of a damaged one."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    unpacked = sum(part.file_size for part in archive.infolist())
    if unpacked > MAX_FILE_BYTES:
        raise InputError(f"{source} unpacks to more than the limit of {MAX_FILE_BYTES // MEGABYTE} MB")
    if unpacked > max(MAX_GROWTH * len(data), ANY_GROWTH_BYTES):
        raise InputError(f"{source} unpacks to more than the limit of {MAX_GROWTH} times its size")
    return archive
