"""The walk in plain NumPy: it runs most jumps, and the compiled walk is tested against it."""

import numpy as np
from scipy import special

from cevm.arrays import Array
from cevm.walks.schemes import Policy, Walk


def _aimed(walk: Walk, side: int, position: Array, left: int) -> Array:
    if walk.scheme.policy == Policy.STATIC:
        return np.full_like(position, walk.static_tilt(side))
    needed = (walk.level(side) - position) / left
    on = side * (needed - walk.jump.mean) > 0 if walk.scheme.optional else True
    return np.where(on, walk.jump.tilt_for(needed), 0)


def _towards_likelier(walk: Walk, position: Array, left: int) -> Array:
    needed = (np.array([[walk.lower], [walk.upper]]) - position) / left
    tilts = walk.jump.tilt_for(needed)
    rates = tilts * needed - walk.jump.cumulant(tilts)
    inside = (needed[0] < walk.jump.mean) & (walk.jump.mean < needed[1])
    return np.where(inside, np.where(rates[0] < rates[1], tilts[0], tilts[1]), 0)


def _mixed_step(
    walk: Walk, position: Array, left: int, rng: np.random.Generator
) -> tuple[Array, Array]:
    tilts = np.array([[walk.static_tilt(-1)], [walk.static_tilt(1)]])
    cumulants, levels = walk.jump.cumulant(tilts), np.array([[walk.lower], [walk.upper]])
    subsolutions = 2 * (tilts * (levels - position) - left * cumulants) / walk.n
    log_shares = special.log_softmax(-subsolutions / walk.mollifier, axis=0)
    down = rng.random(position.size) < np.exp(log_shares[0])
    jumps = walk.jump.draw(np.where(down, *tilts), rng)
    return jumps, -special.logsumexp(log_shares + tilts * jumps - cumulants, axis=0)


def _bridge_step(
    walk: Walk, position: Array, left: int, rng: np.random.Generator
) -> tuple[Array, Array]:
    mean = _aimed(walk, walk.side, position, left)
    on = walk.side * mean > 0 if walk.scheme.optional else True
    deviation, noise = np.where(on, np.sqrt(1 - 1 / left), 1), rng.standard_normal(position.size)
    jumps = mean + deviation * noise
    return jumps, (noise**2 - jumps**2) / 2 + np.log(deviation)


def run_numpy(walk: Walk, size: int, rng: np.random.Generator) -> Array:
    """Return three rows: each path's end, and its log weights for this tail and the other."""
    position, log_ratio, shadow = state = np.zeros((3, size))
    for left in range(walk.n, walk.n - walk.steps, -1):
        if walk.scheme.policy in (Policy.MIXED, Policy.BRIDGE):
            step = _mixed_step if walk.scheme.policy == Policy.MIXED else _bridge_step
            jumps, log_factor = step(walk, position, left, rng)
        else:
            likelier = walk.scheme.policy == Policy.LIKELIER
            tilt = (
                _towards_likelier(walk, position, left)
                if likelier
                else _aimed(walk, walk.side, position, left)
            )
            jumps = walk.jump.draw(tilt, rng)
            log_factor = walk.jump.cumulant(tilt) - tilt * jumps
        if walk.shadowed:
            other = _aimed(walk, -walk.side, position, left)
            shadow += walk.jump.cumulant(other) - other * jumps
        log_ratio += log_factor
        position += jumps
    return state
