"""Life data, maximum likelihood and goodness of fit."""
