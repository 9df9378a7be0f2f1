"""Which cause will end the next unit's life: nonparametric predictive inference."""
