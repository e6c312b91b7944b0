"""The one place where bytes become text."""

import bz2
import codecs
import gzip
import io
import itertools
import os
import re
import zlib
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from .errors import InputError

FilePath = str | os.PathLike[str]
# Gets the beginning of a large file and all its text in blocks, and may refuse it.
SizeCheck = Callable[[str, Iterator[str]], None]
MAX_FILE_BYTES = 1 << 30
CHUNK_BYTES = 1 << 20
MAX_BLANK_BYTES = 1 << 25
ZIP_MAGIC = b"PK\x03\x04"
WINDOWS_LETTERS = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)
}
# A larger file is measured first and read afterwards.
MOST_UNMEASURED_BYTES = 1 << 24


def read_text(
    path: FilePath, limit: int = MAX_FILE_BYTES, check_size: SizeCheck | None = None
) -> str:
    """A file's text with plain line ends, whatever its encoding and compression."""
    return bytes_text(read_bytes(path, limit, check_size), path)


def bytes_text(data: bytes, path: FilePath) -> str:
    text = decode_bytes(data, path)
    if "\0" in text:
        raise InputError("this is a binary file; save it as plain text", path)
    return plain_text(text).rstrip("\x1a")


def plain_text(text: str) -> str:
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    # Editors and web pages leave these behind: stray byte-order marks and hard spaces.
    return text.replace("\ufeff", "").replace("\xa0", " ")


def read_bytes(path: FilePath, limit: int, check_size: SizeCheck | None) -> bytes:
    try:
        with Path(path).open("rb") as file:
            magic = file.peek(4)
            stream: io.BufferedIOBase = file
            if magic.startswith(b"\x1f\x8b"):
                stream = gzip.GzipFile(fileobj=file)
            elif magic.startswith(b"BZh") and magic[3:4].isdigit():
                stream = bz2.BZ2File(file)
            elif os.fstat(file.fileno()).st_size > limit:
                raise too_large(limit, path)
            kept: list[bytes] = []

            def chunks() -> Iterator[bytes]:
                total = blank = 0
                while chunk := stream.read(CHUNK_BYTES):
                    if (total := total + len(chunk)) > limit:
                        raise too_large(limit, path)
                    if (blank := blank + len(chunk) * is_nearly_blank(chunk)) > MAX_BLANK_BYTES:
                        cause = f"a file has at most {MAX_BLANK_BYTES:,} bytes of blank lines"
                        raise InputError(f"{cause}; remove them", path)
                    kept.append(chunk)
                    if total > MOST_UNMEASURED_BYTES and file.seekable():
                        kept.clear()
                    yield chunk

            measure(chunks(), check_size)
            if kept or not file.seekable():
                return b"".join(kept)
            size = stream.tell()
            stream.seek(0)
            return stream.read(size)
    except FileNotFoundError:
        raise InputError("no such file; check the path", path) from None
    except IsADirectoryError:
        raise InputError("this is a folder; name a file in it", path) from None
    except (EOFError, zlib.error):
        raise InputError("the compressed file is cut short or damaged", path) from None
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror or error}", path) from None


def is_nearly_blank(chunk: bytes) -> bool:
    """Its beginning settles it for most."""
    parts = chunk[:1000], chunk
    return all(100 * len(part.translate(None, b" \t\r\n\0")) < len(part) for part in parts)


def too_large(limit: int, path: FilePath) -> InputError:
    return InputError(f"the text is larger than the limit of {limit:,} bytes", path)


def measure(chunks: Iterator[bytes], check_size: SizeCheck | None) -> None:
    """Goes through all the chunks. A file of less than one is too small to need a check."""
    first = next(chunks, b"")
    if check_size and len(first) == CHUNK_BYTES and not first.startswith(ZIP_MAGIC):
        blocks = text_blocks(itertools.chain([first], chunks), wide_encoding(first) or "utf-8")
        head = next(blocks)
        check_size(head, itertools.chain([head], blocks))
    for _ in chunks:
        pass


def text_blocks(chunks: Iterable[bytes], encoding: str) -> Iterator[str]:
    """Without lines of comment, and cut between lines unless one is longer than a chunk."""
    rest = ""
    for text in itertools.chain(codecs.iterdecode(chunks, encoding, "replace"), ["\n"]):
        block, newline, rest = plain_text(rest + text).rpartition("\n")
        if not newline:
            block, rest = rest, "#" * rest.lstrip().startswith("#")
        commented = "#" in block or "//" in block
        yield re.sub(r"(?m)^[ \t]*+(#|//).*", "", block) if commented else block


def wide_encoding(data: bytes) -> str | None:
    head = data[:200]
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if head.count(0) > len(head) // 3:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return None


def decode_bytes(data: bytes, path: FilePath) -> str:
    if (encoding := wide_encoding(data)) is None:
        try:
            return data.decode("utf-8-sig")
        except UnicodeDecodeError:
            # Byte by byte, since an editor may have put one into a file of UTF-8.
            return data.decode("utf-8-sig", "surrogateescape").translate(WINDOWS_LETTERS)
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        raise InputError(f"this is binary, or {encoding} text that is cut short", path) from None


def plain_name(path: FilePath) -> Path:
    """The file's name without its folder and its compression suffix."""
    name = Path(Path(path).name)
    return name.with_suffix("") if name.suffix.lower() in (".gz", ".bz2") else name


def filled_lines(text: str) -> Iterator[tuple[int, str]]:
    """The numbered lines that are not blank. They are split off a piece at a time."""
    begin, number = 0, 1
    while begin < len(text):
        end = text.find("\n", begin + (1 << 16))
        piece = text[begin : end if end >= 0 else None]
        if not piece.isspace():
            yield from (line for line in enumerate(piece.split("\n"), number) if line[1].strip())
        begin, number = begin + len(piece) + 1, number + piece.count("\n") + 1


def content_lines(text: str) -> Iterator[tuple[int, str]]:
    """The numbered lines that hold something, without `#` comments and outer white space."""
    lines = ((number, line.partition("#")[0].strip()) for number, line in filled_lines(text))
    return (line for line in lines if line[1])
