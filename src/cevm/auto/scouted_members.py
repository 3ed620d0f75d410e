"""The members that the findings of the scouts add to the pool."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cevm.auto.design_point import DesignPoint
from cevm.auto.member import Member
from cevm.auto.pilot import Elite
from cevm.auto.pool import evened, with_totals
from cevm.auto.proposals.fitted_twists import elite_means, twist_members
from cevm.auto.proposals.outliers import fit_outliers
from cevm.auto.proposals.twists import Twist
from cevm.auto.scouts import Findings
from cevm.auto.tuning import TUNING


def _common_members(points: Sequence[DesignPoint], rng: np.random.Generator) -> list[Member]:
    """Members for the union of the regions, and for others that are like them."""
    latent, columns = points[0].latent, np.transpose([point.column for point in points])
    means, normal = np.mean([point.twist.means for point in points], axis=0), slice(latent.n_normal)
    members = [
        Member(
            (Twist(latent, means, 1 + columns[normal].var(axis=1)),), np.ones(1), means, "one twist"
        )
    ]
    if latent.n_normal:
        # A draw from each region: a normal score beyond an edge at x exceeds it by about Exp(1)/x.
        scores, far = columns[normal], np.abs(columns[normal]) > 1
        beyond = scores + rng.standard_exponential(scores.shape) / np.where(far, scores, 1)
        draws = np.where(far, beyond, scores + rng.standard_normal(scores.shape))
        rest = Twist(latent, np.r_[np.zeros(latent.n_normal), means[latent.n_normal :]])
        fitted = fit_outliers(rest, draws, np.full(len(points), 1 / len(points)))
        members.append(Member((fitted, fitted.broadened()), np.ones(2), means, "jumps"))
    return members


def scouted_members(
    found: Findings, images: Sequence[Elite], rng: np.random.Generator
) -> list[Member]:
    """A member for each design point, and some for all together. Their shares sum to 1.

    Many points may be the corners of one large region, as when any 4 of 50 inputs suffice, or lie
    on a sphere, whose mass is far from its design points. A pilot then shows that mass.
    """
    members, shares = [point.member(point.plane[0]) for point in found.points], np.empty(0)
    if members:
        log_masses = np.array([point.log_mass for point in found.points])
        shares = evened(np.exp(log_masses - log_masses.max()))
    if len(found.faint) > 2 or (found.n_left and len(members) > 2):
        members += _common_members([*found.points, *found.faint], rng)
    for image in images:
        means = elite_means(image, image.latent)[None]
        fitted = twist_members(image, image.latent, means, image.weights[None])
        members += [replace(member, form="regions") for member in fitted]
    shares = np.r_[shares, np.full(len(members) - shares.size, TUNING.even_share)]
    return with_totals(members, shares / shares.sum()) if members else []
