"""Root finding and quadrature on flat arrays, one independent problem to each element."""
