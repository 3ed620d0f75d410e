"""The constants of the surrogate method, each with its reason."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Tuning:
    # When it is used.
    #: Without `max_evaluations`, the method spends this many.
    usual_budget: int = 500
    #: With fewer evaluations, the first fit would have too few points even for two inputs.
    least_budget: int = 20
    #: The default chooses it below this budget, where the sampling search has too few scouts.
    largest_budget: int = 6000
    #: It then needs this many evaluations for each input, to fit a slope and still check it.
    evaluations_per_input: int = 4
    #: Each component has a regression of its own, and takes about a second to fit.
    most_components: int = 12
    #: A fit to more inputs would need more points than `most_training`.
    most_inputs: int = 250
    #: It leaves the rest to sampling if it misjudges this share, and this many evaluations remain.
    poor_share: float = 1.0
    least_sampling: int = 1000

    # Training.
    #: This share of the budget trains the surrogate, and the rest checks it.
    training_share: float = 0.6
    #: The time of a fit grows with the cube of its points, and this many take about a second.
    most_training: int = 500
    #: These shares of the training go to the first design, and to scouts.
    first_share: float = 0.2
    scout_share: float = 0.25
    #: The first design has normal scores multiplied by up to this factor, so it reaches about 1e-9.
    widest_factor: float = 3.5
    #: More rounds would gain little, since each one searches the surrogate again.
    n_rounds: int = 6
    #: Fewer finite values than this cannot give a slope and its error.
    fewest_values: int = 6
    #: Training ends early once less than this share of the event is expected to be misjudged.
    settled_share: float = 1e-3
    #: Below this share the predicted event moves little, so a round can skip the costly search.
    steady_share: float = 0.3
    #: A fit is judged on this share of its points, which are those nearest the threshold.
    near_share: float = 0.4
    #: After this many fits, a warp is dropped if its errors are this many times the best one's.
    fits_on_trial: int = 3
    losing_misfit: float = 1.3
    #: Planes must beat the Gaussian process by this factor, since they do not know where they err.
    planes_handicap: float = 3
    #: Quadratic pieces are tried up to this many inputs. Each then has 15 coefficients.
    most_curved_inputs: int = 4
    #: Errors that were left out of a fit may narrow its deviations, but by no more than this.
    least_inflation: float = 0.5

    # Searching the surrogate.
    #: The proposal covers every point that is within this many standard deviations of the event.
    n_deviations: float = 2.5
    #: A search may evaluate the surrogate this often: during training, and at the end.
    search_budgets: tuple[int, int] = (12_000, 60_000)
    #: A round chooses its points from this many draws.
    n_candidates: int = 3000
    #: The final draws hold this many numbers, within these sizes, which give about 0.3%.
    final_numbers: int = 8_000_000
    final_sizes: tuple[int, int] = (20_000, 100_000)

    # Scouts.
    #: This share of them would hit a plane that holds `faintest_region` of the event.
    scout_hit_rate: float = 0.07
    faintest_region: float = 0.02
    #: Up to this many inputs, scouts are spread evenly. With more, fewer scouts than the least
    #: number would miss such a plane in more than one run out of 20.
    most_spread_inputs: int = 3
    least_scouts: int = 40
    #: Evenly spread scouts need this many for each input.
    least_spread_scouts: int = 4
    #: One scout in this many has equal scores with random signs. It hits a corner in k inputs with
    #: the chance 2⁻ᵏ, which is ten times that of the others for k = 3.
    scouts_per_corner: int = 3
    #: After training, scouts get this share of what is left beyond the checks, up to a limit. A
    #: surrogate that has settled needs few checks, and any other gains little beyond the second.
    spare_share: float = 0.6
    settled_checks: int = 60
    ample_checks: int = 1000
    most_spare_scouts: int = 400
    #: The points on the axes are tried if they take at most this share of the checks.
    axis_share: float = 0.3
    #: No more of their hits join a fit, whose time they would otherwise multiply.
    most_late_hits: int = 30
    #: A hit is a surprise if it was predicted this far short of the event. The usual margin is −1.
    far_margin: float = 0.5

    # The check.
    #: The predicted chance of a hit rises from 0 to 1 within this many deviations of the edge.
    soft_edge: float = 1.0
    #: This share of the checks ignores the surrogate's own doubts, in case it is sure and wrong.
    defensive_share: float = 0.25
    #: The others go to its doubts, in full once those amount to this share of the event.
    full_doubt: float = 0.03
    #: A draw outside the predicted event is checked as if its weight were at most this many times
    #: the usual weight of a hit. The draws with larger weights lie near the nominal law.
    largest_weight: float = 10
    #: Beyond this relative error, a few checked points decide the estimate and its error.
    largest_error: float = 0.1
    #: A surrogate that misjudges more of the event than the first share may well hide a region.
    #: The second share holds if a checked hit lies beyond the part that the proposal must cover.
    most_misjudged: tuple[float, float] = (0.2, 0.05)
    #: Within this error, the surrogate's own draws give the importance of the inputs.
    good_error: float = 0.05


TUNING = Tuning()
