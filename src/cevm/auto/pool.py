"""The pool of components: its shares, its pruning, and the defensive floor beneath it."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from cevm.arrays import Array
from cevm.auto.design_point import DesignPoint
from cevm.auto.member import Member
from cevm.auto.mixture import Mixture, best_shares, scaled_ratios
from cevm.auto.pilot import Pilot, Target, truncated
from cevm.auto.proposals.twists import Twist, defensive
from cevm.auto.scouts import Knowledge
from cevm.auto.transforms import LatentSpace, Transform
from cevm.auto.tuning import TUNING

NOMINAL = "the nominal law"


def evened(shares: Array) -> Array:
    """Shares that sum to 1, of which a part is dealt out evenly."""
    total = max(float(shares.sum()), 1e-300)
    mixed = (1 - TUNING.even_share) * shares / total + TUNING.even_share / shares.size
    return mixed / mixed.sum()


def with_totals(members: Sequence[Member], totals: Array) -> list[Member]:
    return [
        replace(member, shares=total * evened(member.shares))
        for member, total in zip(members, totals, strict=True)
    ]


def _pruned(shares: Array, members: list[Member], ratios: Array, costs: Array) -> Array:
    """The shares, with 0 for each member that the second moment can spare, the smallest first."""
    ends = np.cumsum([member.shares.size for member in members])
    times = [member.cost for member in members]
    shares, starts, density = shares.copy(), np.r_[0, ends[:-1]], shares @ ratios
    moment, total_time = costs @ (1 / density), sum(times) + TUNING.fixed_cost
    for index in np.argsort(np.add.reduceat(shares, starts))[:-1]:
        own = slice(starts[index], ends[index])
        # The difference is only as exact as the rounding of the density.
        without = np.maximum(density - shares[own] @ ratios[own], 1e-15 * density + 1e-200)
        lesser = costs @ (1 / without) * (shares.sum() - shares[own].sum())
        if lesser < moment * (1 + TUNING.least_gain * times[index] / total_time):
            shares[own], density, moment = 0, without, lesser
            total_time -= times[index]
    return shares / shares.sum()


def _leaning(shares: list[Array], members: list[Member], weight: float) -> list[Array]:
    """The shares, mixed with the old ones. A pruned member returns if it had a real share."""
    total, mixed = max(sum(member.shares.sum() for member in members), 1e-300), []
    total_time = sum(member.cost for member in members)
    for new, member in zip(shares, members, strict=True):
        old = weight * member.shares / total
        kept = new.any() or old.sum() > TUNING.least_gain * member.cost / total_time
        mixed.append((1 - weight) * new + kept * old)
    return mixed


@dataclass(frozen=True)
class Pool:
    """Members, whose shares together sum to 1."""

    members: Sequence[Member]

    @classmethod
    def nominal(cls, space: LatentSpace) -> "Pool":
        latent = space.transforms[0]
        return cls([Member((Twist(latent, latent.nominal),), np.ones(1), latent.nominal, NOMINAL)])

    @classmethod
    def union(cls, pools: Sequence["Pool"], masses: Array) -> "Pool":
        pairs = zip(pools, evened(masses), strict=True)
        return cls([replace(m, shares=s * m.shares) for pool, s in pairs for m in pool.members])

    @property
    def totals(self) -> Array:
        return np.array([member.shares.sum() for member in self.members])

    @property
    def merits(self) -> Counter[tuple[str, Transform]]:
        """The share of each form in each transform."""
        merits: Counter[tuple[str, Transform]] = Counter()
        for member, total in zip(self.members, self.totals, strict=True):
            merits[member.form, member.transform] += total
        return merits

    @property
    def transforms(self) -> list[Transform]:
        return list(dict.fromkeys(member.transform for member in self.members))

    def joined(self, members: Sequence[Member], share: float) -> "Pool":
        """The pool with new members, whose shares sum to 1 and are scaled to `share`."""
        if not members:
            return self
        old = [replace(member, shares=(1 - share) * member.shares) for member in self.members]
        return Pool([*old, *(replace(member, shares=share * member.shares) for member in members)])

    @property
    def centres(self) -> Array:
        return np.transpose(
            [self.members[index].centre for index in np.argsort(-self.totals).tolist()]
        )

    def mixture(self, floor: float, surprisal: float | None, reach: float = math.inf) -> Mixture:
        """The members' components in order, and last one that is wide enough for this surprisal.

        The share `floor` is defensive. It goes to that one, and to each member's broadened
        component.
        """
        components = [component for member in self.members for component in member.components]
        shares = (1 - floor) * np.concatenate([member.shares for member in self.members])
        broadened = np.cumsum([member.shares.size for member in self.members]) - 1
        shares[broadened] += floor * (1 - TUNING.widest_share) * evened(self.totals)
        if surprisal is not None:
            components.append(defensive(self.merits.most_common(1)[0][0][1], surprisal))
            shares = np.r_[shares, floor * TUNING.widest_share]
        return Mixture(tuple(components), shares / shares.sum(), reach)

    def optimised(self, pilot: Pilot, target: Target, only: Transform | None = None) -> "Pool":
        """The shares with the least second moment on a pilot that was drawn from `mixture`.

        The members that this can spare are left out, and with `only`, those in other transforms.
        """
        log_sizes = target.log_sizes(pilot.values)
        hits = np.flatnonzero(log_sizes > -np.inf)
        log_costs = truncated(pilot.log_terms(target)[hits], TUNING.least_elite) + log_sizes[hits]
        members = [member for member in self.members if only in (None, member.transform)]
        rows = np.flatnonzero([only in (None, m.transform) for m in self.members for _ in m.shares])
        ratios, costs = scaled_ratios(pilot.log_ratios[np.ix_(rows, hits)], log_costs)
        ends = np.cumsum([member.shares.size for member in members])
        shares = np.split(_pruned(best_shares(ratios, costs), members, ratios, costs), ends[:-1])
        n_kept, size = sum(own.any() for own in shares), pilot.mean(target).effective_size
        if size < TUNING.sound_draws * n_kept:
            shares = _leaning(shares, members, 1 / (1 + size / (TUNING.prior_draws * n_kept)))
        total = sum(own.sum() for own in shares)
        return Pool(
            [
                replace(m, shares=own / total)
                for m, own in zip(members, shares, strict=True)
                if own.any()
            ]
        )

    def covering(self, points: Sequence[DesignPoint], known: Knowledge) -> "Pool":
        """The pool, with a member in its floor for each design point that it does not cover."""
        if not points:
            return self
        transform = points[0].latent if points[0].latent in self.transforms else self.transforms[0]
        lacking = np.flatnonzero(known._replace(log_ratio=self.log_ratio).lacks(points)).tolist()
        return self.joined([points[index].member(transform) for index in lacking], 0.0)

    def log_ratio(self, latent: Array) -> Array:
        """The log density ratio of the members alone, at latent columns."""
        return self._bare.latent_log_ratio(latent)

    @cached_property
    def _bare(self) -> Mixture:
        return self.mixture(TUNING.final_floor, None)

    def trimmed(self) -> "Pool":
        """Without the narrow components whose share is too small to repay their time."""
        members = []
        for member in self.members:
            kept = member.shares > TUNING.losing_share * member.shares.sum()
            kept[-1] = True
            components = tuple(c for c, used in zip(member.components, kept, strict=True) if used)
            members.append(replace(member, components=components, shares=member.shares[kept]))
        return Pool(members)
