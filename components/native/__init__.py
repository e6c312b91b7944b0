"""The bridge to numba: cached kernels, and structs that kernels share by pointer."""
