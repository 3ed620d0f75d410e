"""Split the draws that reached a level into the regions that need a component each."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from cevm.arrays import Array
from cevm.auto.member import Evidence, Member
from cevm.auto.mixture import log_mixture
from cevm.auto.pilot import Elite
from cevm.auto.proposals.fitted_twists import region_weights, twist_members
from cevm.auto.shrinkage import shrunk_means
from cevm.auto.transforms import Transform
from cevm.sampling.weights import effective_size

_MOST_DIRECTIONS, MOST_REGIONS = 32, 64
_NEW_SEEDS, _MOST_ADOPTIONS = 10, 4
_EM_STEPS = 3
# A region is dropped if that raises the second moment by less than this factor.
_TOLERANCE = 1.03
_LEAST_MASS = 1e-9


class _Fit(NamedTuple):
    """A row for each region. `log_ratios` is its log density ratio at each draw."""

    means: Array
    masses: Array
    memberships: Array
    log_ratios: Array


def _leading(points: Array, rng: np.random.Generator) -> Array:
    """The coordinates along the leading singular vectors, by subspace iteration."""
    if len(points) <= _MOST_DIRECTIONS:
        return points
    basis = rng.standard_normal((len(points), _MOST_DIRECTIONS))
    for _ in range(3):
        basis = np.linalg.qr(points @ (points.T @ basis))[0]
    projected = basis.T @ points
    energies, axes = np.linalg.eigh(projected @ projected.T)
    # The weakest of these directions measures the noise that all of them carry.
    signal = 1 - max(energies[0], 0) / np.maximum(energies, max(energies[0], 1e-300))
    return (axes * signal).T @ projected


def _split(
    points: Array, capped_weights: Array, seeds: Any, count: int, rng: np.random.Generator
) -> Array:
    """Memberships by direction, around the given seeds and `count` more, drawn as in k-means++."""
    directions = _leading(points * capped_weights, rng)
    directions = directions / np.maximum(np.linalg.norm(directions, axis=0), 1e-300)
    cosines = [directions[:, seed] @ directions for seed in np.unique(seeds)]
    nearest = np.max(cosines, axis=0)
    for chance in rng.random(max(count, 0)):
        totals = np.cumsum(capped_weights * (1 - np.minimum(nearest, 1)) ** 3)
        if not totals[-1] > 1e-9:
            break
        cosines.append(directions[:, np.searchsorted(totals, chance * totals[-1])] @ directions)
        nearest = np.maximum(nearest, cosines[-1])
    return (np.argmax(cosines, axis=0) == np.arange(len(cosines))[:, None]).astype(float)


def _first_regions(elite: Elite, centres: Array, rng: np.random.Generator) -> Array:
    """Too many regions, seeded first at the known `centres`: a row of memberships for each."""
    points, capped_weights = elite.offsets, elite.capped_weights
    lengths = np.maximum(np.linalg.norm(points, axis=0), 1e-300)
    known = (elite.latent.offsets(centres).T @ points * capped_weights / lengths).argmax(axis=1)
    seeds = [*known, elite.weights.argmax()]
    return _split(points, capped_weights, seeds, min(_NEW_SEEDS, MOST_REGIONS - len(seeds)), rng)


def _em(
    transform: Transform, columns: Array, weights: Array, memberships: Array, steps: int
) -> _Fit:
    for _ in range(steps):
        parts = memberships * weights
        masses = parts.sum(axis=1)
        kept = masses > _LEAST_MASS
        parts, masses = region_weights(parts[kept], weights), masses[kept]
        sizes = effective_size(parts)
        means, freedom = shrunk_means(transform, parts @ columns.T, sizes)
        tilts = transform.tilts(means)
        # A component fits its own draws too well, by Akaike's term.
        log_ratios = tilts @ columns - (transform.cumulants(tilts) + freedom / sizes)[:, None]
        memberships = log_ratios + np.log(masses)[:, None]
        memberships = np.exp(np.maximum(memberships - memberships.max(axis=0), -200))
        memberships /= memberships.sum(axis=0)
    return _Fit(means, masses, memberships, log_ratios)


def _merged(memberships: Array, log_ratios: Array, weights: Array) -> Array:
    """Hand each region that the second moment does not need over to its nearest one."""
    top = log_ratios.max(axis=0)
    ratios, costs = np.exp(np.maximum(log_ratios - top, -200)), np.log(weights) - top
    costs = np.exp(costs - costs.max())
    overlaps, masses = (
        (memberships * weights) @ (ratios / ratios.sum(axis=0)).T,
        memberships @ weights,
    )
    np.fill_diagonal(overlaps, -np.inf)
    shares, alive = 0.9 * masses + 0.1 / masses.size, np.ones(masses.size, bool)
    density = shares @ ratios
    for index in np.argsort(masses)[:-1]:
        heir = int(np.where(alive, overlaps[index], -np.inf).argmax())
        without = (
            np.maximum(density - shares[index] * ratios[index], 0) + shares[index] * ratios[heir]
        )
        if costs @ (1 / without) < _TOLERANCE * (costs @ (1 / density)):
            density, alive[index] = without, False
            memberships[heir] += memberships[index]
            shares[heir] += shares[index]
    return memberships[alive]


def _adopted(elite: Elite, fit: _Fit, rng: np.random.Generator) -> Array | None:
    """Memberships with new regions for the draws that no region explains, if there are any."""
    cover = log_mixture(0.9 * fit.masses + 0.1 / fit.masses.size, fit.log_ratios)
    usual = float(elite.weights @ cover)
    orphans = np.flatnonzero((elite.capped_weights > 0.5) & (cover < usual - max(usual / 2, 5)))
    room = min(_NEW_SEEDS, MOST_REGIONS - fit.masses.size)
    if not orphans.size or room < 1:
        return None
    own = _split(elite.offsets[:, orphans], np.ones(orphans.size), [0], room - 1, rng)
    memberships = np.vstack([fit.memberships, np.zeros((len(own), cover.size))])
    memberships[:, orphans] = np.vstack([np.zeros((fit.masses.size, orphans.size)), own])
    return memberships


def _fit_regions(
    transform: Transform, elite: Elite, memberships: Array, rng: np.random.Generator
) -> tuple[Array, Array]:
    """Each region's means, and its share of each draw's weight."""
    columns, weights = elite.columns[transform], elite.weights
    fit = _em(transform, columns, weights, memberships, _EM_STEPS)
    for _ in range(_MOST_ADOPTIONS):
        if (adopted := _adopted(elite, fit, rng)) is None:
            break
        fit = _em(transform, columns, weights, adopted, 1)
    fit = _em(transform, columns, weights, _merged(fit.memberships, fit.log_ratios, weights), 2)
    parts = fit.memberships * weights
    kept = parts.sum(axis=1) > _LEAST_MASS
    return fit.means[kept], parts[kept]


def regions(evidence: Evidence, transforms: Sequence[Transform]) -> Iterator[Member]:
    elite, rng = evidence.elite, evidence.rng
    memberships = _first_regions(elite, evidence.centres[:, : MOST_REGIONS - 1], rng)
    for transform in transforms:
        means, parts = _fit_regions(transform, elite, memberships, rng)
        if len(means) > 1:
            yield from twist_members(elite, transform, means, parts)
