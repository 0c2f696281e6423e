import pytest

from microsim.demography import tables
from microsim.support.errors import InputError


@pytest.mark.parametrize("content", ["year,births\n1996,\n", "year,births\n1996,n/a\n", "year;births\n1996;1\n", ""])
def test_a_damaged_table_is_refused_by_name(content, tmp_path, monkeypatch):
    (tmp_path / "damaged.csv").write_text(content)
    monkeypatch.setattr(tables, "DEMOGRAPHY_DIR", tmp_path)
    with pytest.raises(InputError, match=r"damaged\.csv"):
        tables.shipped_table("damaged")
