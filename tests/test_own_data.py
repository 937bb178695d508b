"""What the models make of a table once it is read: pedigrees, fixed effects and priors."""

import re

import numpy as np
import pandas as pd
import pytest
from own_files import cleaned, experiment_on, read, says, workbook

from pbpviz.errors import InputError
from pbpviz.models.mixed.inbreeding import inbreeding_and_variances
from pbpviz.runs.problem import set_up

PEDIGREE = "Animal ID,Mother,Father\nc,b,a\na,NA,NA\nb,NA,NA\n"
RECORDS = "id,mother,sex,Weight (kg)\nb,,f,1.5\nc,b,m,2.5\n"
JOINED = ["a,0,0,,", "b,0,0,f,1.5", "c,a,b,m,2.5"]


def rows_of(text):
    return sorted(text.splitlines()[1:])


def test_a_pedigree_and_its_records_join_in_either_order_or_as_two_sheets():
    assert rows_of(cleaned("mixed", PEDIGREE, RECORDS)) == JOINED
    assert cleaned("mixed", RECORDS, PEDIGREE) == cleaned("mixed", PEDIGREE, RECORDS)
    first, second = (
        [line.split(",") for line in text.splitlines()] for text in (PEDIGREE, RECORDS)
    )
    assert rows_of(cleaned("mixed", workbook(pedigree=first, records=second))) == JOINED


def test_two_files_that_disagree_name_the_animal():
    with pytest.raises(
        InputError, match="disagree: the dam of c is b in the first and z in the second"
    ):
        read("mixed", PEDIGREE, RECORDS.replace("c,b", "c,z"))


@pytest.mark.parametrize(
    ("content", "rows", "note"),
    [
        ("id,dam,milk\na,0,1\nb,a,2\n", ["a,0,0,1.0", "b,0,a,2.0"], "no sire column"),
        ("1 0 0 1.5\n2 1 0 2.5\n", ["1,0,0,1.5", "2,1,0,2.5"], "has no headings"),
        (
            "id,dam,y,x\nZoé\u00a0A,0,1,\n,,,hm\nb,Zoe\u0301 A,2,\n",
            ["Zoé A,0,0,1.0", "b,0,Zoé A,2.0"],
            "line 3",
        ),
        ("id,dam,y\na,0,1\na,0,1\n", ["a,0,0,1.0"], "repeat an animal were merged: 1"),
        ("id,dam,sex,y\na,0,,1\nb,a,f,2\n", ["a,0,0,,", "b,0,a,f,2.0"], "a, which has no sex"),
        ("id,dam,fat,milk\na,0,1,2\n", ["a,0,0,"], "any of fat, milk. .*--column y="),
        ("id,dam,y\nBo,0,1\nCy,bo,2\n", ["Bo,0,0,1.0", "Cy,0,bo,2.0", "bo,0,0,"], "letter case"),
        (
            "Name,Father,Mother\nA,?,unk\nB,A,0\nC,A,B\n",
            ["A,0,0,", "B,A,0,", "C,A,B,"],
            r"0\.25, for C",
        ),
    ],
)
def test_each_liberty_taken_with_a_pedigree_is_told(content, rows, note):
    assert rows_of(cleaned("mixed", content)) == rows
    assert says(read("mixed", content), note)


def herd():
    rng = np.random.default_rng(1)
    table = pd.DataFrame({"id": range(1, 31), "dam": 0, "y": rng.normal(size=30)})
    return table.assign(age=rng.integers(1, 9, 30), year=[2001, 2002, 2003] * 10)


def test_fixed_effects_may_be_numbers_or_levels():
    experiment = experiment_on("mixed", herd().to_csv(index=False), fixed="age", factor="year")
    posterior = set_up(experiment).posterior
    meanings = ["intercept", "effect of age", "year 2002 against 2001", "year 2003 against 2001"]
    assert [parameter.meaning for parameter in posterior.parameters[3:]] == meanings
    assert posterior.compiled.design[1].tolist() == herd()["age"].tolist()
    assert posterior.compiled.design[3].tolist() == [0, 0, 1] * 10


@pytest.mark.parametrize(
    ("extra", "cause"),
    [
        (lambda t: 12 * t["age"], "extra follows from age,"),
        (lambda t: t["year"] - t["age"], "extra follows from age and year,"),
        (lambda t: t["year"] - 2000, "extra follows from the intercept and year,"),
    ],
)
def test_collinear_fixed_effects_are_named(extra, cause):
    content = herd().assign(extra=extra).to_csv(index=False)
    with pytest.raises(InputError, match=cause):
        set_up(experiment_on("mixed", content, fixed="age,year,extra"))


@pytest.mark.parametrize("width", [6, 150], ids=["deep", "wide"])
def test_inbreeding_matches_the_tabular_method(width):
    rng, size = np.random.default_rng(2), 900
    sire, dam = np.full((2, size), -1)
    related = np.zeros((size + 1, size + 1))  # the last row and column are the unknown parent's
    for k in range(size):
        if k >= width:
            elders = rng.integers(max(0, k - 2 * width), k - width + 1, 2)
            sire[k], dam[k] = np.where(rng.random(2) < 0.05, -1, elders)
        related[k, :k] = related[:k, k] = (related[sire[k], :k] + related[dam[k], :k]) / 2
        related[k, k] = 1 + related[sire[k], dam[k]] / 2
    inbreeding, _ = inbreeding_and_variances(sire, dam)
    assert inbreeding.max() > 0.1
    assert inbreeding == pytest.approx(np.diag(related)[:size] - 1, abs=1e-12)


@pytest.mark.parametrize(
    ("counts", "names"),
    [
        ("0,40\n5,700", {"P0", "prior_K"}),
        ("0,2\n0.1,150", {"prior_rb"}),
        ("1982,2\n1982.25,3\n1983,5", {"tau"}),
        ("0,2\n900000,3", {"tau"}),
    ],
)
def test_counts_out_of_reach_get_advice_that_works(counts, names):
    with pytest.raises(InputError) as refusal:
        set_up(experiment_on("logistic", f"time,count\n{counts}\n"))
    advice = r"(?:Set|Raise|but) (P0|tau|prior_\w+)\b.*?"
    advice += r"(?:perhaps|such as) (?:to )?(uniform\(.*?\)|[\d.]*\d)"
    changes = dict(re.findall(advice, str(refusal.value)))
    assert set(changes) == names
    set_up(experiment_on("logistic", f"time,count\n{counts}\n", changes=changes))
