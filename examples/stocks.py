"""RPM paper, figures 8 and 9: a year of weekly stock prices, coloured by the year's gain."""

import numpy as np
from common import draw_points, panels, read_options, save
from rivals import sammon
from scipy.stats import rankdata

import nx_spmap


def simulated_prices(stocks):
    """52 weeks of a geometric random walk for each stock, with a volatility of its own."""
    random = np.random.default_rng(0)
    shocks = random.normal(size=(stocks, 52))
    volatilities = random.lognormal(-3.6, 0.5, (stocks, 1))
    return np.exp(np.cumsum(shocks * volatilities, axis=1))


options = read_options(__doc__, data="a .npz file whose `X` has a row of prices for each stock; by default simulated")
prices = np.load(options.data)["X"] if options.data else simulated_prices(80 if options.small else 500)
relative_prices = prices / prices[:, :1]
gain_ranks = rankdata(relative_prices[:, -1])
D = nx_spmap.distance_matrix(relative_prices)

flat = sammon(D)
on_torus = nx_spmap.rpm_layout(dist=D, seed=1)

axes = panels(2)
draw_points(next(axes), "Sammon", flat, gain_ranks)
draw_points(next(axes), "RPM", on_torus, gain_ranks, nx_spmap.draw_torus)
sammon_recall = nx_spmap.neighbor_recall(D, flat)
rpm_recall = nx_spmap.neighbor_recall(D, on_torus, period=2)
print(f"recall: Sammon {sammon_recall:.2f}, RPM {rpm_recall:.2f}")
save()
