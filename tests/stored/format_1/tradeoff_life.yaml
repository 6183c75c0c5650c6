# Parameters for the mtlib chapter tradeoff_life, in format 1.
shape: 2.0
scale: 1000.0
weight: 1.5
mu: 7.0
sigma: 0.5
lognormal_weight: 2.0
cost_ratio: 5.0
