"""Files that could be read in two ways get the right reading, a question or a warning.

Every option that a message suggests is run, and must be accepted.
"""

import io
import re
import zipfile
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest
from own_files import read, says, suggestions_in, workbook

from pbpviz.errors import InputError

FAULTS = Path(__file__).parent / "faults"
RNG = np.random.default_rng(1)
WEIGHTS = RNG.normal(40, 4, 60).round(1)
PRICES = (100 * np.exp(RNG.normal(0, 0.01, 30).cumsum())).round(2)
RETURNS = np.diff(np.log(PRICES)).tolist()
DAYS = pd.bdate_range("2021-03-01", periods=30)


class Reading(NamedTuple):
    table: pd.DataFrame | None
    words: str

    @property
    def counts(self):
        found = self.table.value_counts()
        return [found.get(pair, 0) for pair in ((1, 1), (1, 0), (0, 1), (0, 0))]

    @property
    def sizes(self):
        return len(self.table), self.table["y"].count()

    @property
    def returns(self):
        return pytest.approx(self.table["return"].tolist(), abs=1e-6)


@pytest.fixture
def data(command, tmp_path):
    """Reads files, given by name or by content: as they are, and with the first advice."""

    def run(model, *files, options=""):
        arguments = ["data", model, *options.split()]
        for number, file in enumerate(files):
            path = tmp_path / f"file{number}.csv"
            path.write_text(file if "\n" in file else (FAULTS / file).read_text("utf-8"), "utf-8")
            arguments += ["--data", path]
        outcomes = [command(*arguments)]
        outcomes += [command(*arguments, *advice) for advice in suggestions_in(outcomes[0].err)]
        assert [outcome.err for outcome in outcomes[1:] if outcome.status] == []
        readings = [
            Reading(None if outcome.status else pd.read_csv(io.StringIO(outcome.out)), outcome.err)
            for outcome in outcomes
        ]
        return readings[0], readings[min(1, len(readings) - 1)]

    return run


def csv(**columns):
    return pd.DataFrame(columns).to_csv(index=False)


def is_flagged(reading):
    return reading.table is None or "Warning" in reading.words


@pytest.mark.parametrize(
    ("file", "counts"),
    [
        ("true_false.csv", [57, 8, 12, 143]),
        ("extra_figures.csv", [64, 11, 13, 112]),
        ("count_ignored.csv", [282, 27, 36, 607]),
        ("n_percent.tsv", [12, 28, 8, 112]),
    ],
)
def test_published_tables(data, file, counts):
    reading, _ = data("diagnostic", file)
    assert (reading.counts, is_flagged(reading)) == (counts, False)
    assert ("pooled" in reading.words) == (file == "count_ignored.csv")


@pytest.mark.parametrize(
    "content",
    [
        "TN;FN;FP;TP\n50;3;20;14\n",
        "Study,TP,FP,FN,TN,Sensitivity\nOurs,14,20,3,50,0.82\n",
        "Result\tn\t%\nTrue negatives (TN)\t50\t57\nFalse-positive\t20\t23\n"
        "true_positive\t14\t16\nFalse negative\t3\t4\nTotal\t87\t100\nSensitivity\t0.82\t\n",
        "TP: 14\nFP: 20\nFN: 3\nTN: 50\n",
        "True positive 14\nFalse positive 20\nFalse negative 3\nTrue negative 50\n",
        "result,n\nBoth,14\nELISA only,20\nPCR only,3\nNeither,50\n",
        "cell,n\nT2+ T1+,14\nT2- T1+,20\nT2+ T1-,3\nT2- T1-,50\n",
        "Rapid;PPV (%);PCR neg;PCR pos\nNeg;;50;3\nPos;41;20;14\n",
        "Rapid,PCR+,PCR-,Total,Positive predictive value\n+,14,20,34,41\n-,3,50,53,\n"
        "Total,17,70,87,\nSensitivity (%),82,71,,\n",
        "Test\tDisease present, n (%)\tDisease absent, n (%)\nReactive\t14 (82.4%)\t20 (28.6%)\n"
        "Non-reactive\t3 (17.6%)\t50 (71.4%)\n",
        "x|pos|neg\npos|16.1% (14/87)|23.0% (20/87)\nneg|3.4% (3/87)|57.5% (50/87)\n",
        ",Positive,,Negative,\n,n,%,n,%\nPositive,14,16,20,23\nNegative,3,3,50,57\n",
        "Blood positive Blood negative\nSkin positive 14 (16.1) 20 (23.0)\n"
        "Skin negative 3 (3.4) 50 (57.5)\n",
        "Samples,Outcome\n14,TP\n20,FP\n3,FN\n50,TN\n",
        "PCR-,PCR+,Rapid\n2.0E+01,1.4E+01,pos\n5.0E+01,3E+00,neg\n",
        "herd,a,b,n\nx,+,+,1.4E+01\nx,+,-,2E+01\nx,-,+,3E+00\nx,-,-,5E+01\n",
        "pos,neg\npos,14,20\nneg,3,50\n",
        ",,Test 1,\n,,Positive,Negative\nTest 2,Positive,14,3\n,Negative,20,50\n",
        ",Truly positive,Truly negative\nPositive,TP = 14,FP = 20\nNegative,FN = 3,TN = 50\n",
        "Patients;year;a;b\n4;2019;1;1\n10;2020;1;1\n20;2019;1;0\n3;2020;0;1\n20;2019;0;0\n30;2020;0;0\n",
        "test1,test2,count\n1,1,14.000000000000002\n1,0,19.999999999\n0,1,3\n0,0,50\n",
    ],
)
def test_other_forms_of_a_table(data, content):
    reading, _ = data("diagnostic", content)
    assert (reading.counts, is_flagged(reading)) == ([14, 20, 3, 50], False)


@pytest.mark.parametrize(
    "content",
    [
        "Men\n,pos,neg\npos,14,20\nneg,3,50\n\nWomen and girls\n,pos,neg\npos,1,2\nneg,3,4\n",
        ",pos,neg\npos,14,20\nneg,3,50\n,pos,neg\npos,1,2\nneg,3,4\n",
        "Year;Skin;Blood +;Blood -\n2019;+;14;20\n2020;+;1;2\n2019;-;3;50\n2020;-;3;4\n",
        ",North,,South,\n,pos,neg,pos,neg\npos,14,20,1,2\nneg,3,50,3,4\n",
        "Study,TP,FP,FN,TN\nAbe 2001,14,20,3,50\nBo 2002,1,2,3,4\n",
        "Outcome,Site A,Site B\nTP,14,1\nFP,20,2\nFN,3,3\nTN,50,4\n",
        "test1,test2,n,people\n1,1,14,5\n1,0,20,2\n0,1,3,8\n0,0,50,4\n",
        ",pos,,neg,\n,%,n,%,n\nPositive,16,14,23,20\nNegative,3,3,57,50\nUnsure,1,1,1,1\n",
        "test1,test2,cattle\n1,1,14\n1,0,20\n0,1,3\n0,0,50\n",
        "sex,test1,test2,n\n"
        + "".join(
            f"{group},{pair},{count}\n"
            for group, counts in (
                ("All", (14, 20, 3, 50)),
                ("f", (4, 9, 1, 20)),
                ("m", (10, 11, 2, 30)),
            )
            for pair, count in zip(("1,1", "1,0", "0,1", "0,0"), counts, strict=True)
        ),
        csv(a=["R"] * 34 + ["NR"] * 53, b=["R"] * 14 + ["NR"] * 20 + ["R"] * 3 + ["NR"] * 50),
        csv(test1=[1] * 34 + [-1] * 53, test2=[1] * 14 + [-1] * 20 + [1] * 3 + [-1] * 50),
        csv(test1=[1] * 34 + [0] * 53 + [9], test2=[1] * 14 + [0] * 20 + [1] * 3 + [0] * 51),
    ],
)
def test_a_doubtful_table_gets_advice_that_reads_it(data, content):
    reading, advised = data("diagnostic", content)
    assert is_flagged(reading)
    assert advised.counts == [14, 20, 3, 50]


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        (",pos,neg,Total\npos,14,20,43\nneg,3,50,53\n", "total of 43, .* 34"),
        (",pos,neg\npos,14,20\nneg,3,50\nTotal,17,77\n", "total of 77, .* 70"),
        ("cell,n\nTP,14\nFP,20\nFN,3\nTN,50\nTotal,90\n", "total of 90, .* 87"),
        ("test1,test2,count\n1,1,14\n1,0,20\n0,1,3\n0,0,50\nTotal,,90\n", "total of 90 .* 87"),
        (",pos,unclear,neg\npos,14,5,20\nunclear,1,2,3\nneg,3,1,50\n", "column unclear, the row"),
        (",pos,neg\npos,14,20,88\nneg,3,50,\n", "column with no heading"),
    ],
)
def test_what_does_not_add_up_gets_a_warning(data, content, warning):
    reading, _ = data("diagnostic", content)
    assert reading.counts == [14, 20, 3, 50]
    assert re.search(f"Warning: .*{warning}", reading.words)


def test_stacked_tables_and_codes_are_asked_about(data):
    asked, advised = data("diagnostic", "stacked_tables.tsv")
    assert (asked.table, advised.counts) == (None, [19, 41, 11, 129])
    chosen, _ = data("diagnostic", "stacked_tables.tsv", options="--read rows=Group:vaccinated")
    assert chosen.counts == [13, 32, 7, 58]
    readers = "--column test1=reader1 --column test2=reader2"
    asked, advised = data("diagnostic", "one_two_codes.csv", options=readers)
    assert (asked.table, advised.counts) == (None, [9, 2, 3, 11])


def herd(y=WEIGHTS, **more):
    return csv(
        id=range(1, 61), sire=[0] * 20 + [1, 2] * 20, dam=[0] * 20 + [3, 4, 5, 6] * 10, y=y, **more
    )


def coded(values, code, places=(5, 17, 23)):
    return [code if place in places else value for place, value in enumerate(values)]


@pytest.mark.parametrize(
    ("file", "sizes"),
    [
        ("missing_code.txt", (64, 55)),
        ("zero_record.txt", (64, 58)),
        *((herd(coded(WEIGHTS, code)), (60, 57)) for code in (-999, 99.9, 0, -1, 8888, 123, "M")),
        (herd(coded(WEIGHTS, 9999, [4])), (60, 59)),
        (herd(coded(coded(WEIGHTS, -9), -99, [1, 2])), (60, 55)),
        (herd(coded(((WEIGHTS - 40) * 4).round(2), -9, range(12))), (60, 48)),
        (herd(coded([1, 2] * 30, -9)), (60, 57)),
        (herd(sex=coded([1, 2] * 30, 0)), (60, 57)),
    ],
)
def test_a_code_for_a_missing_record_gets_a_warning(data, file, sizes):
    reading, advised = data("mixed", file)
    assert is_flagged(reading)
    assert (advised.sizes, is_flagged(advised)) == (sizes, False)


def test_a_code_spares_an_id_and_one_of_two_sexes(data):
    content = herd(coded(coded(WEIGHTS, 0), 2, [7]), sex=[0, 1] * 30)
    reading, _ = data("mixed", content, options="--read missing=0 --read missing=2")
    assert (reading.sizes, (reading.table["sire"] == 2).sum()) == ((60, 56), 20)


@pytest.mark.parametrize(
    "values",
    [
        WEIGHTS,
        WEIGHTS.round() - 40,
        [0, 1] * 30,
        [0] * 50 + [1] * 9 + [2],
        RNG.poisson(2, 60),
        RNG.exponential(size=60),
    ],
)
def test_ordinary_records_get_no_warning(data, values):
    assert not is_flagged(data("mixed", herd(values))[0])


@pytest.mark.parametrize("codes", [("-1", "-2"), ("-10.0", "-3.0"), ("G1", "G2"), ("9999", "9999")])
def test_groups_of_unknown_parents_are_not_animals(data, codes):
    content = (FAULTS / "negative_parent.txt").read_text().replace("-1 -2", " ".join(codes))
    reading, _ = data("mixed", content)
    if not codes[0].startswith("-"):
        assert is_flagged(reading)
        reading, _ = data("mixed", content, options=f"--read missing={','.join(codes)}")
    assert (reading.sizes, "None is inbred" in reading.words) == ((8, 8), True)


@pytest.mark.parametrize(
    ("file", "first"),
    [
        ("coordinate.csv", 10.58),
        (herd(WEIGHTS + 1000, X=WEIGHTS[::-1].round(), girth=WEIGHTS), WEIGHTS[0]),
        (herd(range(200, 260), weight=WEIGHTS), WEIGHTS[0]),
    ],
)
def test_another_column_that_could_be_the_trait_is_named(data, file, first):
    reading, advised = data("mixed", file)
    assert is_flagged(reading)
    assert advised.table["y"].dropna().iloc[0] == first


@pytest.mark.parametrize(
    "options", ["", "--column id=1 --column y=6", "--column 2:id=1 --column 2:y=6"]
)
def test_two_files_without_headings(data, options):
    _, advised = data("mixed", "two_headless_ped.txt", "two_headless_rec.txt", options=options)
    assert (advised.sizes, advised.table["y"].max()) == ((18, 12), 22.6)


def test_records_without_headings_are_not_taken_for_a_pedigree(data):
    records = "".join(f"{k} {100 + k % 3} 2020 {k / 2}\n" for k in range(7, 19))
    _, advised = data("mixed", records, "two_headless_ped.txt")
    assert (advised.sizes, advised.table["y"].max()) == ((18, 12), 9)


@pytest.mark.parametrize("step", [1, -1])
def test_files_that_disagree_say_so(data, step):
    files = ["recoded_sire_ped.csv", "recoded_sire_rec.csv"][::step]
    refused, advised = data("mixed", *files, options="--column y=milk")
    assert "disagree" in refused.words
    assert (advised.sizes, advised.table["sire"].max()) == ((18, 12), 702)


def test_a_guessed_id_is_named(data):
    refused, advised = data(
        "mixed", "first_column_id.tsv", options="--column sire=ram --column dam=ewe"
    )
    assert "The first, year, was taken" in refused.words
    assert advised.sizes == (11, 6)
    numbered = csv(row=[1, 2, 3], bird=["a", "b", "c"], dam=[0, "a", "a"], y=[1.5, 2.5, 2])
    warned, advised = data("mixed", numbered)
    assert (is_flagged(warned), advised.sizes) == (True, (3, 3))


def test_no_animal_is_said_to_be_added_when_none_was(data):
    for reading in data("mixed", "false_added_rec.csv", "false_added_ped.csv"):
        assert (len(reading.table), "added" in reading.words) == (6, False)


def test_repeated_records_can_be_read_a_year_at_a_time(data):
    _, advised = data("mixed", csv(id=[1, 2] * 2, dam=0, year=[7, 7, 8, 8], y=[1, 2, 3, 4]))
    assert advised.table["y"].tolist() == [1, 2]


def test_exported_prices(data):
    reading, _ = data("volatility", "newest_first.csv", options="--column price=priceClose")
    assert reading.table["return"][0] == pytest.approx(-0.024654, abs=1e-6)
    returns = data("volatility", "utc_suffix.csv")[0].table["return"]
    assert (len(returns), returns[0]) == (13, pytest.approx(0.036403, abs=1e-6))
    reading, _ = data("volatility", "long_gap.csv")
    assert (is_flagged(reading), reading.table["return"].min() > -0.1) == (True, True)
    refused, advised = data("volatility", "many_tickers.csv")
    assert "--read rows=Symbol:AAA " in refused.words
    assert advised.table["return"].sum() == pytest.approx(np.log(51.98 / 49.29))


SECONDS = DAYS.as_unit("s").astype("int64")
HOURS = pd.date_range("2021-03-01", periods=30, freq="h")


@pytest.mark.parametrize(
    "times",
    [
        {"ts": SECONDS},
        {"k": SECONDS * 10**9},
        {"opened": DAYS, "closed": DAYS + pd.Timedelta(hours=8)},
        {"when": DAYS.strftime("%Y%m%d")},
        {"date": pd.date_range("2001-01-01", periods=30, freq="MS").strftime("%Y%m")},
        {"day": range(30)},
        {"date": range(44_000, 44_030)},
        {"Year": DAYS.year, "Month": DAYS.month, "Day": DAYS.day},
        {"Date": HOURS.strftime("%Y.%m.%d"), "Time": HOURS.strftime("%H:%M")},
        *(
            {"at": DAYS.strftime(f"%Y-%m-%d 16:00:00 {zone}")}
            for zone in ("GMT", "EST", "UTC+01:00")
        ),
        {"date": DAYS.strftime("%a, %d %b %Y %H:%M:%S GMT")},
    ],
    ids=lambda times: "+".join(times),
)
def test_times_in_any_form_put_the_oldest_first(data, times):
    table = pd.DataFrame({**times, "close": PRICES})[::-1]
    reading, _ = data("volatility", table.to_csv(index=False))
    assert (reading.returns, is_flagged(reading)) == (RETURNS, False)


@pytest.mark.parametrize(
    "content",
    [
        csv(serial=range(44300, 44270, -1), close=PRICES[::-1]),
        csv(jour=[f"{day} mars 2021" for day in range(30, 0, -1)], close=PRICES[::-1]),
        csv(semaine=[f"sem. {week + 10}" for week in range(30, 0, -1)], close=PRICES[::-1]),
        csv(date=[*DAYS, *DAYS], name=["A $1"] * 30 + ["B"] * 30, close=[*PRICES, *PRICES / 3]),
        csv(name=["A"] * 30 + ["B"] * 20, close=[*PRICES, *PRICES[:20] / 3]),
        csv(close=[*PRICES[:9], -999, *PRICES[9:]]),
        csv(close=[*PRICES[:9], 9999, *PRICES[9:]]),
        csv(ret=[*RETURNS[:9], -99.99, *RETURNS[9:]]),
        csv(**{"Close (B)": PRICES / 3 + 1, "Close (A)": PRICES}),
    ],
)
def test_a_doubtful_series_gets_advice_that_reads_it(data, content):
    reading, advised = data("volatility", content)
    assert is_flagged(reading)
    assert advised.returns == RETURNS


COUNTS = [4, 7, 12, 18, 25, 31, 38, 44, 47, 52, 49, 55, 51, 48, 53]


@pytest.mark.parametrize("code", [999, 99, -1, 0, "not counted"])
def test_a_code_for_a_missing_count_is_blamed_before_the_prior(data, code):
    reading, advised = data("logistic", csv(year=range(15), count=coded(COUNTS, code, [9, 12])))
    assert (is_flagged(reading), "prior_K" in reading.words) == (True, False)
    assert advised.table["count"].count() == 13


def test_counts(data, command):
    assert data("logistic", "float_noise.csv")[0].table["count"].tolist() == [3, 7, 14, 22, 29, 31]
    refused = command("run", "logistic", "--data", FAULTS / "count_code.csv")
    assert (refused.status, "7992" in refused.err) == (2, False)
    assert "--read missing=999 " in refused.err
    sites = csv(site=["a"] * 15 + ["b"] * 15, year=[*range(15)] * 2, count=COUNTS + [1] * 15)
    assert data("logistic", sites)[1].table["count"].tolist() == COUNTS
    assert is_flagged(data("logistic", csv(year=[*range(14), 140], count=COUNTS))[0])
    assert not is_flagged(
        data("logistic", csv(year=range(21), count=COUNTS[::-1] + [0] * 6), options="--set P0=100")[
            0
        ]
    )


def with_stored(content, value):
    """As if a program had stored this with each formula."""
    changed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(changed, "w") as new:
        for name in old.namelist():
            new.writestr(
                name, re.sub(rb"</f><v ?/?>(</v>)?", b"</f><v>%d</v>" % value, old.read(name))
            )
    return changed.getvalue()


def test_a_formula_with_no_stored_value_is_named_if_its_column_is_used():
    rows = [["id", "dam", "y", "twice"], ["a", 0, 1.5, "=2*C2"], ["b", "a", 2.5, "=2*C3"]]
    assert read("mixed", workbook(data=rows)).table["y"].tolist() == [1.5, 2.5]
    for content in (workbook(data=rows), with_stored(workbook(data=rows), 0)):
        with pytest.raises(InputError, match="formula in cell D2 with no stored value"):
            read("mixed", content, y="twice")
    assert read("mixed", with_stored(workbook(data=rows), 3), y="twice").table["y"].sum() == 6
    rows[2][1] = "=A2"
    with pytest.raises(InputError, match="formula in cell B3"):
        read("mixed", workbook(data=rows))


@pytest.mark.parametrize(
    ("shown_as", "value"),
    [
        ('0.00"%"', 0.015),
        (r"0.00\%", 0.015),
        ('0.0" %";[Red]-0.0" %"', 0.015),
        ("0.00%", 1.5),
        ("0.0_%", 1.5),
    ],
)
def test_a_per_cent_sign_in_a_format(shown_as, value):
    dataset = read("volatility", workbook({"A2": shown_as}, data=[["return"], [1.5]]))
    assert (dataset.table["return"].tolist(), says(dataset, "Warning")) == ([value], False)


@pytest.mark.parametrize(
    ("how", "cause"),
    [
        ({"options": {"rows": "site:c"}}, "No row of mine.csv has 'c' under site. It has: a, b"),
        ({"options": {"rows": "place:a"}}, "no column headed place"),
        ({"options": {"rows": "a"}}, "a column, a colon and a value"),
        ({"options": {"positive": "7"}}, "No result in mine.csv is 7"),
        ({"2:test1": "site"}, "only one table was given"),
    ],
)
def test_an_option_that_fits_nothing_is_refused(how, cause):
    with pytest.raises(InputError, match=cause):
        read("diagnostic", "site,test1,test2\na,1,0\nb,0,1\n", **how)


@pytest.mark.parametrize(
    ("model", "content", "cause"),
    [
        ("diagnostic", ",pos,neg\npos,14,\nneg,3,50\n", "looks like a 2×2 table"),
        ("diagnostic", "Outcome,n\nTP,14\nFP,about 20\nFN,3\nTN,50\n", "looks like a 2×2 table"),
        ("diagnostic", "a,b,n\n+,+,#REF!\n+,-,2\n-,+,3\n-,-,5\n", "column n has '#REF!'"),
        ("volatility", "return\nabout 0.012\n0.01\n-0.02\n", "line 2: .* needs a number"),
    ],
)
def test_one_spoilt_cell_is_not_passed_over(model, content, cause):
    with pytest.raises(InputError, match=cause):
        read(model, content)
