"""Read a text file in whatever encoding it was saved, and refuse binary files by name."""

import codecs
import gzip
import io
import re
import zlib
from pathlib import Path
from typing import IO

from dendrowave.support.files import PathLike

# Byte-order marks. UTF-32 is tested first, because its little-endian mark starts with UTF-16's.
_BYTE_ORDER_MARKS = (
    ("utf-32", (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)),
    ("utf-16", (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)),
)
_GZIP = b"\x1f\x8b"
_BINARY_FORMATS = {
    b"PK\x03\x04": "a zip archive or a spreadsheet workbook",
    b"\xd0\xcf\x11\xe0": "a spreadsheet workbook",
    _GZIP: "a gzip archive",
    b"\xfd7zXZ": "an xz archive",
    b"\x89HDF": "an HDF5 file",
    b"MATLAB": "a MATLAB file",
}
_CHUNK_SIZE = 2**20
_END_OF_FILE_MARKS = "\x1a\x00"
# The Windows-1252 character for each surrogate that stands for an invalid byte.
_CP1252 = {chr(0xDC00 + b): bytes([b]).decode("cp1252", "backslashreplace") for b in range(256)}


def read_bytes(path: PathLike, max_bytes: int) -> bytes:
    if not (file := Path(path)).is_file():
        raise FileNotFoundError(f"{path}: there is no such file")
    _check_size(path, file.stat().st_size, max_bytes)
    return file.read_bytes()


def read_text(path: PathLike, max_bytes: int, gunzip: bool = False) -> str:
    """Read a text file in any common encoding. With `gunzip`, it may also be gzipped."""
    raw = read_bytes(path, max_bytes)
    return _as_text(path, _gunzipped(path, raw, max_bytes) if gunzip else raw)


def read_open_file(name: str, file: IO[str] | IO[bytes], max_bytes: int) -> str:
    """Read the rest of a file that is open in text or binary mode. It may be gzipped."""
    raw = bytearray()
    try:
        while chunk := file.read(_CHUNK_SIZE):
            raw += chunk.encode("utf-8", "surrogateescape") if isinstance(chunk, str) else chunk
            _check_size(name, len(raw), max_bytes)
    except UnicodeError as error:
        raise ValueError(f"{name}: {error}; open the file in the mode 'rb'") from None
    if not raw:
        raise ValueError(f"{name}: it is empty, or has been read to its end already")
    return _as_text(name, _gunzipped(name, bytes(raw), max_bytes))


def _check_size(path: PathLike, size: int, max_bytes: int) -> None:
    if size > max_bytes:
        raise ValueError(f"{path}: the file is over the limit of {max_bytes / 1e6:g} MB")


def _as_text(path: PathLike, raw: bytes) -> str:
    """Decode a file's bytes, and turn every kind of line end into a newline."""
    for start, kind in _BINARY_FORMATS.items():
        if raw.startswith(start):
            raise ValueError(f"{path}: this is {kind}; unpack it or save it as plain text")
    try:
        text = _decode(raw).replace("\ufeff", "").rstrip(_END_OF_FILE_MARKS)
    except UnicodeDecodeError as error:
        raise ValueError(f"{path}: the {error.encoding} text is damaged or cut short") from None
    if "\x00" in text:
        raise ValueError(f"{path}: this is not a text file")
    # Replace Windows line ends first, which is much faster than the regular expression below.
    text = text.replace("\r\n", "\n")
    return re.sub("\r+\n|\r", "\n", text) if "\r" in text else text


def _gunzipped(path: PathLike, raw: bytes, max_bytes: int) -> bytes:
    """Unpack the bytes if they are gzipped, and otherwise return them unchanged."""
    if not raw.startswith(_GZIP):
        return raw
    try:
        with gzip.open(io.BytesIO(raw)) as packed:
            # Seeking measures the unpacked size without holding the contents in memory.
            if packed.seek(max_bytes + 1) > max_bytes:
                raise ValueError(f"{path}: it unpacks to over the limit of {max_bytes / 1e6:g} MB")
            packed.seek(0)
            return packed.read()
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise ValueError(f"{path}: the gzip archive is damaged or cut short") from None


def _decode(raw: bytes) -> str:
    """Decode UTF-32, UTF-16 or UTF-8. A byte that is invalid in UTF-8 is read as Windows-1252."""
    for encoding, marks in _BYTE_ORDER_MARKS:
        if raw.startswith(marks):
            return raw.decode(encoding)
    # In UTF-16 without a mark, every other byte of plain text is zero.
    head = raw[:400]
    for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > len(high_bytes) / 2:
            return raw.decode(encoding)
    text = raw.decode("utf-8", "surrogateescape")  # each invalid byte becomes a surrogate
    return text if text.isascii() else re.sub("[\udc80-\udcff]", lambda b: _CP1252[b[0]], text)
