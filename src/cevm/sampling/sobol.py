"""Scrambled Sobol points for the strata of a block, and the error from independent blocks.

All blocks share one random linear scramble of the sequence (Matoušek, 1998), and each stratum of
each block adds a random digital shift of its own. Given the linear scramble, every point is uniform
and the blocks are independent, so the spread between the blocks gives the standard error.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special, stats

from cevm.arrays import Array, Counts
from cevm.sampling.weights import LogMean

# The 52 bits of a float's fraction, below the sign and exponent of 1.0.
_BITS, _ONE = 52, np.float64(1).view(np.uint64)
#: With fewer blocks, their spread would be too noisy for an error bar.
LEAST_BLOCKS = 32


def seed_from(rng: np.random.Generator) -> int:
    """Given a generator, SciPy's designs would use its seed, which a journal cannot restore."""
    return int(rng.integers(2**63))


@dataclass(frozen=True, eq=False)
class SobolNet:
    """The binary digits of the first points of the sequence, with a row for each coordinate."""

    digits: NDArray[np.uint64]

    @classmethod
    def scrambled(cls, n_rows: int, size: int, rng: np.random.Generator) -> "SobolNet":
        engine = stats.qmc.Sobol(n_rows, rng=seed_from(rng))
        points = engine.random_base2(math.ceil(math.log2(size)))
        return cls(np.ascontiguousarray(points[:size].T * 2.0**_BITS).astype(np.uint64))

    def uniforms(self, counts: Counts, rng: np.random.Generator) -> Array:
        """For each stratum in turn, that many shifted points, strictly between 0 and 1."""
        shifts = rng.integers(2**_BITS, size=(len(self.digits), counts.size), dtype=np.uint64)
        bits, ends = np.empty((len(shifts), counts.sum()), np.uint64), np.cumsum(counts)
        for shift, count, end in zip((shifts | _ONE).T, counts, ends, strict=True):
            np.bitwise_xor(self.digits[:, :count], shift[:, None], out=bits[:, end - count : end])
        uniforms = bits.view(np.float64)
        uniforms -= 1 - 2.0 ** -(_BITS + 1)
        return uniforms


class Replicates(NamedTuple):
    """Sums over independent blocks, each of n draws whose terms total S: of 1, n², n·S and S²."""

    n_blocks: int
    sizes_squared: float
    log_products: float
    log_squares: float

    @classmethod
    def of(cls, block: LogMean) -> "Replicates":
        log_size = math.log(block.count)
        log_total = block.log_mean + log_size
        return cls(1, float(block.count) ** 2, log_total + log_size, 2 * log_total)

    def merged(self, other: "Replicates") -> "Replicates":
        logs = np.logaddexp(self[2:], other[2:]).tolist()
        return Replicates(self[0] + other[0], self[1] + other[1], *logs)

    def relative_error(self, mean: LogMean) -> float:
        """Widened by Student's t, so that the normal 95% interval holds its level."""
        products = math.exp(self.log_products - mean.log_mean)
        squares = math.exp(self.log_squares - 2 * mean.log_mean) - 2 * products + self.sizes_squared
        widening = special.stdtrit(self.n_blocks - 1, 0.975) / special.ndtri(0.975)
        variance = max(squares, 0) * self.n_blocks / (self.n_blocks - 1)
        return float(widening * math.sqrt(variance) / mean.count)
