"""Awkward inputs give the clean input's result, or a refusal that names the cause."""

import io

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import cotpi
from cotpi.estimands import Bilinear, ShareBenefiting, SquaredEffect

QUICK = cotpi.Debiased(n_folds=5, n_repeats=1)  # these tests are about the input
COLUMNS = {"outcomes": ["y", "v"], "treatment": "arm", "covariates": ["x", "site"]}


def make_table(n_control=150, n_treated=150):
    """Its numbers are eighths, which every type holds exactly."""
    rng, n = np.random.default_rng(0), n_control + n_treated
    arm, x = rng.permutation(np.repeat([0, 1], [n_control, n_treated])), rng.normal(0, 8, n)
    site = rng.choice(["east", "north", "west"], n)
    numbers = {
        "y": x + 5 * (site == "east") + (1 + arm) * rng.normal(3, 6, n),
        "v": rng.gamma(3, 4, n) - x / 2,
        "x": x,
    }
    return pd.DataFrame({name: (8 * values).round() / 8 for name, values in numbers.items()}).assign(
        arm=arm, site=site
    )


TABLE = make_table()


def fit(data=TABLE, **changes):
    return cotpi.bounds(data, **(COLUMNS | {"method": QUICK} | changes), progress=False)


def numbers(result):
    return result.summary().loc[["lower", "upper"]].iloc[:, :6].to_numpy()


def assert_same(result, expected=None, factor=1.0, rtol=1e-7):
    np.testing.assert_allclose(numbers(result) / factor, numbers(expected or fit()), rtol=rtol)


def assert_valid(result):
    assert np.isfinite(result.summary()).all(axis=None)
    assert (
        result.confidence_interval.low
        <= result.lower.estimate
        <= result.upper.estimate
        <= result.confidence_interval.high
    )


def labelled(control, treated):
    return TABLE.assign(arm=np.where(TABLE["arm"], treated, control))


SAME = {
    "polars": lambda: pl.from_pandas(TABLE),
    "polars categories": lambda: pl.from_pandas(TABLE).cast({"site": pl.Categorical}),
    "pyarrow": lambda: pa.Table.from_pandas(TABLE),
    "dict of lists": lambda: TABLE.to_dict("list"),
    "record array": lambda: TABLE.to_records(),
    "duplicated index": lambda: TABLE.set_axis([7] * len(TABLE)),
    "shuffled rows": lambda: TABLE.sample(frac=1, random_state=0),
    "float32": lambda: TABLE.astype({"y": "float32", "v": "float32", "x": "float32"}),
    "nullable": lambda: TABLE.convert_dtypes(),
    "arrow-backed": lambda: TABLE.convert_dtypes(dtype_backend="pyarrow"),
    "objects": lambda: TABLE.astype(object),
    "categorical": lambda: TABLE.astype({"site": "category", "arm": "category"}),
    "boolean arm": lambda: TABLE.astype({"arm": bool}),
    "float arm": lambda: TABLE.astype({"arm": float}),
    "control and treated": lambda: labelled(" Control", "TREATED "),
    "C and T": lambda: labelled("c", "T"),
    "no and yes": lambda: labelled("No ", "yes"),
    "placebo and a drug": lambda: labelled("Placebo", "aspirin"),
    "padded categories": lambda: TABLE.assign(
        site=TABLE["site"].where(TABLE.index % 2 == 0, TABLE["site"].str.upper() + " ")
    ),
    "numbers as text": lambda: TABLE.assign(y=" " + TABLE["y"].astype(str), x=TABLE["x"].astype(str)),
    "decimal commas": lambda: TABLE.assign(x=TABLE["x"].astype(str).str.replace(".", ",")),
    "a covariate in other units": lambda: TABLE.assign(x=1e6 * TABLE["x"] + 1e9),
    "a date": lambda: TABLE.assign(x=pd.Timestamp("2020-01-01") + pd.to_timedelta(8 * TABLE["x"], "D")),
}


@pytest.mark.parametrize("kind", SAME)
def test_same_table_in_another_form(kind):
    assert_same(fit(SAME[kind]()))


def test_arrays_of_any_layout():
    y = np.asfortranarray(TABLE[["y", "v"]])
    y.flags.writeable = False
    strided = np.repeat(TABLE["x"].to_numpy(), 2)[::2]
    expected = fit(covariates="x")
    assert_same(fit(None, outcomes=y, treatment=TABLE["arm"].tolist(), covariates=strided), expected)
    assert_same(fit(None, outcomes=y.tolist(), treatment=TABLE["arm"], covariates=TABLE[["x"]]), expected)


@pytest.mark.parametrize("method", ["debiased", "resampling"])
def test_the_callers_data_are_not_changed(method):
    def rude(y0, y1):
        y0 -= 1
        return np.abs(y1 - y0).sum(axis=-1)

    table = TABLE.assign(x=TABLE["x"].mask(TABLE.index < 30))
    before = table.copy(deep=True)
    fit(table, estimand=rude, method=method, covariates="x")
    pd.testing.assert_frame_equal(table, before)


@pytest.mark.parametrize("scale, shift", [(1e6, 0), (1e-6, 0), (1, 1e9)])
@pytest.mark.parametrize(
    "estimand, outcomes, power",
    [
        ("squared_effect", ["y", "v"], 2),
        ("effect_variance", ["y", "v"], 2),
        ("correlation", "y", 0),
        ("share_harmed", "y", 0),
    ],
)
def test_outcomes_in_other_units(scale, shift, estimand, outcomes, power):
    moved = TABLE.assign(**(TABLE[["y", "v"]] * scale + shift))
    asked = {"estimand": estimand, "outcomes": outcomes}
    assert_same(fit(moved, **asked), fit(**asked), scale**power, rtol=1e-5)


@pytest.mark.parametrize("scale, shift", [(1e6, 0), (1e-6, 0), (1, 1e9)])
def test_other_units_with_a_general_cost(scale, shift):
    """A linear programme can have many solutions, and rounding picks among them."""
    expected = fit(estimand="absolute_effect")
    result = fit(TABLE.assign(**(TABLE[["y", "v"]] * scale + shift)), estimand="absolute_effect")
    np.testing.assert_allclose(
        numbers(result) / scale, numbers(expected), atol=expected.lower.standard_error / 4
    )


@pytest.mark.parametrize(
    "saved, options",
    [
        ({}, {}),
        ({"sep": ";"}, {"sep": ";"}),
        ({"sep": ";", "decimal": ","}, {"sep": ";"}),
        ({"sep": "\t", "lineterminator": "\r\n\r\n"}, {"sep": "\t"}),
        ({"quoting": 1}, {"dtype": str}),
    ],
)
def test_saved_files(saved, options):
    text = labelled("Control ", " treated").to_csv(index=False, **saved)
    assert_same(fit(pd.read_csv(io.StringIO(text), **options)))


def test_saved_files_that_pandas_misreads():
    with pytest.raises(ValueError, match="one column.*sep="):
        fit(pd.read_csv(io.StringIO(TABLE.to_csv(index=False, sep=";"))))
    with pytest.raises(ValueError, match="Did you mean ' V'"):
        fit(TABLE.rename(columns={"v": " V"}))
    with pytest.raises(ValueError, match="The columns are .'Our trial'.*skiprows="):
        fit(pd.read_csv(io.StringIO("Our trial,,,,\n" + TABLE.to_csv(index=False))))
    with_blank_rows = pd.read_csv(io.StringIO(TABLE.to_csv(index=False) + ",,,,\n" * 2))
    with pytest.raises(ValueError, match="'arm': 2"):
        fit(with_blank_rows)
    assert_same(fit(with_blank_rows, missing="drop"))


@pytest.mark.parametrize(
    "form",
    ["%d/%m/%Y", "%m/%d/%y", "%d.%m.%Y", "%Y/%m/%d", "%d %b %Y", "%d%b%Y", "%B %d, %Y", "%m/%d/%Y %I:%M %p"],
)
def test_dates_in_other_forms_are_not_taken_for_labels(form):
    with pytest.raises(ValueError, match="'x' looks like dates.*to_datetime"):
        fit(TABLE.assign(x=pd.date_range("2024-01-01", periods=len(TABLE)).strftime(form)))


def with_cell(column, value, rows=3):
    return TABLE.assign(**{column: TABLE[column].astype(object).mask(TABLE.index < rows, value)})


REFUSED = {
    "arms 1 and 2": (lambda: fit(labelled(1, 2)), r"\['1', '2'\].*control= and treated="),
    "arms A and B": (lambda: fit(labelled("A", "B")), "control= and treated="),
    "three arms": (lambda: fit(with_cell("arm", 2, 40)), r"\['0', '1', '2'\]"),
    "a percentage": (lambda: fit(with_cell("x", "12%")), "'x'.*'12%'"),
    "a word among numbers": (lambda: fit(with_cell("y", "refused")), "'y'.*'refused'"),
    "an ambiguous comma": (lambda: fit(TABLE.assign(x=["1,200", "800", "950"] * 100)), "'1,200'"),
    "a missing outcome": (lambda: fit(with_cell("y", None)), """'y': 3.*missing="drop" """),
    "n/a as an outcome": (lambda: fit(with_cell("y", "n/a")), "'y': 3"),
    "a missing arm": (lambda: fit(with_cell("arm", None)), "'arm': 3"),
    "an infinite outcome": (lambda: fit(with_cell("y", np.inf)), "'y' has 3 infinite"),
    "an infinite covariate": (lambda: fit(with_cell("x", -np.inf)), "'x' has 3 infinite"),
    "a misspelt column": (lambda: fit(covariates="stie"), "Did you mean 'site'"),
    "an outcome as a covariate": (lambda: fit(covariates=["x", "y"]), "'y'.*before treatment"),
    "the arm as a covariate": (lambda: fit(covariates="arm"), "'arm'.*before treatment"),
    "an arm of 2": (lambda: fit(make_table(292, 2)), "at least 10"),
    "an empty arm": (lambda: fit(TABLE.query("arm == 1")), "at least 10"),
    "no rows": (lambda: fit(TABLE[:0]), "at least 10"),
    "eleven outcomes": (
        lambda: cotpi.bounds(outcomes=np.eye(300, 11), treatment=TABLE["arm"]),
        "limit is 10",
    ),
    "other indexes": (
        lambda: cotpi.bounds(outcomes=TABLE["y"], treatment=TABLE["arm"][::-1]),
        "different indexes",
    ),
    "a cost of NaN": (lambda: fit(estimand=lambda a, b: np.log(b - a).sum(axis=-1)), "Make it finite"),
    "a cost of another shape": (lambda: fit(estimand=lambda a, b: b - a), "Remove the last axis"),
    "a matrix of another size": (lambda: fit(estimand=Bilinear(np.eye(3))), "2 outcomes"),
    "a correlation of two outcomes": (lambda: fit(estimand="correlation"), "one outcome"),
    "a propensity of 1": (lambda: fit(TABLE.assign(e=[1] + [0.5] * 299), propensity="e"), "'e'.*in 1 row[.]"),
    "a missing propensity": (
        lambda: fit(TABLE.assign(e=[None] + [0.5] * 299), propensity="e"),
        "'e' is missing",
    ),
    "a propensity with no covariates": (
        lambda: fit(covariates=None, propensity=cotpi.Propensity()),
        "confounders",
    ),
    "a category that decides the arm": (
        lambda: fit(
            labelled("a", "b").assign(site=lambda t: t["arm"]).assign(arm=TABLE["arm"]),
            propensity=cotpi.Propensity(),
        ),
        "hardly overlap",
    ),
    "labelled weights": (lambda: SquaredEffect(weights=pd.Series({"v": 1, "y": 2})), "order of outcomes="),
    "labelled margins": (lambda: ShareBenefiting(margin={"v": 1, "y": 2}), "order of outcomes="),
    "an outcome of labels": (lambda: fit(outcomes="site", covariates="x"), "'site'.*'east'.*cat.codes"),
    "a column of lists": (
        lambda: fit(pl.from_pandas(TABLE).with_columns(x=pl.concat_list("x"))),
        "'x' holds lists",
    ),
    "three clusters": (lambda: fit(clusters="site"), "each needs 5"),
    "resampling with clusters": (
        lambda: fit(clusters=np.arange(300) // 5, method="resampling"),
        "method='debiased'",
    ),
    "resampling a variance": (
        lambda: fit(estimand="effect_variance", method="resampling"),
        "method='debiased'",
    ),
    "too fine a level": (lambda: fit(method=cotpi.Debiased(level=7)), "Lower level"),
    "too fine a density": (lambda: fit(method=cotpi.Resampling(level=10)), "Lower the level"),
    "too many draws": (lambda: fit(method=cotpi.Resampling(n_outcome_draws=10**5)), "n_outcome_draws"),
    "too many folds": (lambda: fit(method=cotpi.Debiased(n_folds=200)), "n_folds=200"),
}


@pytest.mark.parametrize("kind", REFUSED)
def test_refusals(kind):
    call, words = REFUSED[kind]
    with pytest.raises((ValueError, TypeError), match=words):
        call()


def test_other_arms_are_left_out_and_counted():
    result = fit(with_cell("arm", 2, 40), control=0, treated=1)
    assert_same(result, fit(TABLE[40:]))
    assert "Left out 40 rows" in repr(result)


def test_dropped_rows_are_counted_by_arm():
    result = fit(with_cell("y", None, 10), missing="drop")
    assert_same(result, fit(TABLE[10:]))
    assert f"{TABLE['arm'][:10].sum()} in arm 1" in " ".join(result.notes)


@pytest.mark.parametrize("column, gap", [("x", None), ("x", "n/a"), ("site", "  ")])
def test_a_missing_covariate_keeps_its_row(column, gap):
    result = fit(with_cell(column, gap, 50))
    assert_valid(result)
    assert result.control.size + result.treated.size == len(TABLE)


@pytest.mark.parametrize(
    "extra, words",
    [(1.5, "constant"), (2 * TABLE["x"], "repeats 'x'"), ([f"unit {k}" for k in range(300)], "hardly any")],
)
def test_useless_covariates_are_set_aside(extra, words):
    result = fit(TABLE.assign(extra=extra), covariates=["x", "site", "extra"])
    assert_same(result)
    assert words in " ".join(result.notes)


def test_a_category_in_one_arm_is_pooled():
    result = fit(TABLE.assign(site=TABLE["site"].mask((TABLE["arm"] == 1) & (TABLE.index < 20), "south")))
    assert_valid(result)
    assert "one arm only" in " ".join(result.notes)


def test_hundreds_of_mixed_covariates():
    rng = np.random.default_rng(0)
    noise = pd.DataFrame(rng.normal(size=(300, 200))).mask(rng.random((300, 200)) < 0.05).add_prefix("noise")
    table = TABLE.join(noise).assign(postcode=[f"area {k}" for k in rng.integers(40, size=300)])
    result = fit(table, covariates=["postcode", *noise, "x", "site"])
    assert "for the mean, x" in " ".join(result.diagnostics)
    assert abs(result.upper.estimate - fit().upper.estimate) < 1.5 * result.upper.standard_error


def test_a_propensity_near_one_warns():
    with pytest.warns(UserWarning, match="in 2 rows"):
        assert_valid(fit(TABLE.assign(e=[0.999] * 2 + [0.5] * 298), propensity="e"))


ESTIMANDS = ["squared_effect", "effect_variance", "absolute_effect", "share_benefiting", "share_harmed"]


@pytest.mark.parametrize("method", ["debiased", "resampling"])
@pytest.mark.parametrize(
    "estimand, truth", [("squared_effect", 4), ("absolute_effect", 2), ("share_benefiting", 1)]
)
def test_an_outcome_that_is_constant_in_each_arm(method, estimand, truth):
    result = fit(TABLE.assign(y=0.1 + 2 * TABLE["arm"]), outcomes="y", estimand=estimand, method=method)
    np.testing.assert_allclose([result.lower.estimate, result.upper.estimate], truth)


def test_an_amount_that_is_zero_throughout_one_arm():
    """The effect is then the treated outcome itself, and its mean square is known."""
    amount = (TABLE["y"] - TABLE["y"].median()).clip(0) * TABLE["arm"]
    result, squares = fit(TABLE.assign(y=amount), outcomes="y"), amount[TABLE["arm"] == 1] ** 2
    np.testing.assert_allclose(
        [result.lower.estimate, result.upper.estimate], squares.mean(), atol=squares.sem()
    )


@pytest.mark.parametrize("second, factor", [(lambda y: 3.3, 1), (lambda y: 2 * y, 5)])
def test_a_constant_or_collinear_second_outcome(second, factor):
    table = make_table(2000, 2000)
    both, alone = fit(table.assign(v=second(table["y"]))), fit(table, outcomes="y")
    for bound, expected in zip(numbers(both) / factor, numbers(alone), strict=True):
        assert abs(bound[0] - expected[0]) < expected[1] / 2


@pytest.mark.parametrize("outcomes", ["y", ["y", "v"]])
@pytest.mark.parametrize("estimand", ESTIMANDS)
@pytest.mark.parametrize(
    "make",
    [
        lambda: make_table(10, 10),
        lambda: make_table(20, 20),
        lambda: make_table(100, 5000),
        lambda: with_cell("y", 1e4, 1),
        lambda: with_cell("x", 1e4, 1),
        lambda: TABLE.assign(y=TABLE["y"] > 8, v=TABLE["v"] // 10),
        lambda: TABLE.assign(y=TABLE.index == 0, v=TABLE["v"].clip(15)),
        lambda: TABLE.assign(y=TABLE["y"] * TABLE["arm"], v=2 * TABLE["x"] + 8 * TABLE["arm"]),
    ],
    ids=["10", "20", "unequal", "outlier", "outlying covariate", "discrete", "one event", "degenerate"],
)
def test_awkward_trials_give_valid_results(make, estimand, outcomes):
    assert_valid(fit(make(), estimand=estimand, outcomes=outcomes))


def test_a_cost_of_booleans_is_one_of_floats():
    def benefits(y0, y1):
        return y1[..., 0] > y0[..., 0]

    assert_same(
        fit(outcomes="y", estimand=benefits), fit(outcomes="y", estimand=lambda a, b: 1.0 * benefits(a, b))
    )


@pytest.mark.parametrize("name", ["<b>x</b>", "$x^$"])
def test_names_are_shown_as_text(name):
    result = fit(TABLE.rename(columns={"y": name}), outcomes=name)
    assert name in repr(result) and name not in result._repr_html_()
    result.plot().figure.canvas.draw()


def test_a_share_that_is_surely_zero_is_drawn_on_the_whole_scale():
    result = fit(outcomes="y", estimand="share_harmed", covariates=None, effect_range=(0, np.inf))
    assert result.plot().get_xlim() == (-0.05, 1.05)


def test_a_bootstrap_of_the_fewest_clusters():
    """With two folds, one resample in six has a whole arm in one of them."""
    table = make_table(30, 30).sort_values("arm").assign(village=np.arange(60) // 6)
    options = {"standard_error": "bootstrap", "n_resamples": 30, "method": cotpi.Debiased(n_folds=2)}
    assert_valid(fit(table, clusters="village", **options))


def test_series_that_share_a_name_are_all_used():
    x = TABLE["x"]
    result = fit(None, outcomes=TABLE["y"], treatment=TABLE["arm"], covariates=[x, x > 0])
    assert_same(result, fit(TABLE.assign(high=x > 0), outcomes="y", covariates=["x", "high"]))


@pytest.mark.parametrize("dtype", ["float64", "float32", "Float32", "float32[pyarrow]"])
def test_a_decimal_margin_keeps_its_ties(dtype):
    tenths = TABLE.assign(x=TABLE.index % 10, y=((TABLE.index % 10 + TABLE["arm"]) / 10).astype(dtype))
    assert fit(tenths, outcomes="y", estimand=ShareBenefiting(margin=0.1)).confidence_interval.low == 0


def test_a_decimal_margin_keeps_its_ties_once_single_precision_is_widened():
    y = ((TABLE.index % 10 + 3 * TABLE["arm"]) / 10).astype("float32").astype(float)
    result = fit(TABLE.assign(x=TABLE.index % 10, y=y), outcomes="y", estimand=ShareBenefiting(margin=0.3))
    assert result.confidence_interval.low == 0


def test_an_outcome_of_yes_and_no():
    high = TABLE["y"] > 8
    assert_same(fit(TABLE.assign(y=np.where(high, "Yes", "no "))), fit(TABLE.assign(y=high)))


@pytest.mark.parametrize("design, n_seen", [("clusters", 15), ("propensity", 25)])
def test_unseen_events_count_by_the_design(design, n_seen):
    """The risk could be 3 / 15 in fifteen clusters; or 3 / 25 in half of the population, with 25 controls."""
    row = np.arange(1000)
    arm, column, share = {
        "clusters": (row % 2, row % 30, 1),
        "propensity": (np.where(row < 500, row % 2, row % 20 > 0), np.where(row < 500, 0.5, 0.95), 0.5),
    }[design]
    result = cotpi.bounds(outcomes=0 * row, treatment=arm, estimand="share_harmed", **{design: column})
    assert result.upper.confidence_interval.high > 0.5 * share * 3 / n_seen


def test_one_giant_cluster_is_noted():
    result = fit(clusters=np.where(TABLE.index < 150, 0, TABLE.index // 3))
    assert "A few clusters carry most" in " ".join(result.notes)


def test_no_events_under_control_do_not_rule_out_harm():
    result = fit(
        TABLE.assign(y=(TABLE["arm"] == 1) & (TABLE.index < 6)), outcomes="y", estimand="share_harmed"
    )
    assert result.confidence_interval.high > 2 / 150


def test_a_bootstrap_of_the_smallest_arms():
    assert_valid(
        fit(make_table(10, 10), standard_error="bootstrap", n_resamples=30, method=cotpi.Debiased(n_folds=2))
    )


def test_groups_of_years_keep_their_own_labels():
    table = TABLE.assign(year=2006 + TABLE.index % 8)
    labels = cotpi.plots.by_covariate(table, "year", **COLUMNS, progress=False).get_xticklabels()
    assert [label.get_text() for label in labels] == [
        f"{year} to {year + 1}" for year in range(2006, 2014, 2)
    ]
