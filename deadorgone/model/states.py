"""Each record's chance of having left and of being female, given the parameters."""

import numpy as np

from deadorgone._jit import Floats, kernel
from deadorgone.model.columns import FEMALE
from deadorgone.model.likelihood import Curves, Data, total_log_likelihood, ways_to_end


@kernel
def add_state_chances(
    theta: Floats, data: Data, curves: Curves, p_dispersed: Floats, p_female: Floats
) -> None:
    """Add each state's share of each record's likelihood: equations (12) and (14)."""
    total_log_likelihood(theta, data, curves)
    chances, mu, leaving_hazard = curves.chances, curves.mu, curves.leaving_hazard
    terms, log_terms, log_records = data.terms, curves.log_terms, curves.log_records
    unsexed = terms.size - log_records.size
    for i in range(terms.size):
        record = i if i < log_records.size else i - unsexed
        p_sex = np.exp(log_terms[i] - log_records[record]) if unsexed else 1.0
        present, died, left = ways_to_end(terms[i], chances, mu, leaving_hazard)
        if left > 0.0:
            p_dispersed[record] += p_sex * left / (present + died + left)
        if terms[i].sex == FEMALE:
            p_female[record] += p_sex
