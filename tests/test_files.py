"""Files as people save them give the clean file's result, or a message that names the cause."""

import io
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import cotpi
from cotpi._analysis import read_analysis
from cotpi._data import Subgroup, read_trial

N = 240
ROW = np.arange(N)
RNG = np.random.default_rng(0)
TABLE = pd.DataFrame({"y": RNG.integers(0, 11, N), "arm": RNG.permutation(ROW % 2), "x": RNG.normal(size=N)})


def read(table=TABLE, **options):
    return read_trial(table, **({"outcomes": "y", "treatment": "arm"} | options))


def assert_same(trial, expected):
    for field in ("outcomes", "is_treated", "numeric", "categories", "clusters", "strata", "received"):
        np.testing.assert_array_equal(getattr(trial, field), getattr(expected, field))


def through_stata(y, labels, **options):
    TABLE.assign(y=y).to_stata(file := io.BytesIO(), value_labels={"y": labels}, write_index=False)
    return pd.read_stata(io.BytesIO(file.getvalue()), **options)


def with_code(code):
    return TABLE["y"].mask(ROW < 9, code)


@pytest.mark.parametrize("missing", ["raise", "drop"])
@pytest.mark.parametrize(
    "y, labels, named",
    [
        (with_code(99), {99: "Withdrew"}, "Withdrew"),
        (with_code(99), {99: "99. Abgebrochen"}, "Abgebrochen"),
        (with_code(-9), {-9: "Moved away"}, "Moved away"),
        (TABLE["y"], {0: "None"}, "None"),
        (with_code(99), {0: "None", 99: "Withdrew"}, "Withdrew"),
        (with_code(99), {0: "No pain", 10: "Worst", 99: "Withdrew"}, "Withdrew"),
        (with_code(99).mask(ROW > 230, -9) // 2, {-5: "Moved away", 49: "Withdrew"}, "Withdrew"),
    ],
)
def test_a_label_beyond_the_numbers_is_refused(y, labels, named, missing):
    with pytest.raises(ValueError, match=f"'y'.*{named}.*convert_categoricals=False"):
        read(through_stata(y, labels), missing=missing)


def test_labels_in_a_file_from_spss(tmp_path):
    labels, path = {"y": {0: "No pain", 10: "Worst"}}, str(tmp_path / "trial.sav")
    pytest.importorskip("pyreadstat").write_sav(TABLE, path, variable_value_labels=labels)
    with pytest.raises(ValueError, match="No pain.*convert_categoricals=False"):
        read(pd.read_spss(path))
    assert_same(read(pd.read_spss(path, convert_categoricals=False)), read())


@pytest.mark.parametrize(
    "labels, n_doubts",
    [({5: "Moderate"}, 0), ({0: "0 - No pain", 10: "10 - Worst"}, 0), ({0: "No pain", 10: "Worst"}, 1)],
)
def test_labels_whose_place_is_plain(labels, n_doubts):
    trial = read(through_stata(TABLE["y"], labels))
    assert_same(trial, read())
    assert len(trial.doubts) == n_doubts and all("['No pain', 'Worst']" in doubt for doubt in trial.doubts)


def test_a_label_that_is_a_gap_or_was_made_one():
    expected = read(TABLE.assign(y=with_code(np.nan)), missing="drop")
    assert_same(read(through_stata(with_code(99), {99: "Missing"}), missing="drop"), expected)
    table = through_stata(with_code(99), {99: "Withdrew"})
    assert_same(read(table.assign(y=table["y"].mask(table["y"] == "Withdrew")), missing="drop"), expected)


def long_export(name="record_id"):
    baseline = TABLE.assign(**{name: ROW})
    return pd.concat([baseline, baseline.assign(arm=np.nan, y=baseline["y"] + 1)], ignore_index=True)


@pytest.mark.parametrize(
    "name, order, options",
    [
        ("record_id", ["y", "arm", "record_id"], {}),
        ("akte", ["akte", "y", "arm"], {}),
        ("akte", ["y", "arm", "akte"], {"clusters": "akte"}),
    ],
)
@pytest.mark.parametrize("missing", ["drop", "at_random"])
def test_the_arm_on_one_row_of_each_unit(name, order, options, missing):
    table, words = long_export(name)[order], f"Going by '{name}', units that have an arm also have 240 rows"
    trial = read(table, missing=missing, **options)
    assert [words in doubt and doubt in trial.notes for doubt in trial.doubts] == [True]
    with pytest.raises(ValueError, match=words):
        read(table, **options)
    with pytest.raises(ValueError, match=f"too few.*{words}"):
        read(table.assign(y=table["y"].where(table["arm"].isna())), missing=missing, **options)


def test_units_that_never_had_an_arm_draw_no_doubt():
    table = TABLE.assign(arm=TABLE["arm"].mask(ROW % 5 == 0), id=ROW, village=ROW // 4)
    assert read(table, missing="drop", clusters="village").doubts == ()
    one_tie = TABLE.assign(arm=TABLE["arm"].mask(ROW == 0), weight=np.maximum(ROW, 1))
    assert read(one_tie[["weight", "y", "arm"]], missing="drop").doubts == ()


@pytest.mark.parametrize("role", ["clusters", "strata", "covariates"])
@pytest.mark.parametrize(
    "spelling",
    ["St\u00a0A-{}", "St  A-{}", "St\nA-{}", "St\u202fA-{}\u200e", "S\u00adt A\u2011{}", "\u2060St A-{}\0"],
)
def test_labels_that_differ_invisibly(spelling, role):
    clean = [f"St A-{k // 12}" for k in ROW]
    untidy = [spelling.format(k // 12) if k % 2 else clean[k] for k in ROW]
    assert_same(read(TABLE.assign(g=untidy), **{role: "g"}), read(TABLE.assign(g=clean), **{role: "g"}))


@pytest.mark.parametrize("n_villages", [4, 12])
def test_numbers_that_restart_in_each_stratum(n_villages):
    district, village = np.divmod(ROW // 4, n_villages)
    table = TABLE.assign(arm=(district + village) % 2, district=district, village=village + 1)
    words = "'village' recur across strata.*there are 60"
    with pytest.raises(ValueError, match=words) if n_villages == 4 else pytest.warns(match=words):
        read_analysis(table, outcomes="y", treatment="arm", clusters="village", strata="district")
    assert read(table, clusters=ROW // 4, strata="district").doubts == ()


def test_clusters_may_cross_strata_in_which_units_were_randomised():
    table = TABLE.assign(arm=ROW % 2)
    assert read(table, clusters=ROW // 20, strata=ROW // 2 % 2).doubts == ()
    assert read(table, clusters=ROW % 11, strata=ROW // 2).doubts == ()


@pytest.mark.parametrize("missing", ["raise", "drop", "at_random"])
@pytest.mark.parametrize("role", ["strata", "clusters", "weights", "received", "outcomes"])
@pytest.mark.parametrize("blank", [np.nan, " "])
def test_an_empty_column_is_named(blank, role, missing):
    with pytest.raises(ValueError, match="'g' is empty"):
        read(TABLE.assign(g=blank), **{role: "g"}, missing=missing)


@pytest.mark.parametrize(
    "cells, role, words",
    [
        (["Yes", "No", "UNK"], "outcomes", "such as 'UNK'[.]"),
        (["True", "False", "Pending"], "outcomes", "such as 'Pending'[.]"),
        (["Alive", "Dead", "UNK"], "outcomes", "'UNK'"),
        (["None", "1", "2"], "outcomes", "'None' counts as missing"),
        (["1.5", "2", "tbc"], "weights", "'g'.*'tbc'"),
        (["0.5", "0.4", "50%"], "propensity", "'g'.*'50%'"),
        ([0, 0, 0], "weights", "too few.*weight 'g' is zero"),
        ([0, 1, 2], "strata", "too few.*Set aside 2 of the 3 strata"),
    ],
)
def test_a_refusal_names_its_cause(cells, role, words):
    arm = np.where(ROW < 12, ROW % 2, ROW // 120)
    with pytest.raises(ValueError, match=words):
        read(TABLE.assign(arm=arm, g=np.array(cells)[np.where(ROW < 12, 2, ROW // 120)]), **{role: "g"})


@pytest.mark.parametrize("size", [2, 8])
@pytest.mark.parametrize("values", [TABLE["x"], pd.Series(RNG.choice(["east", "west"], N))])
def test_merged_cells(values, size):
    notes = read(TABLE.assign(g=values.where(ROW % size == 0)), covariates="g").notes
    assert f"'g' is missing in {N - N // size} of 240 rows" in notes[0] and "merged" in notes[0]
    assert not any("merged" in n for n in read(TABLE.assign(g=values.mask(ROW < 30)), covariates="g").notes)


@pytest.mark.parametrize("argument", ["outcomes", "covariates", "clusters", "treated", "outcome_range"])
def test_a_huge_range_is_refused_at_once(argument):
    with pytest.raises((ValueError, TypeError), match=argument):
        read(**{argument: range(10**12)})


DECIMALS = [Decimal(int(arm)).quantize(Decimal("1e-18")) for arm in TABLE["arm"]]


@pytest.mark.parametrize(
    "cells", [DECIMALS, pl.Series(DECIMALS), pa.array(DECIMALS), list(map(str, DECIMALS))]
)
def test_a_decimal_treatment(cells):
    table = TABLE.to_dict("list") | {"arm": cells, "took": cells}
    assert_same(read(table, received="took"), read(TABLE.assign(took=TABLE["arm"]), received="took"))


def test_decimal_doses_are_named_by_their_value():
    trial = read(TABLE.assign(arm=[Decimal("2.500") * cell for cell in DECIMALS]), control=0, treated=2.5)
    assert_same(trial, read())
    assert trial.arm_labels == ("0", "2.5")


@pytest.mark.parametrize(
    "make, doses, stages",
    [
        (
            lambda cells, order: pd.Categorical(cells, order, ordered=True),
            ["placebo", "low", "high"],
            ["young", "old"],
        ),
        (lambda cells, order: pl.Series(cells, dtype=pl.Enum(order)), ["placebo", "low", "high"], ["b", "a"]),
        (lambda cells, order: cells, ["0", "5", "10"], ["week 2", "week 12"]),
    ],
)
def test_doses_and_subgroups_keep_their_order(make, doses, stages):
    table = {
        "y": TABLE["x"].to_numpy(),
        "dose": make([doses[k % 3] for k in ROW[::-1]], doses),
        "stage": make([stages[k % 2] for k in ROW[::-1]], stages),
    }
    options = {"estimands": "average_effect", "method": cotpi.Debiased(n_repeats=1), "progress": False}
    found = cotpi.compare(table, outcomes="y", treatment="dose", control=doses[0], by="stage", **options)
    expected = [(dose, f"stage = {stage}") for dose in doses[1:] for stage in stages]
    assert [(result.treated.label, result.subgroup) for result in found.results] == expected


@pytest.mark.parametrize("labels", [["0_no", "1_yes"], ["001", "002"], ["1", "2", "-"], ["08:30", "09:15"]])
def test_one_note_for_one_guess_in_many_columns(labels):
    columns = {name: RNG.choice(labels + labels[:2], N) for name in "abcdef"}
    (note,) = read(TABLE.assign(**columns), covariates=list(columns)).notes
    assert all(repr(name) in note for name in columns)


def test_other_guesses_keep_their_own_notes():
    table = TABLE.assign(a=RNG.choice(["001", "002"], N), b=RNG.choice(["72 kg", "80 kg"], N))
    assert len(read(table, covariates=["a", "b"]).notes) == 2


@pytest.mark.parametrize("missing", ["drop", "at_random"])
def test_no_unit_that_departed_from_its_arm_was_seen(missing):
    def doubts(is_lost, members=None):
        table = TABLE.assign(took=TABLE["arm"] * (ROW % 4 > 0), y=TABLE["y"].mask(is_lost))
        trial = read(table if members is None else Subgroup(table, members), received="took", missing=missing)
        assert set(trial.doubts) <= set(trial.notes)
        return " ".join(trial.doubts)

    assert "received= and among= have no effect" in doubts(ROW % 4 == 0)
    assert doubts(ROW % 8 == 0) == doubts(ROW % 4 == 0, ROW % 4 > 0) == ""
    assert "have no effect" in doubts(ROW % 8 == 0, ROW % 8 != 4)
