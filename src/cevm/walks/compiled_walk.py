"""The walk compiled by Numba. It gives what `run_numpy` gives, from the same variates."""

import math

import numpy as np

from cevm.arrays import Array
from cevm.walks.compiled_jumps import draw, generating, tilts_for
from cevm.walks.compiler import compiled
from cevm.walks.jump import Law
from cevm.walks.schemes import Policy, Walk
from cevm.walks.ziggurat import fill_normal

# Factors of exp ψ are multiplied this many steps before their logarithm is taken. Each is below
# e⁴⁰, so the product cannot overflow.
_STEPS_PER_LOG = 16


@compiled
def _aim(
    law: int,
    parameters: Array,
    level: float,
    side: int,
    drift: float,
    left: int,
    position: Array,
    needed: Array,
    out: Array,
) -> None:
    """The tilts that reach the level on average. With side 0, they are never turned off."""
    share = 1 / left
    if law == Law.TWO_POINT:
        # Here the needed mean must come out as exactly 1 when every jump has to go up.
        for i in range(out.size):
            needed[i] = (level - position[i]) / left
    else:
        for i in range(out.size):
            needed[i] = (level - position[i]) * share
    tilts_for(law, parameters, needed, out)
    if side != 0:
        for i in range(out.size):
            out[i] = out[i] if side * (needed[i] - drift) > 0 else 0.0


@compiled
def _weigh(
    law: int,
    tilts: Array,
    totals: Array,
    jumps: Array,
    flush: bool,
    product: Array,
    log_ratio: Array,
) -> None:
    if law == Law.NORMAL:
        for i in range(jumps.size):
            log_ratio[i] += totals[i] - tilts[i] * jumps[i]
        return
    for i in range(jumps.size):
        log_ratio[i] -= tilts[i] * jumps[i]
        product[i] *= totals[i]
    if flush:
        for i in range(jumps.size):
            log_ratio[i] += math.log(product[i])
            product[i] = 1


@compiled
def _towards_likelier(
    law: int,
    parameters: Array,
    levels: Array,
    drift: float,
    left: int,
    position: Array,
    spare: Array,
    out: Array,
) -> None:
    for row in range(2):
        needed, tilts, totals = spare[3 * row], spare[3 * row + 1], spare[3 * row + 2]
        _aim(law, parameters, levels[row], 0, drift, left, position, needed, tilts)
        generating(law, parameters, tilts, totals)
    for i in range(out.size):
        down, up = spare[2, i], spare[5, i]
        cumulant_gap = down - up if law == Law.NORMAL else math.log(down / up)
        gap = spare[1, i] * spare[0, i] - spare[4, i] * spare[3, i] - cumulant_gap
        inside = spare[0, i] < drift < spare[3, i]
        out[i] = (spare[1, i] if gap < 0 else spare[4, i]) if inside else 0.0


@compiled
def _bridge(
    side: int, left: int, means: Array, rng: np.random.Generator, jumps: Array, log_ratio: Array
) -> None:
    deviation = math.sqrt(1 - 1 / left)
    log_deviation = math.log(deviation)
    fill_normal(rng, jumps)
    for i in range(jumps.size):
        noise, on = jumps[i], side == 0 or side * means[i] > 0
        jumps[i] = means[i] + (deviation if on else 1.0) * noise
        log_ratio[i] += (noise**2 - jumps[i] ** 2) / 2 + (log_deviation if on else 0.0)


@compiled
def _normal_step(
    level: float, side: int, left: int, noise: Array, position: Array, log_ratio: Array
) -> None:
    """A whole sequential step in one pass. Normal jumps are so cheap that the passes count."""
    share, least, most = 1 / left, 0 if side > 0 else -np.inf, 0 if side < 0 else np.inf
    for i in range(position.size):
        tilt = min(max((level - position[i]) * share, least), most)
        log_ratio[i] -= tilt * (tilt / 2 + noise[i])
        position[i] += tilt + noise[i]


@compiled
def _softplus(values: Array) -> None:
    """log(1 + exp x), in place. The mixture is mostly so lopsided that this needs no logarithm."""
    for i in range(values.size):
        size = abs(values[i])
        values[i] = max(values[i], 0.0) + (math.log1p(math.exp(-size)) if size < 37 else 0.0)


@compiled
def _mixed(
    law: int,
    parameters: Array,
    levels: Array,
    static: Array,
    sharpness: float,
    left: int,
    rng: np.random.Generator,
    state: Array,
    spare: Array,
    jumps: Array,
) -> None:
    """`static` holds the lower and the upper tilt, then their cumulants."""
    position, log_ratio = state[0], state[1]
    odds, tilts, totals, before, after = spare[2], spare[3], spare[4], spare[5], spare[6]
    tilt_gap, cumulant_gap = static[0] - static[1], static[2] - static[3]
    offset = static[1] * levels[1] - static[0] * levels[0] + left * cumulant_gap
    for i in range(jumps.size):
        odds[i] = before[i] = sharpness * (offset + tilt_gap * position[i])
        chance = 1 / (1 + math.exp(-odds[i])) if abs(odds[i]) < 37 else 1.0 * (odds[i] > 0)
        tilts[i] = static[0] if rng.random() < chance else static[1]
    generating(law, parameters, tilts, totals)
    draw(law, parameters, tilts, totals, rng, spare, jumps)
    for i in range(jumps.size):
        after[i] = odds[i] + tilt_gap * jumps[i] - cumulant_gap
    _softplus(before)
    _softplus(after)
    for i in range(jumps.size):
        log_ratio[i] += static[3] - static[1] * jumps[i] + before[i] - after[i]


@compiled
def _walk(
    law: int,
    parameters: Array,
    policy: int,
    n: int,
    steps: int,
    side: int,
    optional: bool,
    shadowed: bool,
    levels: Array,
    static: Array,
    drift: float,
    sharpness: float,
    rng: np.random.Generator,
    state: Array,
) -> None:
    size, position = state.shape[1], state[0]
    spare, products = np.empty((7, size)), np.ones((2, size))
    tilts, totals, jumps = np.empty(size), np.empty(size), np.empty(size)
    for step in range(steps):
        left, flush = n - step, step % _STEPS_PER_LOG == 0 or step == steps - 1
        if law == Law.NORMAL and policy == Policy.SEQUENTIAL and not shadowed:
            fill_normal(rng, jumps)
            _normal_step(levels[int(side > 0)], side * optional, left, jumps, position, state[1])
            continue
        # The second pass, if any, weighs the same jumps as the other tail's policy would.
        for row in range(1 + shadowed):
            aim = side if row == 0 else -side
            end, one_way = int(aim > 0), aim * optional
            if policy == Policy.MIXED:
                _mixed(law, parameters, levels, static, sharpness, left, rng, state, spare, jumps)
                continue
            if policy == Policy.STATIC:
                tilts[:] = static[end]
            elif policy == Policy.LIKELIER:
                _towards_likelier(law, parameters, levels, drift, left, position, spare, tilts)
            else:
                _aim(law, parameters, levels[end], one_way, drift, left, position, spare[0], tilts)
            if policy == Policy.BRIDGE:
                _bridge(one_way, left, tilts, rng, jumps, state[1])
                continue
            generating(law, parameters, tilts, totals)
            if row == 0:
                draw(law, parameters, tilts, totals, rng, spare, jumps)
            _weigh(law, tilts, totals, jumps, flush, products[row], state[1 + row])
        for i in range(size):
            position[i] += jumps[i]


def run_compiled(walk: Walk, code: tuple[Law, Array], size: int, rng: np.random.Generator) -> Array:
    """Return three rows: each path's end, and its log weights for this tail and the other."""
    state, tilts = np.zeros((3, size)), np.array([walk.static_tilt(-1), walk.static_tilt(1)])
    _walk(
        int(code[0]),
        code[1],
        int(walk.scheme.policy),
        walk.n,
        walk.steps,
        walk.side,
        walk.scheme.optional,
        walk.shadowed,
        np.array([walk.lower, walk.upper], dtype=float),
        np.r_[tilts, walk.jump.cumulant(tilts)],
        walk.jump.mean,
        2 / (walk.n * walk.mollifier),
        rng,
        state,
    )
    return state
