"""What it means for two platforms' files to agree."""

from pathlib import Path

import h5py
import numpy as np
from matplotlib.image import imread

# C libraries round exp, log and pow differently in the last bit. This allows that to grow half a million times, and is
# still a millionth of the solver's usual tolerance.
LIBRARY_ROUNDING = 1e-10


def same_results(one: Path, other: Path, bound: float = 0) -> None:
    """Every array to the bit, or within a share of its largest value, and the file's attributes but the device."""
    with h5py.File(one) as first, h5py.File(other) as second:
        assert len(first) > 0 and list(first) == list(second) and list(first.attrs) == list(second.attrs), other
        for name in first:
            ours, theirs = np.asarray(first[name]), np.asarray(second[name])
            if ours.dtype.kind == "f":
                # Processors differ in the sign of the NaN that they make.
                ours, theirs = (np.where(np.isnan(array), np.nan, array) for array in (ours, theirs))
                allowed = bound * abs(ours[np.isfinite(ours)]).max(initial=0)
                np.testing.assert_allclose(theirs, ours, rtol=0, atol=allowed, err_msg=f"{other}: {name}")
                assert bound > 0 or ours.tobytes() == theirs.tobytes(), f"{other}: {name} differs in its bits"
            else:
                assert np.array_equal(ours, theirs), f"{other}: {name} differs"
        for name in set(first.attrs) - {"device"}:
            assert np.array_equal(first.attrs[name], second.attrs[name]), f"{other}: the attribute {name} differs"


def same_bytes(one: Path, other: Path) -> None:
    assert one.read_bytes() == other.read_bytes(), f"{other} differs from {one}"


def same_picture(one: Path, other: Path) -> None:
    """Each system draws the edges of letters in its own way, so this compares squares about a letter high."""
    first, second = _squares(one), _squares(other)
    assert first.shape == second.shape, other
    difference = abs(first - second).max()
    assert difference < 0.05, f"{other}: a square differs by {difference:.3f} of the range from black to white"


def _squares(path: Path, side: int = 20) -> "np.ndarray[tuple[int, ...], np.dtype[np.float32]]":
    image = imread(path)[..., :3]
    rows, columns = image.shape[0] // side, image.shape[1] // side
    return np.asarray(image[:rows * side, :columns * side].reshape(rows, side, columns, side, 3).mean(axis=(1, 3)))
