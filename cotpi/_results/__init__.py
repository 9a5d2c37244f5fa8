"""Say and draw an answer."""

from cotpi._results.bounds import Arm, Bound, Bounds, Population, plot_results, report_bound, within
from cotpi._results.comparison import Comparison, Entry
from cotpi._results.display import html_text
from cotpi._results.drawing import BLUE, GREEN, ORANGE, PURPLE, SKY, axes_for, ink, legend_above, plain
from cotpi._results.importance import CovariateImportance, Worth, width_of
from cotpi._results.sentences import ends_in_words, level_in_words, set_of
from cotpi._results.means import arm_means
from cotpi._results.procedure import Procedure
from cotpi._results.survival import survival_summary
from cotpi._results.bounds import Condition
from cotpi._results.heterogeneity import Heterogeneity, Profile
from cotpi._results.targeting import Decision, Rule
from cotpi._results.sensitivity import Sensitivity

__all__ = [
    "BLUE",
    "GREEN",
    "ORANGE",
    "PURPLE",
    "SKY",
    "Arm",
    "Bound",
    "Bounds",
    "Comparison",
    "Condition",
    "CovariateImportance",
    "Decision",
    "Entry",
    "Heterogeneity",
    "Population",
    "Procedure",
    "Profile",
    "Rule",
    "Sensitivity",
    "Worth",
    "arm_means",
    "axes_for",
    "ends_in_words",
    "html_text",
    "ink",
    "legend_above",
    "level_in_words",
    "plain",
    "plot_results",
    "report_bound",
    "set_of",
    "survival_summary",
    "width_of",
    "within",
]
