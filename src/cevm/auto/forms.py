"""The forms of proposal, and which of them are fitted at each level."""

from collections import Counter
from dataclasses import replace

import numpy as np

from cevm.auto.member import Evidence, Form, Member
from cevm.auto.pool import NOMINAL, Pool, evened, with_totals
from cevm.auto.proposals.fitted_twists import one_twist
from cevm.auto.proposals.outliers import outliers
from cevm.auto.proposals.regions import regions
from cevm.auto.proposals.slope import least_squares
from cevm.auto.transforms import Transform
from cevm.auto.tuning import TUNING

# The names are the released words of `result.form`, as is "tangents" for the design points'
# members.
FORMS: dict[str, Form] = {
    "one twist": one_twist,
    "regions": regions,
    "slope": least_squares,
    "jumps": outliers,
}
_TRANSFORM_NAMES = {0: "normal scores", 1: "upper hazards", -1: "lower hazards"}


def leading_form(pool: Pool) -> str:
    """The form with the largest share, in the words of `result.form`."""
    form, transform = pool.merits.most_common(1)[0][0]
    count = sum((m.form, m.transform) == (form, transform) for m in pool.members)
    if form in (NOMINAL, "jumps"):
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

    def refitted(self, pool: Pool, evidence: Evidence, old_share: float, *, judged: bool) -> Pool:
        """The pool with new members. If `judged`, its shares are sound enough to rest a form."""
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
