"""The estimator for costly models: a learnt surrogate, and a check that removes its bias."""
