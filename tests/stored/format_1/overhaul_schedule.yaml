# Parameters for the mtlib chapter overhaul_schedule, in format 1.
components: ''
periods: 25
period_length: 1.0
shape: 2.0
target: 0.9
improvement: 0.75
service_cost: 100000.0
overhaul_cost: 30000000.0
penalty: 1000000000.0
tolerance: 0.001
weighted: true
overhaul_rule: threshold
repair_clock: virtual
