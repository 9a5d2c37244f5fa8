"""Studies drawn at random, from populations in which both outcomes of every unit are known.

A `Plan` says how a study is run and what it asks. `units` draws people with both outcomes, `observed` shows
what the study would see of them, and `truth` works the estimand out from very many. To add a design, give
`Plan` a field, and use it in those three and in `arguments`.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import expit, logit, ndtr

import cotpi
from cotpi._common import FloatArray, IntArray

CHOICES: dict[str, list[Any]] = {
    "size": [480, 960],
    "arms": [2, 2, 3],
    "groups": ["none", "none", "large strata", "small strata", "pairs", "clusters", "sites"],
    "chances": ["by design", "by design", "known", "confounded"],
    "weights": ["none", "none", "sampling", "undoing"],
    "dropout": ["none", "none", "drop", "at random", "interim", "visits", "monotone", "worst case"],
    "compliance": ["full", "full", "full", "compliers", "everyone"],
    "subgroup": [False, False, False, True],
    "covariates": [True, True, True, False],
    "signal": ["additive", "product", "step", "wave"],
    "outcome": ["normal", "skewed", "tied", "binary"],
    "effect": ["none", "constant", "varies", "noisy"],
    "estimand": [
        *["average_effect"] * 10,
        *["share_harmed", "share_benefiting", "effect_sd", "squared_effect"] * 4,
        *["absolute_effect"] * 3,
        *["net_benefit"] * 2,
        "worst",  # which takes ten times as long as the others
    ],
    "censoring": [*["none"] * 6, "at random", "at random", "worst case"],
    "dial": [*["none"] * 6, "dependence", "dependence", "confounding"],
    "among": [*["all"] * 7, "treated"],
}
GROUP_SIZES = {"small strata": 12, "clusters": 12, "sites": 30}
RANGES = {"tied": (1, 5), "binary": (0, 1)}
WORST_SHARE = 0.25
HORIZON, FLOOR, ODDS = 2.5, 0.5, 1.5


@dataclass(frozen=True)
class Plan:
    """One value from each of the `CHOICES`."""

    size: int
    arms: int
    groups: str
    chances: str
    weights: str
    dropout: str
    compliance: str
    subgroup: bool
    covariates: bool
    signal: str
    outcome: str
    effect: str
    estimand: str
    censoring: str
    dial: str
    among: str

    @property
    def has_strata(self) -> bool:
        return self.groups in ("large strata", "small strata", "pairs")


def _with_plain_gaps(plan: Plan) -> Plan:
    """Censoring, the dials and the effect on the treated go with full compliance and simple dropout."""
    allowed = (
        ["drop"]
        if plan.censoring != "none" or plan.dial == "confounding"
        else ["drop", "at random", "interim"]
    )
    return replace(plan, compliance="full", dropout=plan.dropout if plan.dropout in allowed else "none")


def _made_possible(plan: Plan, rng: np.random.Generator) -> Plan:
    """The plan, without the combinations that mean nothing or that cotpi refuses."""
    if plan.censoring == "worst case" or (
        plan.dial == "confounding" and plan.groups in ("pairs", "clusters")
    ):
        plan = replace(plan, dial="none")
    if plan.censoring != "none" or plan.dial != "none" or plan.among == "treated":
        plan = _with_plain_gaps(plan)
    if plan.censoring != "none":
        plan = replace(plan, outcome="time")
    if plan.dial == "confounding":
        plan = replace(plan, chances="confounded", arms=2)
    if plan.dial == "dependence":
        estimand = "share_harmed" if plan.estimand == "average_effect" else plan.estimand
        plan = replace(plan, covariates=True, estimand=estimand)
    if plan.groups in ("pairs", "clusters"):
        plan = replace(plan, chances="by design")
    if plan.weights == "undoing" and not (
        plan.has_strata and (plan.chances, plan.among) == ("by design", "all")
    ):
        plan = replace(plan, weights="none")
    if plan.chances != "by design" or plan.dropout == "at random":
        plan = replace(plan, covariates=True)
    if plan.dropout in ("monotone", "worst case", "visits"):
        plan = replace(plan, compliance="full")
    if (plan.dropout == "worst case" or plan.compliance == "everyone") and plan.outcome not in RANGES:
        plan = replace(plan, estimand=str(rng.choice(["share_harmed", "share_benefiting"])))
    if plan.dropout == "visits":
        plan = replace(plan, estimand="squared_effect")
    return plan


def draw_plan(rng: np.random.Generator) -> Plan:
    """Each feature at random."""
    drawn = {name: options[rng.integers(len(options))] for name, options in CHOICES.items()}
    return _made_possible(Plan(**drawn), rng)


def _signal(kind: str, a: FloatArray, b: FloatArray) -> FloatArray:
    """What the covariates do to outcomes and to chances. It stays within about one of zero."""
    return {
        "additive": np.tanh(a) * 0.8 + np.tanh(b * b - 1) * 0.5,
        "product": np.tanh(1.5 * a * b),
        "step": np.where((a > -0.3) & (b > -0.3), 1.0, -0.6),
        "wave": np.sin(1.5 * (a + b)),
    }[kind]


def _on_scale(kind: str, latent: FloatArray) -> FloatArray:
    return {
        "normal": latent,
        "skewed": np.exp(0.6 * latent),
        "tied": np.clip(np.round(latent + 3), 1, 5),
        "binary": 1.0 * (latent > 0.5),
        "time": np.exp(0.6 * latent).clip(max=HORIZON),
    }[kind]


def _groups(plan: Plan, n: int, rng: np.random.Generator) -> tuple[IntArray, FloatArray]:
    """Each unit's group, and that group's level."""
    if plan.groups == "none":
        return np.arange(n), np.zeros(n)
    if plan.groups == "large strata":
        group = rng.integers(4, size=n)
        return group, (group - 1.5) / 2
    group = np.arange(n) // GROUP_SIZES.get(plan.groups, plan.arms)
    return group, 0.6 * rng.normal(size=group[-1] + 1)[group]


def units(plan: Plan, n: int, rng: np.random.Generator) -> pd.DataFrame:
    """People as a study samples them. Each stands for `weight` members of the population."""
    a, b, noise, other, later = rng.normal(size=(5, n))
    group, level = _groups(plan, n, rng)
    is_female, signal = rng.random(n) < 0.5, _signal(plan.signal, a, b)
    latent = signal + level + noise
    effect = {
        "none": 0.0,
        "constant": 0.4,
        "varies": 0.6 * is_female + level + signal / 2,
        "noisy": 0.3 + level + other / 2,
    }[plan.effect]
    if plan.dial == "dependence" and plan.effect in ("constant", "noisy"):  # the others keep ranks exactly
        effect = 0.6 + (FLOOR - 1) * noise + np.sqrt(1 - FLOOR**2) * other
    # Never-takers lie lower than compliers, and always-takers higher.
    kind = np.digitize(noise / 2 + rng.normal(size=n), [-1.0, 1.4]) - 1
    table = pd.DataFrame({"a": a, "b": b, "group": group, "female": is_female, "level": level})
    table = table.assign(signal=signal, noise=noise, kind=kind * (plan.compliance != "full"))
    table["weight"] = (
        np.exp(np.tanh(b + noise * (plan.dial == "none"))) if plan.weights == "sampling" else 1.0
    )
    table["shyness"] = noise + rng.logistic(size=n)
    for arm, moved in enumerate((latent, latent + effect)):
        table[f"y{arm}"] = _on_scale(plan.outcome, moved)
        table[f"early{arm}"] = _on_scale(plan.outcome, 0.8 * moved + 0.6 * later)
    return table


def _chances(plan: Plan, table: pd.DataFrame) -> FloatArray:
    """Each unit's chance of the control arm, of the treated arm, and of any third arm."""
    logits = np.zeros((len(table), plan.arms))
    if plan.chances != "by design":
        lean = table["signal"] + table["level"] * (plan.groups != "small strata")
        logits += np.outer(lean, [0, 1.0, -0.7][: plan.arms])
    elif plan.groups in ("large strata", "small strata"):
        counts = np.array([[[9, 3, 0], [4, 8, 0]], [[6, 4, 2], [2, 3, 7]]])[plan.arms - 2, :, : plan.arms]
        logits += np.log(counts[(table["level"] > 0).astype(int)])
    chances = np.exp(logits) / np.exp(logits).sum(axis=1, keepdims=True)
    return (
        _with_hidden_factor(chances[:, 1], table["noise"].to_numpy())
        if plan.dial == "confounding"
        else chances
    )


def _with_hidden_factor(chances: FloatArray, noise: FloatArray) -> FloatArray:
    """The noise moves every unit's odds by the whole of `ODDS`, and leaves these chances as their mean."""
    low, high = (expit(logit(chances) + side * np.log(ODDS)) for side in (-1, 1))
    moved = np.where(ndtr(noise) < (high - chances) / (high - low), low, high)
    return np.column_stack([1 - moved, moved])


def _arms(plan: Plan, table: pd.DataFrame, chances: FloatArray, rng: np.random.Generator) -> IntArray:
    draws = rng.random(len(table))
    if plan.groups == "clusters":
        return rng.permutation(table["group"].max() + 1)[table["group"]] % plan.arms
    if plan.has_strata and plan.chances == "by design":  # each stratum gets exactly its shares
        by_group = pd.Series(draws).groupby(table["group"])
        draws = ((by_group.rank() - 0.5) / by_group.transform("size")).to_numpy()
    return np.sum(draws[:, None] > chances.cumsum(axis=1), axis=1)


def _is_seen_if(table: pd.DataFrame, is_treated: Any) -> Any:
    """Under dropout that follows the outcome, and that treatment only prevents."""
    return table["shyness"] < np.where(is_treated, 2.6, 1.8)


def _is_seen(plan: Plan, table: pd.DataFrame, rng: np.random.Generator) -> Any:
    draws, side = rng.random(len(table)), np.where(table["arm"] == 1, 1, -0.5)
    early = table["early"].rank(pct=True) * 4 - 2
    is_given = plan.groups in ("large strata", "small strata", "sites")
    return {
        "none": draws < 1,
        "drop": draws < 0.85,
        "at random": draws < expit(1.3 + side * (table["signal"] + table["level"] * is_given)),
        "interim": draws < expit(1.3 + 0.8 * side * early),
        "visits": draws < expit(1.3 + 0.8 * side * early),
        "monotone": _is_seen_if(table, table["arm"] == 1),
        "worst case": _is_seen_if(table, table["arm"] == 1),
    }[plan.dropout]


def _follow_up(plan: Plan, table: pd.DataFrame, rng: np.random.Generator) -> Any:
    """When each unit would be censored. Treated units leave sooner if they are frail, and controls later."""
    if plan.censoring == "none":
        return np.inf
    frailty = -table["noise"] if plan.censoring == "worst case" else -table["signal"] * plan.covariates
    return rng.exponential(3.5 * np.exp(-np.where(table["arm"] == 1, 1, -0.5) * frailty))


def observed(plan: Plan, rng: np.random.Generator) -> pd.DataFrame:
    """One study's table. Arm 0 is the control, arm 1 is treated, and any arm 2 is of no interest."""
    table = units(plan, plan.size * plan.arms // 2 * (1 + plan.subgroup), rng)
    chances = _chances(plan, table)
    table["arm"] = _arms(plan, table, chances, rng)
    table["propensity"] = chances[:, 1] / (chances[:, 0] + chances[:, 1])
    if plan.weights == "undoing":
        table["weight"] = 1 / chances[np.arange(len(table)), table["arm"]]
    table["taken"] = np.where(table["kind"] == 0, table["arm"] == 1, table["kind"] > 0)
    for name in ("y", "early"):
        table[name] = np.where(table["taken"], table[f"{name}1"], table[f"{name}0"])
    stays = _follow_up(plan, table, rng)
    table["event"], table["y"] = table["y"] < np.minimum(stays, HORIZON), np.minimum(table["y"], stays)
    table["y"] = table["y"].where(_is_seen(plan, table, rng))
    return table[["y", "event", "early", "arm", "taken", "a", "b", "female", "group", "weight", "propensity"]]


def arguments(plan: Plan) -> dict[str, Any]:
    """Those of `cotpi.bounds` that describe the study, with all else left at its default."""
    found: dict[str, Any] = {"outcomes": "y", "treatment": "arm", "control": 0, "treated": 1}
    if plan.covariates:
        found["covariates"] = ["a", "b", "female", *(["group"] if plan.groups == "sites" else [])]
    if plan.groups != "none":
        found["strata" if plan.has_strata else "clusters"] = "group"
    if plan.chances != "by design":
        found["propensity"] = "propensity" if plan.chances == "known" else cotpi.Propensity()
    if plan.weights != "none":
        found["weights"] = "weight"
    if plan.dropout == "interim":
        found["missing"] = cotpi.AtRandom(given=["early"])
    elif plan.dropout == "visits":
        found |= {"outcomes": ["early", "y"], "missing": "at_random"}
    elif plan.dropout != "none":
        found["missing"] = plan.dropout.replace(" ", "_")
    if plan.compliance != "full":
        found |= {"received": "taken", "among": plan.compliance}
    if plan.dropout == "worst case" or plan.compliance == "everyone":
        found["outcome_range"] = RANGES.get(plan.outcome)
    if plan.censoring != "none":
        censoring = plan.censoring.replace(" ", "_")
        found["outcomes"] = cotpi.Survival("y", event="event", horizon=HORIZON, censoring=censoring)
    if plan.dial != "none":
        found[plan.dial] = FLOOR if plan.dial == "dependence" else ODDS
    if plan.among == "treated":
        found["among"] = "treated"
    return found


def analyse(plan: Plan, table: pd.DataFrame, **options: Any) -> cotpi.Bounds:
    """What cotpi makes of the study. A subgroup is the women, by `cotpi.compare`."""
    estimand = cotpi.estimands.WorstAffected(WORST_SHARE) if plan.estimand == "worst" else plan.estimand
    given = arguments(plan) | {"progress": False} | options
    if not plan.subgroup:
        return cotpi.bounds(table, estimand=estimand, **given)
    women = np.where(table["female"], "women", None)  # the men are in no subgroup, which saves their fit
    (result,) = cotpi.compare(table, estimands=estimand, by=women, **given).results
    return result


def truth(plan: Plan, rng: np.random.Generator, n: int = 200_000) -> float:
    """The estimand in the population that the result names, from both outcomes of `n` units."""
    table = units(plan, n, rng)
    is_named = table["female"] | (not plan.subgroup)
    if plan.dropout == "monotone":
        is_named &= _is_seen_if(table, False)
    if plan.compliance == "compliers":
        is_named &= table["kind"] == 0
    if plan.among == "treated":
        table["weight"] *= _chances(plan, table)[:, 1]
    table = table[is_named]
    effects, weights = (table["y1"] - table["y0"]).to_numpy(), table["weight"].to_numpy()
    if plan.estimand == "worst":
        order = np.argsort(effects)
        counted = np.diff(np.minimum(weights[order].cumsum(), WORST_SHARE * weights.sum()), prepend=0)
        return float(np.average(effects[order], weights=counted))
    if plan.estimand == "effect_sd":
        return float(np.sqrt(np.cov(effects, aweights=weights)))
    costs = {
        "average_effect": effects,
        "share_harmed": effects < 0,
        "share_benefiting": effects > 0,
        "squared_effect": effects**2 + (plan.dropout == "visits") * (table["early1"] - table["early0"]) ** 2,
        "absolute_effect": np.abs(effects),
        "net_benefit": np.sign(effects),
    }
    return float(np.average(costs[plan.estimand], weights=weights))
