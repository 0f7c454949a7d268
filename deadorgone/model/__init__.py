"""The model: hazard, leaving, likelihood and priors. It knows no files and no plots."""
