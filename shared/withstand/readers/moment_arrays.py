"""Another path to `withstand.readers.moments.arrays`, which programs import."""

from withstand.readers.moments.arrays import array_table, is_mat, is_npy, mat_arrays, npy_array

__all__ = ["array_table", "is_mat", "is_npy", "mat_arrays", "npy_array"]
