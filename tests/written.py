"""Short ways to build a written model."""

import json

import numpy as np

from pbpviz.bugs.graph import build_graph
from pbpviz.bugs.limits import Room
from pbpviz.bugs.parsing import parse
from pbpviz.runs.experiment import describe
from pbpviz.runs.problem import set_up


def graph_of(body, room=None, **data):
    arrays = {name: np.atleast_1d(np.array(values, float)) for name, values in data.items()}
    return build_graph(parse(f"model {{ {body} }}"), arrays, room or Room())


def written(body, data=None, **settings):
    lists = {name: np.array(values, float).tolist() for name, values in (data or {}).items()}
    texts = {"code": f"model {{ {body} }}", "data_text": json.dumps(lists)}
    return set_up(describe("bugs", "own", texts | settings))
