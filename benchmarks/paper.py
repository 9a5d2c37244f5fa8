"""The paper's models: the error and coverage of the default, the published estimator and their rivals.

An oracle that knows the true potentials is unbiased, and has exactly the efficient SD. Its errors on the same
trials follow ours closely, so comparing with them takes far fewer trials than comparing with that SD.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd
from scipy.linalg import sqrtm

import cotpi
from benchmarks.baselines import binned, vip
from benchmarks.study import Study, main
from cotpi._analysis.experiments import analyse, summarise
from cotpi._common import FloatArray
from cotpi.simulations import MODELS, Model

# The smallest size that the paper gives each model. Its panel 2a is scenario 2.
SCENARIOS = {"scenario 1": 1000, "scenario 2": 1000, "scenario 3": 4000}
PANELS = {"panel 1a": 800, "panel 1b": 400, "panel 1c": 400, "panel 2b": 1200, "panel 2c": 2000}
SCENARIO_TRIALS = {"debiased": 300, "oracle": 300, "resampling": 40, "recipe": 40}
PANEL_TRIALS = 20
RECIPE = cotpi.Resampling(wavelet="haar", level=4, support=(0, 1), n_covariate_draws=120, n_outcome_draws=120)


def lower_only(baseline: Callable[..., float], sample: pd.DataFrame, model: Model, rng: object) -> FloatArray:
    arms = [
        rows[list(names)].to_numpy()
        for _, rows in sample.groupby("treated")
        for names in (model.outcomes, model.covariates)
    ]
    result = np.full((2, 6), np.nan)
    result[0, 0] = baseline(*arms)
    return result


def oracle(sample: pd.DataFrame, model: Model, rng: object) -> FloatArray:
    """The mean scores under the true potentials, for a scenario of the paper: normal, with a fixed spread."""
    control, treated = model.draw.args[0]
    y, z = (sample[list(names)].to_numpy() for names in (model.outcomes, model.covariates))
    is_treated, effects = sample["treated"].to_numpy() == 1, treated.mean(z) - control.mean(z)
    noise0, noise1 = (y - control.mean(z))[~is_treated], (y - treated.mean(z))[is_treated]
    root = sqrtm(control.covariance)
    best_map = np.linalg.inv(root) @ sqrtm(root @ treated.covariance @ root) @ np.linalg.inv(root)
    result = np.full((2, 6), np.nan)
    for row, pairing in zip(result, (best_map, -best_map), strict=True):
        f = noise0 * (noise0 - noise0 @ pairing - 2 * effects[~is_treated])
        g = noise1 * (noise1 - noise1 @ np.linalg.inv(pairing) + 2 * effects[is_treated])
        row[0] = sum(part.sum(axis=1).mean() for part in (effects**2, f, g))
    return result


ESTIMATORS = {
    "debiased": analyse,
    "oracle": oracle,
    "resampling": partial(analyse, method="resampling"),
    "recipe": partial(analyse, method=RECIPE),
    "binned": partial(lower_only, binned),
    "VIP": partial(lower_only, vip),
}


def rmse_ratio(top: FloatArray, bottom: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The ratio of two RMSEs, from errors on the same trials, and its error by the delta method."""
    top_mean, bottom_mean = np.mean(top**2, axis=0), np.mean(bottom**2, axis=0)
    ratio = np.sqrt(top_mean / bottom_mean)
    spread = np.std(top**2 / top_mean - bottom**2 / bottom_mean, axis=0, ddof=1)
    return ratio, ratio / 2 * spread / len(top) ** 0.5


def trial_counts(name: str) -> dict[str, int]:
    if name in SCENARIOS:
        return SCENARIO_TRIALS
    rival = "binned" if len(MODELS[name].outcomes) == 1 else "VIP"
    return dict.fromkeys(["debiased", "resampling", "recipe", rival], PANEL_TRIALS)


def run(study: Study) -> dict[str, pd.DataFrame]:
    summaries, estimates = [], {}
    for name, n in study.first((SCENARIOS | PANELS).items()):
        model = MODELS[name]
        found = {
            key: study.trials(ESTIMATORS[key], model, n, count) for key, count in trial_counts(name).items()
        }
        errors = {key: results[:, :, 0] - [model.lower, model.upper] for key, results in found.items()}
        for key, results in found.items():
            summary = summarise(results, model).assign(case=name, n=n, estimator=key, trials=len(results))
            if key == "debiased" and "oracle" in found:
                summary["to_oracle"], summary["to_oracle_mc"] = rmse_ratio(errors[key], errors["oracle"])
            summaries.append(summary.reset_index())
            if name in SCENARIOS and key != "oracle":
                estimates[f"{name}|{n}|{key}"] = pd.Series(results[:, 0, 0])
    return {"paper": pd.concat(summaries), "paper_estimates": pd.DataFrame(estimates)}


if __name__ == "__main__":
    main(run)
