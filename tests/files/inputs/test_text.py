import pytest
from pydantic import ValidationError

from microsim.files.reader.options import ReadOptions
from microsim.files.reader.text import MAX_TEXT_BYTES, read_text
from microsim.support.errors import InputError


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "gb18030"])
def test_encodings_and_line_ends(save, encoding):
    assert read_text(save('name = "延迟退休"\r\na = 1\r'.encode(encoding))) == 'name = "延迟退休"\na = 1\n'


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"a\n\xe9 ", "line 2: the text is not UTF-8"), (b"abcdefghij" * 9 + b"\0", "zero byte")],
)
def test_what_is_not_text(save, content, cause):
    with pytest.raises(InputError, match=cause):
        read_text(save(content))


def test_missing_large_and_folder(tmp_path, save):
    for path, cause in [
        (tmp_path / "none", "no such file"),
        (tmp_path, "folder"),
        (save(b"#" * (MAX_TEXT_BYTES + 1)), "limit is 1 MB"),
    ]:
        with pytest.raises(InputError, match=cause):
            read_text(path)


@pytest.mark.parametrize("options", [{"encoding": "hex"}, {"encoding": "klingon"}, {"decimals": "point"}])
def test_bad_options(options):
    with pytest.raises(ValidationError):
        ReadOptions(**options)
