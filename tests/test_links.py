"""A link's query describes the first experiment of a visit."""

from urllib.parse import parse_qs

from pbpviz.runs.experiment import describe
from pbpviz.ui.link import read_link


def test_a_link_uses_the_command_lines_names():
    query = parse_qs("model=volatility&phi=0.95&method=standard&method=pbp1&seed=3")
    expected = describe("volatility", "classroom", {"phi": 0.95, "seed": 3}, ["standard", "pbp1"])
    assert read_link(query) == (expected, [])


def test_each_bad_part_is_named_and_the_rest_is_kept():
    query = parse_qs("model=diagnostic&P=many&U=8&method=pbp2&method=mbp&colour=red")
    experiment, complaints = read_link(query)
    assert experiment == describe("diagnostic", changes={"U": 8}, method_names=["mbp"])
    for complaint, cause in zip(complaints, ["pbp2", "'many'", "'colour'"], strict=True):
        assert cause in complaint
