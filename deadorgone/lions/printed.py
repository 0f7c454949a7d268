"""The settings and the numbers that the two lion papers print."""

from deadorgone.lions.data import HWANGE, SERENGETI

MIN_DISPERSAL_AGE = 1.5
GROUPS = ("females", "native males", "immigrants", "unsexed")

# Barthold et al. (2016), Ecology and Evolution: the Serengeti alone.
DEAD_OR_GONE = "Dead or gone?"
START_AGE, FEMALE_SHARE = 0.25, 0.51
EXPERT_OPTIONS = {"A": "ignored", "B": "certain", "C": "filter"}
LIFE_EXPECTANCY = {
    ("A", "female"): 4.7,
    ("B", "female"): 4.7,
    ("C", "female"): 4.7,
    ("A", "male"): 2.7,
    ("B", "male"): 2.7,
    ("C", "male"): 2.4,
}
SEX_GAP = 2.0  # "approximately", in years of life expectancy

# Barthold et al. (2016), Journal of Applied Ecology: both populations.
TWO_POPULATIONS = "Two populations"
FEMALE_SHARES = {0.0: 0.51, 0.5: 0.53, 1.0: 0.55}  # by start age
HWANGE_LEAD = {"female": 2.0, "male": 1.0}  # "approximately", in years of life from birth

# By paper, population and start age, in the order of GROUPS.
COUNTS = {
    (DEAD_OR_GONE, SERENGETI, START_AGE): (1341, 1263, 316, 269),
    (TWO_POPULATIONS, SERENGETI, 0.0): (1507, 1466, 316, 875),
    (TWO_POPULATIONS, SERENGETI, 0.5): (1095, 988, 315, 62),
    (TWO_POPULATIONS, SERENGETI, 1.0): (905, 763, 315, 4),
    (TWO_POPULATIONS, HWANGE, 0.0): (244, 174, 32, 140),
    (TWO_POPULATIONS, HWANGE, 0.5): (235, 168, 32, 60),
    (TWO_POPULATIONS, HWANGE, 1.0): (225, 157, 32, 32),
}
