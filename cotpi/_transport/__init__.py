"""Transport one law onto the other: feasible potentials for a cost."""

from cotpi._transport.atoms import outcomes_at
from cotpi._transport.dispatch import solver_for
from cotpi._transport.exact import Transport, can_sort, check_pairs, conditional_transport, solve_each
from cotpi._transport.linear import LinearPotentials, effect_potentials
from cotpi._transport.nodes import nearest_nodes, place_nodes
from cotpi._transport.partial import Gaps, NodeLaws, NodePotentials, NodeSolver, Paired, fit_node_laws
from cotpi._transport.probes import depends_on_difference
from cotpi._transport.problems import SignedCost, UnseenOutcomes, band_of
from cotpi._transport.quadratic import LARGEST_GROUP
from cotpi._transport.searched import search_notes
from cotpi._transport.solvers import FittedPotentials, Potentials, Solver
from cotpi._transport.supports import Draws
from cotpi._transport.atoms import fitted_draws
from cotpi._transport.ranges import TimeCells, time_cells
from cotpi._transport.atoms import fit_nodes
from cotpi._transport.slopes import CopulaSlopes
from cotpi._transport.copula import correlations_between, slice_edges
from cotpi._transport.slopes import may_jump

__all__ = [
    "LARGEST_GROUP",
    "CopulaSlopes",
    "Draws",
    "FittedPotentials",
    "Gaps",
    "LinearPotentials",
    "NodeLaws",
    "NodePotentials",
    "NodeSolver",
    "Paired",
    "Potentials",
    "SignedCost",
    "Solver",
    "TimeCells",
    "Transport",
    "UnseenOutcomes",
    "band_of",
    "can_sort",
    "check_pairs",
    "conditional_transport",
    "correlations_between",
    "depends_on_difference",
    "effect_potentials",
    "fit_node_laws",
    "fit_nodes",
    "fitted_draws",
    "may_jump",
    "nearest_nodes",
    "outcomes_at",
    "place_nodes",
    "search_notes",
    "slice_edges",
    "solve_each",
    "solver_for",
    "time_cells",
]
