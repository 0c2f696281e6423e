"""Rebuild the tables in data/papers/ that the papers' scenarios read: python calibration/build_paper_members.py

Run it after a change to a paper's model or inputs, the demographic data or the official series.
"""

from microsim.analysis.papers.member_tables import shipped_tables
from microsim.files.writing.tables import write_table
from microsim.support.paths import DATA_DIR

if __name__ == "__main__":
    for name, table in shipped_tables().items():
        path = DATA_DIR / "papers" / name
        if path.suffix == ".parquet":
            table.to_parquet(path, index=False, compression="zstd", use_dictionary=["year", "age"])
        else:
            write_table(table, path)
        print(f"{name}: {path.stat().st_size:,} bytes")
