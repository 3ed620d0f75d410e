"""The constants of the default estimator's controller, each with its reason.

A constant that belongs to the fit of one form of proposal is in that form's module. The *surprisal*
of an event is −log of its probability.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Tuning:
    # Pilots.
    #: With 2,500 draws, and one more for each row, a level's elite can carry a few dozen regions.
    pilot_size: int = 2500
    #: A pilot is held in memory under each transform, where this many numbers take 128 MB.
    most_pilot_numbers: int = 16_000_000
    #: A limited budget pays for this many pilots, so that six levels take a quarter of it.
    pilots_per_budget: int = 25
    #: Smaller pilots fit little but noise.
    least_pilot_size: int = 100
    #: A pilot whose weights are poor doubles in size, up to this many times the usual one.
    most_growth: int = 4
    #: At the goal a pilot also chooses the final shares, so it is this much larger.
    goal_pilot_factor: float = 1.5
    #: Each region needs about this many draws in a pilot, for its share to be measured.
    draws_per_region: int = 12
    #: A fit needs an effective elite of a fortieth of its pilot, and of 20 draws at least.
    elite_share: float = 1 / 40
    least_elite: int = 20

    # Levels.
    #: Beyond this surprisal the elite fraction is fixed, as choosing it would take too many levels.
    deepest_surprisal: float = 100
    #: The usual elite fraction of multilevel CE (Kroese, Rubinstein and Glynn, 2013).
    usual_rarity: float = 0.1
    #: Levels that have used up their share of the budget take bolder steps.
    hurried_rarity: float = 0.03
    #: The defensive draws of a pilot reach this much further in surprisal, which is about a level.
    look_ahead: float = 3
    #: Inputs are cut off where their tails hold exp(−37) of the probability, which is its rounding.
    #: The rest allows for the number of inputs.
    rounding_surprisal: float = 37 + 8

    #: The scouts are tried after this many tries at a level, or this share of a limited budget.
    most_idle_tries: int = 3
    level_share: float = 0.35

    # The pool.
    #: The defensive floor of a pilot, which must also find the next level, and of the final sample.
    pilot_floor: float = 0.35
    final_floor: float = 0.2
    #: The floor rises by this much for each unit of log E Z²/ℓ², as poor fits leave heavier tails.
    floor_growth: float = 0.08
    #: A pilot's estimate of log E Z²/ℓ² is too noisy to act on beyond this value.
    most_log_moment: float = 3
    #: The part of a floor that is wider than the nominal law, and so bounds the weights.
    widest_share: float = 0.3
    #: This part of a share is dealt out evenly, so that faint regions and weak forms are sampled.
    even_share: float = 0.3
    #: A refit can go astray, so the old members keep this share of the next pilot: at a new level,
    #: and at the same one.
    old_shares: tuple[float, float] = (0.2, 0.5)
    #: What the scouts found gets this share of the next pilot, or the second if it is the bulk.
    scouted_shares: tuple[float, float] = (0.3, 0.85)
    #: A form that earned less than this share is left out of the next two fits, to save time.
    losing_share: float = 0.03
    resting_fits: int = 2
    #: A member is kept if it lowers the second moment by this multiple of its share of the time.
    least_gain: float = 0.15
    #: Shares that rest on few effective draws lean towards the old ones, as if those had this many
    #: draws for each member, and no member with a real share is pruned.
    prior_draws: float = 1
    #: With this many effective draws for each member, they are taken as they are.
    sound_draws: float = 6
    #: Besides its inputs and components, a draw takes as long as this many inputs.
    fixed_cost: float = 8
    #: Refitting stops once log E Z²/ℓ² is below the first, or changes by less than the second.
    good_moment: float = 1.2
    steady_change: float = 0.4
    most_rounds: int = 10
    #: While nothing is hit, each round looks twice as deep and this much more, to about exp(−100).
    blind_surprisal: float = 14
    most_blind_rounds: int = 3

    # Scouts and design points.
    #: Scouts hit the faintest region that matters at between these normal scores: 0.1% to 5% do.
    scout_scores: tuple[float, float] = (1.6, 3.1)
    #: A round has this many scouts, so that such a region expects 40 of them. Below the least
    #: number it would expect fewer than 4, and the look does not count.
    n_scouts: int = 3000
    least_scouts: int = 300
    #: The check of a textbook method need only find one lost region, so it takes fewer scouts, and
    #: traces them for as long as this many gradients take.
    check_scouts: int = 1000
    check_gradients: int = 8
    #: A limited budget gives these shares to a round's scouts, to tracing them, and to the search.
    scout_share: float = 0.05
    tracing_share: float = 0.15
    search_share: float = 0.7
    #: Without a limit, a round's tracing may cost about half as much as the final sample.
    most_tracing: int = 250_000
    #: Tracing stops after this many scouts in a row that led to nothing which the pool lacks,
    #: provided that they took as many evaluations as the round has scouts.
    patience: int = 24
    #: Each design point adds two components, and the time of a draw grows with their number.
    most_design_points: int = 800
    #: Within a tight budget, up to this many design points keep this share of the final draws. That
    #: costs at most a quarter more variance, and with more points each would get too few draws.
    most_kept_points: int = 8
    kept_points_share: float = 0.2
    #: A round adds this many, or doubles their number, so that a form may cover the rest first.
    first_design_points: int = 100
    #: A point is uncovered if its weight is this many times the probability. A final sample of
    #: 10,000 would then expect only a few hits in a region that holds 1% of the event.
    uncovered_weight: float = 30
    #: A region with less than this share may have larger weights, for the same part in the
    #: variance.
    faint_mass: float = 1e-3
    #: These multiples of the foreseen relative error are the share of the mean in a
    #: region that may be ignored, and the new mass below which a round of scouts is the last.
    negligible_mass: float = 0.01
    quiet_mass: float = 0.3
    #: In deciding on another round, at least this share of the last round's find counts as unseen.
    least_remainder: float = 0.1
    #: While the scouts leave this share in doubt, a refit to their many regions would be premature.
    large_doubt: float = 0.03

    # Systems.
    #: Each cut set takes a search of its own, if there are no more than this. The scouts find more.
    most_cut_sets: int = 64
    #: Such a search needs about this many evaluations, for six small pilots and one to prune on.
    least_cut_set_budget: int = 800
    #: It is given up below this share of the likeliest one, which is far under any standard error.
    negligible_cut_set: float = 1e-6

    # The final sample.
    #: It holds this many numbers, within these sizes, which takes about as long as the search.
    final_numbers: int = 10_000_000
    final_sizes: tuple[int, int] = (20_000, 500_000)
    #: With no size given, it grows towards this relative error, by this factor at most.
    usual_error: float = 0.01
    most_sample_growth: int = 20


TUNING = Tuning()
