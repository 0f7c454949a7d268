"""Two samplers of the same posterior: the default one, and the Gibbs sampler of the paper."""
