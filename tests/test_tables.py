"""A user's file gives the same table however it was saved, or a message that names the fault."""

import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pbpviz.errors import InputError
from pbpviz.runs.experiment import describe
from pbpviz.runs.problem import load_dataset
from pbpviz.tables import DataFile, as_csv


def read(model, content, **columns):
    content = content.encode() if isinstance(content, str) else content
    return load_dataset(describe(model, file=DataFile("mine.csv", content, columns)))


def cleaned(model, content, **columns):
    return as_csv(read(model, content, **columns).table)


COUNTS = "time,count\n0.0,2\n0.5,\n1.5,1200\n"


@pytest.mark.parametrize(
    "content",
    [
        *(COUNTS.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")),
        *(COUNTS.replace("\n", end) for end in ("\r\n", "\r", ",\n", "\n\n")),
        *(COUNTS.replace(",", delimiter) for delimiter in ("\t", "|", " , ")),
        "time count\n0   2\n0.5 NA\n1.5 1200",
        "time;count\n0;2\n0,5;n/a\n1,5;1.200,0\n",
        'TIME,Count\n0,2\n.5,-\n1.5,"1,200"\n',
        "count,site,time\n2,Évora,0\n,Évora,0.5\n1200,Évora,1.5\n".encode("cp1252"),
        "Trap count by time\n\n" + COUNTS + "Total,1202\n",
        "```csv\n" + COUNTS + "```\n",
        "time,count\n1.5e0,1.2E+03\n0,２\n5e-1,?\n",
    ],
)
def test_a_file_reads_the_same_however_it_was_saved(content):
    assert cleaned("logistic", content) == COUNTS


@pytest.mark.parametrize(
    ("yes", "no"),
    [("1.0", "0.0"), ("1e0", "0e0"), ("Yes", "no"), ("POS", "NEG"), ("+", "−"), ("TRUE", "False")],
)
def test_spellings_of_a_test_result(yes, no):
    content = f"test1,test2\n{yes},{no}\n{no},{yes}\n"
    assert cleaned("diagnostic", content) == "test1,test2\n1,0\n0,1\n"


@pytest.mark.parametrize(("yes", "no"), [("1", "0"), ("pos", "neg")])
def test_a_dash_beside_another_word_for_negative_is_a_gap(yes, no):
    dataset = read("diagnostic", f"test1,test2\n{yes},{no}\n-,{yes}\n{no},{yes}\n")
    assert dataset.table.to_numpy().tolist() == [[1, 0], [0, 1]]
    assert dataset.notes == ["Rows that lack a test result were left out: 1, the first on line 3."]


@pytest.mark.parametrize("written", ["-0.015", "−0.015", "(0.015)", "0.015-", "-1.5%", "-1.5e-2"])
def test_spellings_of_a_negative_number(written):
    assert read("volatility", f"return\n0.01\n{written}\n").table["return"].tolist() == [
        0.01,
        -0.015,
    ]


@given(st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=1, max_size=20))
def test_returns_keep_every_digit(returns):
    content = as_csv(pd.DataFrame({"return": returns}))
    assert read("volatility", content).table["return"].tolist() == returns


@pytest.mark.parametrize(
    "content",
    [
        "price\n1000\n1100\n990\n",
        "date,close\n2024-02-01,990\n2024-01-31,1100\n2024-01-30,1000\n",
        'Date,Price\n01/02/2024,"$990.00"\n31/01/2024,"$1,100.00"\n30/01/2024,"$1,000.00"\n',
        "date,price\n1/30/2024,1000\n1/31/2024,1100\n2/1/2024,.\n2/2/2024,990\n",
    ],
)
def test_prices_become_log_returns_oldest_first(content):
    assert read("volatility", content).table["return"].tolist() == pytest.approx(np.log([1.1, 0.9]))


def test_the_user_can_say_which_column_is_which():
    content = "return,Adj Close\n5,100\n6,110\n"
    assert read("volatility", content).table["return"].tolist() == [5, 6]
    chosen = read("volatility", content, price="adj close").table["return"]
    assert chosen.tolist() == pytest.approx([np.log(1.1)])


def test_a_pedigree_keeps_its_ids_and_puts_parents_first():
    content = "animal,father,mother,y\nCy,Bo,007,2.5\nBo,Al,unknown,\n007,,NA,1.0\n"
    dataset = read("mixed", content)
    rows = as_csv(dataset.table).splitlines()[1:]
    assert sorted(rows) == ["007,0,0,1.0", "Al,0,0,", "Bo,Al,0,", "Cy,Bo,007,2.5"]
    position = {row.split(",")[0]: k for k, row in enumerate(rows)}
    assert position["Al"] < position["Bo"] < position["Cy"] > position["007"]
    assert any("founders: 1, such as Al" in note for note in dataset.notes)


def test_ids_that_a_program_wrote_as_floats_still_match():
    content = "id,sire,dam,y\n1,,,0.5\n2,1.0,,1.5\n"
    assert cleaned("mixed", content) == "id,sire,dam,y\n1,0,0,0.5\n2,1,0,1.5\n"


def test_text_that_looks_like_a_formula_is_written_as_text_and_reads_back():
    written = cleaned("mixed", "id,sire,dam,sex,y\n=1+1,0,0,@m,-2\n-x,=1+1,0,f,3\n")
    assert written == "id,sire,dam,sex,y\n'=1+1,0,0,'@m,-2.0\n'-x,'=1+1,0,f,3.0\n"
    assert read("mixed", written).table["id"].tolist() == ["=1+1", "-x"]


@pytest.mark.parametrize("model", ["diagnostic", "volatility", "mixed", "logistic"])
def test_a_simulated_table_reads_back_as_it_was(model):
    table = load_dataset(describe(model)).table
    again = pd.read_csv(io.StringIO(cleaned(model, as_csv(table))))
    pd.testing.assert_frame_equal(again, table)


@pytest.mark.parametrize(
    ("model", "content", "cause"),
    [
        ("diagnostic", " \n", "mine.csv is empty"),
        ("diagnostic", "test1,test2\n", "no rows under its headings"),
        ("diagnostic", "test1,elisa\n1,0\n", "no column headed test2"),
        ("diagnostic", "test1,test2,Test 1\n1,0,0\n", "two columns headed test1"),
        ("diagnostic", "test1,test2\n1,0\n2,0\n", "line 3: column test1 has '2', but needs 0 or 1"),
        ("diagnostic", "test1,test2\n1,0,1\n", "line 2: there are 3 cells under 2 headings"),
        ("diagnostic", b"PK\x03\x04sheet", "workbook"),
        ("diagnostic", "test1,test2,é\n1,0,".encode() + b"\xff\n", "line 2: .* not valid UTF-8"),
        ("volatility", "return\n0.1\n0.2\noops\n", "line 4: column return has 'oops'"),
        ("volatility", "return\n0.1\n1e999\n", "line 3: .* needs a number"),
        ("volatility", "price\n10\n0\n", "line 3: .* a price above zero"),
        ("volatility", "price;x\n1.234;a\n1.250;b\n", "decimal or a thousands separator"),
        ("volatility", "date,price\n02/01/24,1\n01/03/24,2\n03/02/24,3\n", "day first or month"),
        ("mixed", "id,sire,dam,y\na,b,0,1\nb,a,0,2\n", "its own ancestor: . → . → ."),
        ("mixed", "id,sire,dam,y\na,a,0,1\n", "its own ancestor: a → a"),
        ("mixed", "id,sire,dam,y\na,0,0,1\na,0,0,2\n", "line 3: .* an id that no earlier row has"),
        ("mixed", "id,sire,dam,sex,y\na,0,0,,1\n", "line 2: column sex has nothing"),
        ("logistic", "time,count\n0,1\n1,2.5\n", "line 3: .* a whole number"),
        ("logistic", "time,count\n0,1\n0,2\n", "line 3: .* a time that no earlier row has"),
    ],
)
def test_a_bad_file_gets_a_message_that_names_the_cause(model, content, cause):
    with pytest.raises(InputError, match=cause):
        read(model, content)
