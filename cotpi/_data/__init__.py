"""Read and check the input, once: from any table to a `Trial`."""

from cotpi._data.assignment import NEAR_CERTAIN, SMALLEST_ARM, arm_pairs
from cotpi._data.assumptions import AtRandom
from cotpi._data.chances import standing_for_every_arm
from cotpi._data.columns import finite, read_column
from cotpi._data.covariates import MAX_CATEGORIES, rare_categories
from cotpi._data.groups import FEWEST_CLUSTERS, count_by_side
from cotpi._data.labels import Labels, cell_text, in_shown_order
from cotpi._data.reading import check_pairing, read_trial
from cotpi._data.rows import OTHER_ARMS, AllSubgroups, Subgroup, TooFewUnits, notes_in_subgroup
from cotpi._data.tables import Column, count_rows, given_columns, named_columns
from cotpi._data.trial import Grouping, Trial, short_list
from cotpi._data.survival import Survival
from cotpi._data.trial import FollowUp
from cotpi._data.reading import outcome_arguments
from cotpi._data.assumptions import read_confounding, read_dependence
from cotpi._data.encoding import Encoding, described_covariates
from cotpi._data.tables import column_names

__all__ = [
    "FEWEST_CLUSTERS",
    "MAX_CATEGORIES",
    "NEAR_CERTAIN",
    "OTHER_ARMS",
    "SMALLEST_ARM",
    "AllSubgroups",
    "AtRandom",
    "Column",
    "Encoding",
    "FollowUp",
    "Grouping",
    "Labels",
    "Subgroup",
    "Survival",
    "TooFewUnits",
    "Trial",
    "arm_pairs",
    "cell_text",
    "check_pairing",
    "column_names",
    "count_by_side",
    "count_rows",
    "described_covariates",
    "finite",
    "given_columns",
    "in_shown_order",
    "named_columns",
    "notes_in_subgroup",
    "outcome_arguments",
    "rare_categories",
    "read_column",
    "read_confounding",
    "read_dependence",
    "read_trial",
    "short_list",
    "standing_for_every_arm",
]
