# Parameters for the mtlib chapter your_data, in format 1.
records: ''
preventive_cost: 200.0
failure_cost: 1500.0
weight: 1.0
confidence: 0.95
family: best
