"""What the reader makes of real files. A `Trial` fixes the result, so most cases compare trials."""

import datetime as dt
import decimal
import io
import warnings

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

import cotpi
from cotpi._data import read_trial
from cotpi._data.columns import read_column
from cotpi._data.tables import as_column

N = 200
RNG = np.random.default_rng(0)
ROW = np.arange(N)
TABLE = pd.DataFrame(
    {
        "y": RNG.integers(0, 80, N) / 8,
        "arm": RNG.permutation(ROW % 2),
        "x": RNG.integers(-400, 400, N) / 4,
        "g": RNG.choice(["east", "north", "west"], N),
    }
)
COLUMNS = {"outcomes": "y", "treatment": "arm", "covariates": ["x", "g"]}


def read(data=TABLE, **changes):
    return read_trial(data, **(COLUMNS | changes))


def cycle(*cells):
    return [cells[k % len(cells)] for k in range(N)]


def notes(trial):
    return " ".join(trial.notes)


def assert_same(trial, expected=None):
    expected = expected or read()
    for field in ("outcomes", "is_treated", "numeric", "categories", "clusters"):
        np.testing.assert_array_equal(getattr(trial, field), getattr(expected, field))
    assert trial.doubts == ()


def covariate(cells):
    return read_column(as_column("x", cells))


NUMBERS = {
    "commas in thousands": (["500", "750", "1,000", "2,000"], [500, 750, 1000, 2000]),
    "points in thousands": (["500", "750", "1.000", "2.500"], [500, 750, 1000, 2500]),
    "millions": (["1,000", "2,000,000"], [1000, 2e6]),
    "both marks": (["1.000", "2.000,5"], [1000, 2000.5]),
    "spaces": (["1 000", "2\u202f000,5", "12"], [1000, 2000.5, 12]),
    "apostrophes": (["1'000", "2’000.5"], [1000, 2000.5]),
    "lakhs": (["1,00,000", "5,000"], [1e5, 5000]),
    "three decimals": (["0,500", "1,000"], [0.5, 1]),
    "a minus sign": (["−1.5", "2"], [-1.5, 2]),
    "text among stored hundreds": ([800, "1,200"], [800, 1200]),
    "text among stored units": ([1.125, "1,200"], [1.125, 1.2]),
    "decimals": ([decimal.Decimal("1.200"), decimal.Decimal("800")], [1.2, 800]),
    "bytes": ([b"1.5 ", b"."], [1.5, np.nan]),
    "gaps of other programs": (["1", ".a", "#DIV/0!", "<NA>"], [1, np.nan, np.nan, np.nan]),
    "a masked cell": ([1.5, np.ma.masked], [1.5, np.nan]),
    "SAS's zero": (["5.397605346934028e-79", "1"], [0, 1]),
    "clock times": (["08:30", "9:15", "1:00 PM"], [8.5, 9.25, 13]),
    "time objects": (pl.Series([dt.time(8, 30), None]), [8.5, np.nan]),
    "duration objects": (np.array([dt.timedelta(hours=36), None]), [1.5, np.nan]),
    "periods": (pd.period_range("2024-01", periods=2, freq="M"), [0, 31]),
    "time zones": (["2024-01-01T12:00+12:00", "2024-01-02T00:00Z"], [0, 1]),
    "a date of zeros": (["2024-01-01", "0000-00-00 00:00:00", "2024-01-03"], [0, np.nan, 2]),
    "the last moment": (["2024-01-01", "9999-12-31 23:59:59.9999999"], [0, np.nan]),
    "the first date": (pl.Series([dt.date(1, 1, 1), dt.date(2024, 1, 1), None]), [np.nan, 0, np.nan]),
    "the last date": (pa.array([dt.date(9999, 12, 31), dt.date(2024, 1, 1)]), [np.nan, 0]),
    "a spreadsheet's first date": (pd.to_datetime(["1899-12-30", "2024-01-01"]), [np.nan, 0]),
    "a real 1900": (["1900-01-01", "1900-01-11"], [0, 10]),
    "one labelled value": (pd.Categorical([*range(30), "refused"]), [*range(30), np.nan]),
}


@pytest.mark.parametrize("kind", NUMBERS)
def test_numbers(kind):
    cells, expected = NUMBERS[kind]
    np.testing.assert_array_equal(covariate(cells).values, expected)


LABELS = {
    "padded codes": (["001", "002", "010", "NA"], 3),
    "arrow's integer categories": (pa.array([1, 2, 3]).dictionary_encode(), 3),
    "the same in pandas": (pd.Series(pd.arrays.ArrowExtensionArray(pa.array([1, 2]).dictionary_encode())), 2),
    "two bands": (["<65", "65+"], 2),
    "ranges": (["18-24", "25–34", "≥35"], 3),
    "bands of money": (["<$1,000", "$1,000-$2,000", "$2,000+"], 3),
    "a top code": (["0", "1", "2+"], 3),
    "grades": (["K", "1", "2"], 3),
    "stages": (["1", "2", "3", "3A", "4"], 5),
    "genotypes": (["AA", "Aa", "aa"], 3),
    "codes in two cases": (["a1", "A1", "b1"], 3),
    "accents in two encodings": (["caf\u00e9", "cafe\u0301", b"caf\xe9", "bar"], 2),
    "none is an answer": (["none", "mild", "N/A", ""], 2),
}


@pytest.mark.parametrize("kind", LABELS)
def test_labels(kind):
    cells, count = LABELS[kind]
    assert len(covariate(cells).names) == count


@pytest.mark.parametrize(
    "cells, words",
    [
        (["750", "1,000"], "read as 1000"),
        (["1.250", "2.125"], "read as 1.25"),
        (["08:30", "09:15"], "8.5 hours"),
        (["001", "002"], "padded with zeros"),
        (["K", "1", "2"], "'K' is not a number"),
        (["72 kg", "80 kg"], "If it is a quantity"),
        (["120/80", "135/85"], "If it is a quantity"),
        (["3 days 04:00:00", "1 days 02:00:00"], "If it is a quantity"),
        (["2024-01", "2024-02"], "If it is a quantity"),
        (["3", "none"], "'none' was read as missing"),
        (["North", "NORTH", "South"], "taken to be the same"),
        (["2024-01-01", "9999-12-31"], "placeholder"),
        (pd.Categorical(cycle(1, 2, 3, "refused")), "though it holds numbers"),
        ([*range(20, 60), 999, 999, 999], "999 in"),
    ],
)
def test_a_guess_is_noted(cells, words):
    trial = read(TABLE.assign(x=cells if len(cells) == N else cycle(*cells)))
    assert any("'x'" in note and words in note for note in trial.notes) and trial.doubts == ()


@pytest.mark.parametrize(
    "cells, words",
    [
        (["1,250", "2,125"], "could be 1250.0 or 1.25"),
        (["1.200", "800"], "could be 1.2 or 1200.0"),
        (["1.5", "2,5"], "is not one"),
        (["$5", "$7"], r"'\$5' is not one"),
        (["0.7", "1.2", "<0.5"], "'<0.5' is not one"),
        (["2024-01-01", "2024-02-30"], "no such date as '2024-02-30'"),
        (["2024-01-01", "2024-01-02", "soon"], "'soon'"),
        ([dt.date(2024, 1, 1), 45293], "'45293'"),
        ([1j, 2j], "complex"),
    ],
)
def test_a_slip_is_refused(cells, words):
    with pytest.raises(ValueError, match=f"'x'.*{words}"):
        covariate(cells)


CONTAINERS = [
    list,
    np.array,
    pd.Series,
    pl.Series,
    pa.array,
    lambda cells: pa.chunked_array([cells]),
    lambda cells: pd.Series(cells, dtype=object),
    lambda cells: pd.Series(cells, dtype="string[pyarrow]"),
    lambda cells: np.array([cell.encode() for cell in cells]),
]
PADDING = st.sampled_from(["", " ", "\t", "\u00a0"])
CASES = st.sampled_from([str.lower, str.upper, str.title])


@settings(max_examples=400)
@given(
    wholes=st.lists(st.integers(-3000, 3000) | st.integers(-(10**8), 10**8), min_size=2, max_size=8),
    decimals=st.integers(0, 4),
    marks=st.sampled_from([("", "."), ("", ","), (",", "."), (".", ","), (" ", ","), ("'", ".")]),
    gap=st.sampled_from(["", "na", "n/a", "null", "."]),
    padding=PADDING,
    case=CASES,
    container=st.sampled_from(CONTAINERS),
)
def test_numbers_are_the_same_or_refused(wholes, decimals, marks, gap, padding, case, container):
    numbers, spelling = np.array(wholes) / 10**decimals, str.maketrans(dict(zip(",.", marks, strict=True)))
    texts = [f"{number:,.{decimals}f}".translate(spelling) for number in numbers]
    try:
        reading = covariate(container([padding + case(text) + padding for text in [*texts, gap]]))
    except ValueError as error:
        assert "'x'" in str(error) and "could be" in str(error) and decimals in (0, 3)
        return
    if not np.array_equal(reading.values, [*numbers, np.nan], equal_nan=True):
        # A column such as 1.234 and 5.678 is read as pandas reads it, and the guess is noted.
        assert (marks[0], decimals) == (".", 0) and "was read as" in reading.notes[0]


@settings(max_examples=100)
@given(
    cells=st.lists(st.tuples(st.integers(0, 3), PADDING, CASES), max_size=12),
    container=st.sampled_from(CONTAINERS),
)
def test_labels_are_the_same_in_any_spelling(cells, container):
    words, cells = ["n/a", "east", "new york", "été"], [*cells, *((k, "", str) for k in range(4))]
    reading = covariate(container([padding + case(words[k]) + padding for k, padding, case in cells]))
    assert reading.codes.tolist() == [k - 1 for k, _, _ in cells]


@settings(max_examples=300)
@given(
    st.lists(
        st.text("0123456789.,:-+ <eE%/Ta", max_size=10) | st.floats() | st.none(), min_size=1, max_size=5
    )
)
def test_any_cells_are_read_or_refused_by_name(cells):
    try:
        covariate(cells)
    except ValueError as error:
        assert "'x'" in str(error)


def big_endian(table):
    return {name: np.asarray(x, ">f8") if name != "g" else x.to_numpy() for name, x in table.items()}


TABLES = {
    "sparse": lambda: TABLE.astype({name: pd.SparseDtype(float, 0) for name in ("y", "arm", "x")}),
    "big-endian arrays": lambda: big_endian(TABLE),
    "big-endian columns": lambda: pd.DataFrame(big_endian(TABLE)),
    "half precision": lambda: TABLE.astype({"y": "float16", "arm": "float16"}),
    "the treatment in the index": lambda: TABLE.set_index(["arm", "g"]),
    "columns named as methods": lambda: TABLE.assign(collect=1, columns=1, column_names=1, to_pandas=1),
    "SAS's zero": lambda: TABLE.replace({"arm": {0: 16.0**-65}, "y": {0: 16.0**-65}}),
    "bytes": lambda: TABLE.assign(arm=np.where(TABLE["arm"], b"Drug    ", b"Placebo ")),
    "arms with decimals": lambda: TABLE.assign(arm=TABLE["arm"].map("{:.3f}".format)),
    "polars decimals": lambda: pl.from_pandas(TABLE).cast({"y": pl.Decimal(10, 3)}),
    "a polars enum": lambda: pl.from_pandas(TABLE).cast({"g": pl.Enum(["west", "north", "east"])}),
    "an arrow batch": lambda: pa.RecordBatch.from_pandas(TABLE),
    "an unused column of lists": lambda: TABLE.assign(id=[[1]] * N),
}


@pytest.mark.parametrize("kind", TABLES)
def test_tables(kind):
    assert_same(read(TABLES[kind]()))


def test_tuples_as_names():
    table = TABLE.set_axis(pd.MultiIndex.from_product([["a"], TABLE.columns]), axis=1)
    assert_same(read(table, outcomes=("a", "y"), treatment=("a", "arm"), covariates=[("a", "x"), ("a", "g")]))
    assert_same(read(covariates=("x", "g")))


@pytest.mark.parametrize(
    "make",
    [
        lambda x: [pl.Series(name, x[name].to_numpy()) for name in x],
        lambda x: [pa.array(x[name]) for name in x],
        lambda x: sparse.csr_array(x.to_numpy()),
        lambda x: sparse.csc_matrix(x.to_numpy()),
        lambda x: x.to_numpy().astype(">f8"),
        lambda x: np.ma.array(x.to_numpy()),
    ],
)
def test_arrays_of_covariates(make):
    x = TABLE[["x"]].assign(w=ROW / 2)
    arrays = {"outcomes": TABLE["y"].to_numpy(), "treatment": TABLE["arm"].to_numpy()}
    assert_same(read_trial(**arrays, covariates=make(x)), read_trial(**arrays, covariates=x))


@pytest.mark.parametrize("column", ["y", "arm", "x", "g"])
def test_a_mask_is_a_gap(column):
    masked = TABLE.to_dict("list") | {column: np.ma.array(TABLE[column].tolist(), mask=ROW < 9)}
    expected = read(TABLE.assign(**{column: TABLE[column].mask(ROW < 9)}), missing="drop")
    assert_same(read(masked, missing="drop"), expected)


HIDDEN = np.ma.array([0.2, 0.4, 0.6, 0.8], mask=[0, 1, 0, 0])
HAAR = cotpi.WaveletBasis("haar")


@pytest.mark.parametrize(
    "call",
    [
        lambda: cotpi.WaveletDensity.fit(HIDDEN),
        lambda: cotpi.WaveletDensity.fit(HIDDEN.data, level=1).pdf(HIDDEN),
        lambda: HAAR.scaling_functions(HIDDEN, 1),
        lambda: HAAR.wavelets(HIDDEN, 1),
        lambda: cotpi.besov_norm(HIDDEN, basis=HAAR, s=1),
        lambda: cotpi.conditional_transport([HIDDEN[:, None]], np.ones((1, 4, 1))),
        lambda: cotpi.estimands.Bilinear(HIDDEN.reshape(2, 2)),
        lambda: cotpi.estimands.ShareHarmed(margin=HIDDEN),
        lambda: cotpi.bounds(outcomes=list(np.ma.array(TABLE[["y"]], mask=ROW < 9)), treatment=ROW % 2),
        lambda: cotpi.bounds(TABLE, **COLUMNS, estimand=lambda a, b: np.ma.log(b - a)[..., 0]),
    ],
)
def test_no_function_looks_under_a_mask(call):
    with pytest.raises(ValueError, match="missing|finite"):
        call()


@pytest.mark.parametrize(
    "changes, words",
    [
        ({"outcomes": pl.col("y")}, "outcomes=.*expression"),
        ({"covariates": ["g", pl.col("x")]}, "covariates=.*expression"),
        ({"clusters": pl.col("g")}, "clusters=.*expression"),
        ({"covariates": {"x", "g"}}, "no order"),
        ({"covariates": TABLE[["x"]]}, "takes column names"),
        ({"data": pl.from_pandas(TABLE).lazy()}, "collect"),
    ],
)
def test_what_is_not_a_name(changes, words):
    with pytest.raises(TypeError, match=words):
        read(**({"data": pl.from_pandas(TABLE)} | changes))


def through_stata(table, path):
    labels = {"arm": {0: "Placebo", 1: "Drug"}}
    table.astype({"y": "float32"}).to_stata(path, write_index=False, value_labels=labels)
    return pd.read_stata(path)


def through_spss(table, path):
    labels = {"arm": {0: "Placebo", 1: "Drug"}}
    pytest.importorskip("pyreadstat").write_sav(table, path, variable_value_labels=labels)
    return pd.read_spss(path)


def through_sas(table, path):
    pytest.importorskip("pyreadstat").write_xport(table, path, file_format_version=5)
    return pd.read_sas(path, format="xport")


def through_excel(table, path):
    table.to_excel(file := io.BytesIO(), index=False)
    return pd.read_excel(file)


def through_parquet(table, path):
    table.to_parquet(path)
    return pd.read_parquet(path, dtype_backend="pyarrow")


def through_polars_parquet(table, path):
    table.to_parquet(path)
    return pl.read_parquet(path)


@pytest.mark.parametrize(
    "through",
    [through_stata, through_spss, through_sas, through_excel, through_parquet, through_polars_parquet],
)
def test_files_of_other_programs(through, tmp_path):
    table = TABLE.assign(x=TABLE["x"].mask(ROW < 5), g=TABLE["g"].mask(ROW % 17 == 0, ""))
    with warnings.catch_warnings(action="ignore"):  # the libraries' own
        saved = through(table, str(tmp_path / "trial"))
    assert_same(read(saved), read(table))


def test_stata_with_one_labelled_value(tmp_path):
    age = np.where(ROW < 8, 99, 20 + ROW % 50)
    TABLE.assign(x=age).to_stata(tmp_path / "trial.dta", value_labels={"x": {99: "refused"}})
    trial = read(pd.read_stata(tmp_path / "trial.dta"))
    assert_same(trial, read(TABLE.assign(x=np.where(age == 99, np.nan, age))))
    assert "'x' is a category" in notes(trial)


@pytest.mark.parametrize("word", ["N/A", "nan", "NA", " null", "#N/A", "."])
@pytest.mark.parametrize("column", ["y", "arm", "c"])
def test_words_for_gaps(column, word):
    answers = {name: np.where(TABLE[name] % 2 == 1, "Yes", "No") for name in ("y", "arm")}
    table = TABLE.assign(**answers, c=[f"v{k // 4}" for k in ROW])
    with_word, with_gap = (table.assign(**{column: table[column].mask(ROW < 8, x)}) for x in (word, None))
    with pytest.raises(ValueError, match=f"'{column}': 8"):
        read(with_word, clusters="c")
    assert_same(read(with_word, clusters="c", missing="drop"), read(with_gap, clusters="c", missing="drop"))


@pytest.mark.parametrize(
    "labels, named", [(("None", "Drug"), "Drug"), (("-", "+"), "+"), (("1", "1,000"), "1,000")]
)
def test_arms_that_look_like_gaps_or_like_each_other(labels, named):
    assert_same(read(TABLE.assign(arm=np.array(labels)[TABLE["arm"]]), treated=named))


LONG = [None, *(10**17 + k // 2 for k in range(1, N))]


@pytest.mark.parametrize(
    "clusters",
    [
        [None, *(f"{'aA'[k // 2 % 2]}{k // 4}" for k in range(1, N))],
        [None, *(f"{k // 4}.1{'0' * (k // 2 % 2)}" for k in range(1, N))],
        LONG,
        pl.Series(LONG),
        pa.array(LONG),
        pd.array(LONG, "Int64"),
        np.ma.array([0, *LONG[1:]], mask=ROW == 0),
    ],
)
def test_clusters_keep_their_identity(clusters):
    assert len(np.unique(read(clusters=clusters, missing="drop").clusters)) == N // 2


SCALE = ["never", "rarely", "often", "always"]
SCORES = np.where(ROW < 6, np.nan, RNG.integers(3, size=N) + TABLE["arm"])
ANSWERS = [None if np.isnan(score) else SCALE[int(score)] for score in SCORES]


@pytest.mark.parametrize(
    "answers",
    [
        pd.Categorical(ANSWERS, SCALE, ordered=True),
        pd.Categorical([answer or "N/A" for answer in ANSWERS], ["N/A", *SCALE], ordered=True),
        pl.Series(ANSWERS, dtype=pl.Enum(SCALE)),
        pa.array(pd.Categorical(ANSWERS, SCALE, ordered=True)),
    ],
)
def test_an_ordered_outcome(answers):
    arguments = {"treatment": TABLE["arm"].to_numpy(), "missing": "drop", "progress": False}
    ordered, scored = (
        cotpi.bounds(outcomes=y, estimand="share_harmed", **arguments) for y in (answers, SCORES)
    )
    assert (ordered.lower, ordered.upper) == (scored.lower, scored.upper)
    assert "never < rarely < often < always" in notes(ordered)
    with pytest.raises(ValueError, match=r"'outcomes' is an ordered category.*needs scores.*\.map"):
        cotpi.bounds(outcomes=answers, **arguments)


def test_a_non_answer_has_no_place_in_the_order():
    levels = [*SCALE, "Don't know"]
    with pytest.raises(ValueError, match="'y'.*Don't know.*remove_categories"):
        read(TABLE.assign(y=pd.Categorical(cycle(*levels), levels, ordered=True)))


@pytest.mark.parametrize("kind", [np.float64, np.float32])
@pytest.mark.parametrize("size", [10, 2000])
def test_change_scores_keep_their_ties(kind, size):
    before, change = np.random.default_rng(1).integers(size, size=N), TABLE["y"].to_numpy() // 2 - 2
    trial = read(TABLE.assign(y=kind((before + change) / 10) - kind(before / 10)))
    assert_same(trial, read(TABLE.assign(y=change / 10)))


def test_ties_of_thirds():
    before, change = np.random.default_rng(1).integers(30, size=N), TABLE["y"] // 2
    assert len(np.unique(read(TABLE.assign(y=(before + change) / 3 - before / 3)).outcomes)) == 5


def test_equal_changes_harm_nobody():
    change = np.where(TABLE["arm"], 0.3 - 0.1, 0.4 - 0.2)
    result = cotpi.bounds(TABLE.assign(y=change), **COLUMNS, estimand="share_harmed", progress=False)
    assert result.lower.estimate == result.upper.estimate == 0 and "rounding error" in notes(result)


@pytest.mark.parametrize(
    "outcome, unit",
    [
        (pd.to_timedelta(TABLE["y"], "D"), "days"),
        (pd.Timestamp("2024-05-01") + pd.to_timedelta(TABLE["y"], "D"), "days since 2024-05-01"),
        ([f"{int(y)}:{int(y % 1 * 60):02}:{int(y * 3600 % 60):02}" for y in TABLE["y"]], "hours"),
    ],
)
def test_the_unit_of_a_time_is_stated(outcome, unit):
    trial = read(TABLE.assign(y=outcome))
    assert_same(trial)
    assert f"'y' is in {unit}." in notes(trial)


def test_the_callers_arrays_are_not_written_to():
    y = np.where(ROW % 3, ROW % 7 / 10 + 0.2 - 0.2, 16.0**-65)
    table = {"y": y.copy(), "arm": TABLE["arm"].to_numpy(), "x": np.ma.array(ROW / 2, mask=ROW < 5)}
    read(table, covariates="x")
    assert np.array_equal(table["y"], y) and np.array_equal(table["x"].data, ROW / 2)


def test_a_subgroup_keeps_the_types_of_the_whole_table():
    """In the group of large outcomes, no cell shows that the comma groups thousands."""
    table = TABLE.assign(y=np.where(ROW % 2, 1001 + 8 * TABLE["y"], TABLE["y"]), half=ROW % 2)
    spelled = table.assign(y=[f"{y:,g}" for y in table["y"]])
    arguments = {"outcomes": "y", "treatment": "arm", "clusters": ROW // 4, "progress": False}
    drawn = [cotpi.plots.by_covariate(t, "half", **arguments).collections[1] for t in (table, spelled)]
    np.testing.assert_array_equal(*(lines.get_segments() for lines in drawn))


@pytest.mark.parametrize(
    "covariates, words",
    [
        ([[1, 2]] * (N - 1) + [[1]], "differ in length"),
        (np.array(3), "shape"),
        (cycle(1, 2, 9e307), "beyond"),
    ],
)
def test_malformed_arrays(covariates, words):
    with pytest.raises(ValueError, match=f"covariates.*{words}"):
        read_trial(outcomes=TABLE["y"], treatment=TABLE["arm"], covariates=covariates)


TENTHS = np.where(ROW % 50 == 7, np.nan, (ROW * 7 % 90 + 3 * TABLE["arm"].to_numpy()) / 10)
WIDENED = {
    "numpy": lambda narrow: narrow.astype(float),
    "as it is": lambda narrow: narrow,
    "a list": lambda narrow: narrow.tolist(),
    "nullable": lambda narrow: pd.array(narrow.astype(float), "Float64"),
    "polars": lambda narrow: pl.Series(narrow.astype(float), nan_to_null=True),
    "arrow": lambda narrow: pa.array(narrow.astype(float), from_pandas=True),
    "text": lambda narrow: [f"{x:.15g}" for x in narrow.tolist()],
    "joined to doubles": lambda narrow: np.where(ROW < 100, TENTHS, narrow),
}


@pytest.mark.parametrize("kind", [np.float32, np.float16])
@pytest.mark.parametrize("form", WIDENED)
def test_decimals_that_were_once_narrow(form, kind):
    def trial(y):
        options = {"missing": "drop", "outcome_range": (0, np.nanmax(TENTHS))}
        return read_trial(outcomes=y, treatment=TABLE["arm"].to_numpy(), **options)

    cells = WIDENED[form](TENTHS.astype(kind))
    assert_same(trial(cells), trial(TENTHS))
    np.testing.assert_array_equal(read_column(as_column("x", cells)).values, TENTHS)


def test_single_precision_of_any_size():
    typed = np.array([0.3, 12345.67, 1e-7, 1.23e12, -0.07, 0, 9999999])
    np.testing.assert_array_equal(read_column(as_column("x", np.float32(typed).astype(float))).values, typed)


def test_doubles_that_fit_a_lower_precision_are_left_alone():
    noise = np.random.default_rng(0).normal(size=N)
    for exact in (ROW / 128, 128 + ROW / 4, 2.0 ** (ROW % 30 - 15), np.float32(noise), np.float16(noise)):
        np.testing.assert_array_equal(read_column(as_column("x", exact.astype(float))).values, exact)
