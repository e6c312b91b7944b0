"""The one place where bytes become text."""

import bz2
import codecs
import gzip
import io
import os
import zlib
from pathlib import Path

from .errors import InputError

FilePath = str | os.PathLike[str]
MAX_FILE_BYTES = 1 << 30


def read_text(path: FilePath, limit: int = MAX_FILE_BYTES) -> str:
    """A file's text with plain line ends, whatever its encoding and compression."""
    text = decode_bytes(read_bytes(path, limit), path)
    if "\0" in text:
        raise InputError("this is a binary file; save it as plain text", path)
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    # Editors and web pages leave these behind: stray byte-order marks, hard spaces, DOS's EOF.
    return text.replace("\ufeff", "").replace("\xa0", " ").rstrip("\x1a")


def read_bytes(path: FilePath, limit: int) -> bytes:
    try:
        with Path(path).open("rb") as file:
            magic = file.peek(4)
            stream: io.BufferedIOBase = file
            if magic.startswith(b"\x1f\x8b"):
                stream = gzip.GzipFile(fileobj=file)
            elif magic.startswith(b"BZh") and magic[3:4].isdigit():
                stream = bz2.BZ2File(file)
            data = bytearray()
            while chunk := stream.read(1 << 20):
                data += chunk
                if len(data) > limit:
                    raise InputError(f"the text is larger than the limit of {limit:,} bytes", path)
    except FileNotFoundError:
        raise InputError("no such file; check the path", path) from None
    except IsADirectoryError:
        raise InputError("this is a folder; name a file in it", path) from None
    except (EOFError, zlib.error):
        raise InputError("the compressed file is cut short or damaged", path) from None
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror or error}", path) from None
    return bytes(data)


def decode_bytes(data: bytes, path: FilePath) -> str:
    head = data[:200]
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif head.count(0) > len(head) // 3:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    else:
        try:
            return data.decode("utf-8-sig")
        except UnicodeDecodeError:
            return data.decode("cp1252", errors="replace")
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        raise InputError(f"this is binary, or {encoding} text that is cut short", path) from None


def plain_name(path: FilePath) -> Path:
    """The file's name without its folder and its compression suffix."""
    name = Path(Path(path).name)
    return name.with_suffix("") if name.suffix.lower() in (".gz", ".bz2") else name


def content_lines(text: str) -> list[tuple[int, str]]:
    """The numbered lines that hold something, without `#` comments and outer white space."""
    lines = (line.partition("#")[0].strip() for line in text.split("\n"))
    return [(number, line) for number, line in enumerate(lines, 1) if line]
