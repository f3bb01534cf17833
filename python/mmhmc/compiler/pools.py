"""The numbers that the generated C reads, so that neither data nor its size is in the code."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

# Numbers up to this size, in halves, are structure rather than data, and are written out.
LARGEST_LITERAL = 32


class Pool:
    """One array in C, which holds each distinct piece once."""

    def __init__(self, name: str, dtype: type) -> None:
        self.name, self.dtype = name, np.dtype(dtype)
        self.offsets: dict[bytes, int] = {}
        self.length = 0

    def add(self, values: Any) -> int:
        piece = np.asarray(values, self.dtype).tobytes()
        if piece not in self.offsets:
            self.offsets[piece] = self.length
            self.length += len(piece) // self.dtype.itemsize
        return self.offsets[piece]

    def code(self, value: float) -> str:
        return f"{self.name}[{self.add(value)}]"

    def contents(self) -> bytes:
        return b"".join(self.offsets)


class Pools:
    """In the order of struct pools in runtime.h."""

    def __init__(self) -> None:
        self.constants, self.data = Pool("constants", np.float64), Pool("data", np.float64)
        self.sizes, self.indices = Pool("sizes", np.int64), Pool("indices", np.int64)
        self.workspace = 0
        self._starts: dict[int, tuple[NDArray[Any], int]] = {}

    def real(self, value: float) -> str:
        if abs(value) <= LARGEST_LITERAL and (2 * value).is_integer():
            return f"({value!r})" if np.signbit(value) else repr(value)
        return self.constants.code(value)

    def integer(self, value: int) -> str:
        return str(value) if abs(value) <= LARGEST_LITERAL else self.sizes.code(value)

    def start_of(self, values: NDArray[np.float64]) -> int:
        """In `data`. An array that is asked for again is not read again."""
        if id(values) not in self._starts:
            self._starts[id(values)] = (values, self.data.add(values))
        return self._starts[id(values)][1]
