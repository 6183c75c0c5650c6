# Parameters for the mtlib chapter environment_maintenance, in format 1.
shape: 2.5
scale: 100.0
severity: 3.0349
times:
- 30.0
- 60.0
improvement: 0.4
cost_ratio: 2.0
scale_growth: 0.1
sample_size: 1000
seed: 0
