import bz2
import gzip

import pytest

from heursmith import InputError
from heursmith.files.atomic import write_text
from heursmith.files.text import read_text

TEXT = "# café\nline two\n"


@pytest.mark.parametrize(
    "content",
    [
        *(
            TEXT.encode(e)
            for e in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")
        ),
        TEXT.replace("\n", "\r\n").encode(),
        TEXT.replace("\n", "\r").encode(),
        gzip.compress(TEXT.encode(), mtime=0),
        bz2.compress(TEXT.encode("utf-16")),
    ],
)
def test_every_way_of_saving_reads_the_same(write, content):
    assert read_text(write(content)) == TEXT


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (gzip.compress(b"x" * 99, mtime=0)[:-9], "cut short"),
        (bz2.compress(b"x" * 99)[:-9], "cut short"),
        (TEXT.encode("utf-16")[:-1], "cut short"),
        (b"PK\x03\x04 and more than a few letters \x00", "binary"),
        (gzip.compress(b"x" * 2000, mtime=0), "limit of 1,000 bytes"),
    ],
)
def test_unreadable_files_are_named_with_the_cause(write, content, cause):
    with pytest.raises(InputError, match=f"input.txt: .*{cause}"):
        read_text(write(content), limit=1000)


def test_missing_files_and_folders(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read_text(tmp_path / "absent")
    with pytest.raises(InputError, match="is a folder"):
        read_text(tmp_path)


def test_a_failed_write_leaves_the_old_file_and_no_draft(write, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    path = write("old")
    monkeypatch.setattr("os.fsync", full_disk)
    with pytest.raises(InputError, match="No space left"):
        write_text(path, "new")
    assert [file.read_text() for file in path.parent.iterdir()] == ["old"]


def test_messages_spell_out_terminal_codes():
    assert str(InputError("\x1b[2Jbad", "f", 3)) == "f:3: \\x1b[2Jbad"
