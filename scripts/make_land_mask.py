"""Derive the packed 0.1 degree land mask from global-land-mask's 30 arc-second one (Todd Karin, MIT).

That package needs 0.9 GB to load, so it is no dependency. In a scratch environment:

    pip install numpy global-land-mask && python scripts/make_land_mask.py
"""

from importlib.util import find_spec
from pathlib import Path
from zipfile import ZipFile

import numpy as np

TARGET = Path(__file__).parent.parent / "shared" / "withstand" / "geo" / "land_mask.npz"
FINE_PER_CELL = 12


def main() -> None:
    package = find_spec("global_land_mask")
    if package is None or package.origin is None:
        raise SystemExit("Install global-land-mask first.")
    source = Path(package.origin).with_name("globe_combined_mask_compressed.npz")
    rows = []
    with ZipFile(source) as archive, archive.open("mask.npy") as file:
        np.lib.format.read_magic(file)
        (height, width), by_column, _ = np.lib.format.read_array_header_1_0(file)
        if by_column or (height, width) != (21_600, 43_200):
            raise SystemExit("The source mask is not laid out as expected.")
        for _ in range(height // FINE_PER_CELL):  # a band at a time; the source runs south, and marks the sea
            sea = np.frombuffer(file.read(FINE_PER_CELL * width), np.uint8).reshape(FINE_PER_CELL, -1, FINE_PER_CELL)
            rows.append(sea.mean(axis=(0, 2)) <= 0.5)
    np.savez_compressed(TARGET, land=np.packbits(np.array(rows[::-1]), axis=1))
    print(f"{TARGET.name}: {TARGET.stat().st_size:,} bytes")


if __name__ == "__main__":
    main()
