# Parameters for the mtlib chapter changing_environment, in format 1.
chance_rate: 0.3
wear_onset: 1.0
wear_slope: 1.5
wear_power: 2.0
severity: 1.0
preventive_cost: 10000.0
failure_cost: 50000.0
replacement_cost: 50000.0
repair_cost: 10000.0
