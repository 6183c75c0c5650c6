# Parameters for the mtlib chapter condition_based, in format 1.
wear_shape: 2.0
wear_rate: 1.5
failure_shape: 3.6
failure_phi: 1.0
replacement_cost: 1.0
failure_penalty: 10.0
