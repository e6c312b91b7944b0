"""Writes a package's files, over an earlier export's only where nobody has changed those."""

import hashlib
import json
from pathlib import Path

from ...files.atomic import write_bytes, write_text
from ...files.errors import InputError, short_list


def content_digest(content: bytes) -> str:
    """Git may have changed the ends of lines."""
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()[:16]


def present_digest(file: Path) -> str | None:
    try:
        return content_digest(file.read_bytes())
    except (FileNotFoundError, NotADirectoryError):
        return None
    except OSError as error:
        raise InputError(f"cannot write it: {error.strerror}", file) from None


def earlier_digests(folder: Path, listing: str) -> dict[str, str]:
    try:
        listed = dict(json.loads((folder / listing).read_bytes()))
        inside = folder.resolve()
        return {k: v for k, v in listed.items() if (folder / k).resolve().is_relative_to(inside)}
    except (OSError, TypeError, ValueError):
        return {}


def write_folder(folder: Path, files: dict[str, bytes], listing: str) -> None:
    """`listing` is the file that remembers what was written. Other files in the folder stay."""
    if folder.exists() and not folder.is_dir():
        raise InputError("this is a file, and a package is a folder", folder)
    earlier = earlier_digests(folder, listing)
    digests = {name: content_digest(content) for name, content in files.items()}
    present = {name: present_digest(folder / name) for name in {*files, *earlier}}
    if own := [n for n in files if present[n] not in (None, digests[n], earlier.get(n))]:
        cause = f"no export wrote {short_list(own)} as it is now, and it would be overwritten"
        raise InputError(f"{cause}; move it away, or name another folder", folder)
    for name in files:
        if present[name] != digests[name]:
            write_bytes(folder / name, files[name])
    for name in earlier.keys() - files.keys():
        if present[name] == earlier[name]:
            (folder / name).unlink()
    write_text(folder / listing, json.dumps(digests, indent=0, sort_keys=True) + "\n")
