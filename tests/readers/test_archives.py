import bz2
import gzip
import lzma

import pytest

from tests.readers.samples import tarred, zipped
from withstand.errors import InputError, LimitError
from withstand.readers.archives import single_file, unpack


def test_nested_archives_give_their_files_without_clutter():
    inner = gzip.compress(tarred({"./a.txt": b"a", "./._a.txt": b"junk", "b.txt": bz2.compress(b"b")}))
    data = zipped(
        {"in/x.tgz": inner, "in/": b"", "__MACOSX/in/x": b"junk", ".DS_Store": b"junk", "z": lzma.compress(b"c")}
    )
    assert [file.data for file in unpack(data, "upload")] == [b"a", b"b", b"c"]


def test_one_file_is_taken_from_beside_its_notes_but_not_from_among_others():
    assert single_file(zipped({"README.txt": b"words", "wind.csv": b"1"}), "upload").name == "wind.csv"
    with pytest.raises(InputError, match="Holds 2 files"):
        single_file(zipped({"a.csv": b"1", "b.csv": b"2"}), "upload")


@pytest.mark.parametrize(
    "pack",
    [gzip.compress, bz2.compress, lzma.compress, lambda data: zipped({"a": data}),
     lambda data: gzip.compress(tarred({"a": data})),
     lambda data: zipped({str(i): gzip.compress(data[: len(data) // 8]) for i in range(8)})],
)  # fmt: skip
def test_the_limit_counts_everything_unpacked(pack):
    assert sum(len(file.data) for file in unpack(pack(b"x" * 800_000), "upload", most_bytes=2**20)) == 800_000
    with pytest.raises(LimitError, match="1 MB"):
        list(unpack(pack(b"x" * 1_200_000), "upload", most_bytes=2**20))


def test_limits_on_depth_and_count():
    data = b"x"
    for _ in range(5):
        data = gzip.compress(data)
    with pytest.raises(LimitError, match="nested"):
        list(unpack(data, "upload"))
    with pytest.raises(LimitError, match="files"):
        list(unpack(zipped({str(i): b"" for i in range(10_001)}), "upload"))


@pytest.mark.parametrize(
    "data",
    [gzip.compress(b"abc" * 99)[:-9], zipped({"a": b"abc"})[:-30], tarred({"a": b"abc", "b": b"abc"})[:1100]],
    ids=["gzip", "zip", "tar"],
)
def test_a_cut_archive_is_an_error_and_not_fewer_files(data):
    with pytest.raises(InputError, match="cut short"):
        list(unpack(data, "upload"))
