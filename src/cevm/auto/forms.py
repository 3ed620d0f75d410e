"""The forms of proposal, and which of them are fitted at each level."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cevm.auto.design_point import DesignPoint
from cevm.auto.member import Evidence, Form, Member
from cevm.auto.pilot import Elite, Pilot
from cevm.auto.pool import Pool, evened, with_totals
from cevm.auto.proposals.design_directions import design_directions
from cevm.auto.proposals.fitted_twists import elite_means, one_twist, twist_members
from cevm.auto.proposals.outliers import fit_outliers, outliers
from cevm.auto.proposals.regions import MOST_REGIONS, regions
from cevm.auto.proposals.slope import least_squares
from cevm.auto.proposals.twists import Twist
from cevm.auto.scouts import Findings
from cevm.auto.transforms import Transform
from cevm.auto.tuning import TUNING

# The names are the released words of `result.form`.
FORMS: dict[str, Form] = {
    "one twist": one_twist,
    "regions": regions,
    "slope": least_squares,
    "tangents": design_directions,
    "jumps": outliers,
}
_TRANSFORM_NAMES = {0: "normal scores", 1: "upper hazards", -1: "lower hazards"}


def leading_form(pool: Pool) -> str:
    """The form with the largest share, in the words of `result.form`."""
    form, transform = pool.merits.most_common(1)[0][0]
    count = sum((m.form, m.transform) == (form, transform) for m in pool.members)
    if form not in FORMS or form == "jumps":
        return form
    several = form in ("regions", "tangents") and count > 1
    return f"{f'{count} ' if several else ''}{form} in {_TRANSFORM_NAMES[transform.side]}"


class Fitter:
    """Fits the forms. One that earned no share in the pool rests for the next fits."""

    def __init__(self) -> None:
        self._resting: Counter[tuple[str, Transform]] = Counter()
        self._fitted: list[tuple[str, Transform]] = []

    def _fit(self, evidence: Evidence) -> dict[tuple[str, Transform], list[Member]]:
        fits: dict[tuple[str, Transform], list[Member]] = {}
        for name, form in FORMS.items():
            due = [t for t in evidence.elite.columns if not self._resting[name, t]]
            for member in form(evidence, due) if due else ():
                fits.setdefault((name, member.transform), []).append(replace(member, form=name))
        return fits

    def refitted(
        self,
        pool: Pool,
        elite: Elite,
        pilot: Pilot,
        points: Sequence[DesignPoint],
        rng: np.random.Generator,
        *,
        judged: bool,
        old_share: float,
    ) -> Pool:
        """The pool with new members. If `judged`, its shares are sound enough to rest a form."""
        largest = sorted(points, key=lambda point: -point.log_mass)[:MOST_REGIONS]
        slopes = {t: np.array([point.slopes[t] for point in largest]) for t in elite.columns}
        centres = np.transpose([member.centre for member in pool.members])
        evidence = Evidence(elite, pilot, centres[:, np.argsort(-pool.totals)], slopes, rng)
        merits = pool.merits
        self._resting -= Counter(list(self._resting))
        for key in self._fitted if judged else ():
            self._resting[key] = TUNING.resting_fits * (merits[key] < TUNING.losing_share)
        if not (fits := self._fit(evidence)):
            self._resting.clear()
            fits = self._fit(evidence)
        # A form that has not been judged starts level with the others.
        shares = evened(np.array([merits[k] if k in self._fitted else 1 / len(fits) for k in fits]))
        self._fitted, members = list(fits), list[Member]()
        for own, share in zip(fits.values(), shares, strict=True):
            members += with_totals(own, share * evened(Pool(own).totals))
        return pool.joined(members, 1 - old_share)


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
    found: Findings, mirrored: Elite | None, rng: np.random.Generator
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
    if mirrored:
        means = elite_means(mirrored, mirrored.latent)[None]
        fitted = twist_members(mirrored, mirrored.latent, means, mirrored.weights[None])
        members += [replace(member, form="regions") for member in fitted]
    shares = np.r_[shares, np.full(len(members) - shares.size, TUNING.even_share)]
    return with_totals(members, shares / shares.sum()) if members else []
