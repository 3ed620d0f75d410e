import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from cevm.auto.mixture import Mixture, apportion, best_shares, scaled_ratios
from cevm.auto.proposals.asymmetric_laplace import AsymmetricLaplace, fit_laplace
from cevm.auto.proposals.boxes import Box
from cevm.auto.proposals.fitted_twists import sharpen
from cevm.auto.proposals.half_spaces import HalfSpace
from cevm.auto.proposals.outliers import Outliers
from cevm.auto.proposals.reshaped import Reshaped, reshape
from cevm.auto.proposals.twists import Twist, defensive
from cevm.auto.shrinkage import shrunk
from cevm.auto.transforms import LatentSpace
from cevm.inputs.product import Product
from cevm.sampling.final_sample import block_estimate
from cevm.sims.common.significance import CRITICAL_Z

LAWS = [stats.bernoulli(0.2), stats.uniform(), stats.norm(1, 2), stats.expon(), stats.poisson(3)]
SPACE = LatentSpace(Product(LAWS))


def components(transform):
    rng = np.random.default_rng(0)
    nominal = Twist(transform, transform.nominal)
    variances = np.linspace(1.4, 0.8, transform.n_normal)
    twist = Twist(transform, transform.nominal + np.array([0.5, 0.7, 0.9, 0.1, 0.6]), variances)
    draws = Mixture((twist,), np.ones(1)).columns(np.array([500]), rng, [transform])[transform]
    found = [
        twist,
        twist.broadened(),
        sharpen(twist, draws, np.full(500, 1 / 500)),
        defensive(transform, 3),
    ]
    if not transform.side:
        chances = stats.norm.pdf(np.linspace(-7, 7, 140), 0.5, 0.7) + 0.01
        ones = np.ones((3, 1))
        outliers = Outliers(
            nominal, (ones / 7, ones / 5), (AsymmetricLaplace(2 * ones, ones, ones / 2),) * 2
        )
        found += [outliers, outliers.broadened()]
        found.append(HalfSpace(transform, np.array([0.6, 0, -0.8]), AsymmetricLaplace(1, 0.1, 0.5)))
        edges = np.array([[1.0], [0.3]])
        laws = AsymmetricLaplace(edges, edges / 5, edges / 2)
        found.append(Box(transform, np.array([0, 2]), np.array([[1.0], [-1]]), laws))
        found.append(Reshaped(twist, np.array([0, 2]), chances / chances.sum()))
    return nominal, found


def check_moments(mixture):
    size, expected = 200_000, np.array([1, *(law.mean() for law in LAWS)])
    draws = mixture.sample(size, np.random.default_rng(1))
    terms = np.column_stack([np.ones(size), draws.points]) * np.exp(draws.log_weights)[:, None]
    assert (np.abs(terms.mean(axis=0) - expected) < CRITICAL_Z * stats.sem(terms)).all()


@pytest.mark.parametrize("transform", SPACE.transforms, ids=["normal", "upper", "lower"])
def test_every_component_draws_from_the_density_that_it_reports(transform):
    # Half of the draws are nominal, so the weights are at most 2 and the z-tests are sound.
    nominal, others = components(transform)
    for component in others:
        check_moments(Mixture((nominal, component), np.full(2, 0.5)))


def test_components_in_different_transforms_mix():
    others = [component for each in SPACE.transforms for component in components(each)[1]]
    shares = np.r_[0.5, np.full(len(others), 0.5 / len(others))]
    check_moments(Mixture((components(SPACE.transforms[0])[0], *others), shares))


def test_a_histogram_finds_a_gap_that_the_inputs_share():
    latent = LatentSpace(Product([stats.norm()] * 20)).transforms[0]
    rng, twist = np.random.default_rng(0), Twist(latent, np.full(20, 1e-9))
    draws = rng.choice([-1, 1], (20, 400)) * stats.truncnorm(1, np.inf).rvs((20, 400), rng)
    chances = reshape(twist, draws, np.full(400, 1 / 400)).chances
    # Only the hundredth of each input that keeps the normal law falls between −1 and 1.
    assert chances[60:80].sum() == pytest.approx(0.01 * stats.chi2.cdf(1, 1), rel=0.01)
    assert reshape(twist, rng.standard_normal((20, 400)), np.full(400, 1 / 400)) is None


def test_the_transforms_describe_the_same_points():
    latent = SPACE.transforms[0].noise(np.empty((0, 50)), np.random.default_rng(0)) * 3
    latent[3:] = 1
    for transform in SPACE.transforms:
        columns = transform.from_latent(latent)
        assert transform.to_latent(columns) == pytest.approx(latent)
        assert SPACE.points(columns, transform.side) == pytest.approx(SPACE.points(latent, 0))
    assert SPACE.points(latent, 0)[:, 3] == pytest.approx(-stats.norm.logsf(latent[2]))


def test_laplace_is_scipys_asymmetric_law():
    law, reference = AsymmetricLaplace(1.0, 0.5, 2.0), stats.laplace_asymmetric(0.5, 1, 1)
    chances = np.array([0.01, 0.15, 0.5, 0.99])
    points = reference.ppf(chances)
    assert law.quantile(chances) == pytest.approx(points)
    assert law.log_density(points) == pytest.approx(reference.logpdf(points))
    assert law.below(0) == pytest.approx(reference.cdf(0))
    grid = reference.ppf(np.arange(0.5, 10_000) / 10_000)
    fitted = fit_laplace(grid, np.full(grid.size, 1e-4))
    assert fitted.peak == pytest.approx(1, abs=1e-3)
    assert 0.5 < fitted.left < 0.7 < 2 < fitted.right < 2.5


def test_shrinkage_ties_screens_and_keeps():
    truth = np.array([np.full(400, 0.2), np.r_[3, -2, np.zeros(398)], np.linspace(-3, 3, 400)])
    noisy = truth + np.random.default_rng(0).normal(0, 0.1, truth.shape)
    denoised, freedom = shrunk(noisy, np.ones_like(truth), np.full(3, 100.0), np.array(1e-3))
    losses = np.square(denoised - truth).sum(axis=1) / np.square(noisy - truth).sum(axis=1)
    assert (losses < [0.1, 0.1, 1.1]).all()
    assert freedom[0] < 50 < 350 < freedom[2]


def test_the_best_shares_of_disjoint_regions_are_their_masses():
    log_ratios = np.where(np.eye(3), -np.log([0.6, 0.3, 0.1]), -500)
    assert best_shares(*scaled_ratios(log_ratios, np.log([0.6, 0.3, 0.1]))) == pytest.approx(
        [0.6, 0.3, 0.1]
    )


@given(st.lists(st.floats(1e-9, 1), min_size=1, max_size=30), st.integers(0, 10**6))
def test_apportioning_loses_no_draw(shares, size):
    counts = apportion(np.array(shares), size)
    assert counts.sum() == size
    assert np.abs(counts - size * np.array(shares) / sum(shares)).max() <= 1


def test_a_block_is_weighed_by_its_own_counts():
    # In a block of 20 the second component gets 2 draws, where its share would give it none.
    transform, rng = SPACE.transforms[0], np.random.default_rng(0)
    mixture = Mixture((defensive(transform, 0), defensive(transform, 30)), np.array([0.999, 0.001]))
    means = [np.exp(mixture.sample(20, rng).log_weights).mean() for _ in range(300)]
    assert abs(np.mean(means) - 1) < CRITICAL_Z * stats.sem(means) < 0.05


def test_the_stratified_error_is_the_textbook_one():
    transform = SPACE.transforms[0]
    mixture = Mixture((defensive(transform, 0), defensive(transform, 3)), np.array([0.7, 0.3]))
    draws = mixture.sample(1000, np.random.default_rng(0))
    scores = draws.points[:, 2]
    terms = np.exp(draws.log_weights) * (scores >= 2)
    strata = np.split(terms, mixture.strata(1000)[:1])
    error = np.sqrt(sum(part.size * part.var(ddof=1) for part in strata)) / terms.sum()
    assert block_estimate(draws, scores, 2).relative_error == pytest.approx(error)
