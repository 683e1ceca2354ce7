"""A pytest plugin for NetworkX's own tests. Graphs are deferred at every size. It counts the calls
that the backend answered, the deferred graphs that NetworkX's callers received, and the tests in
which a graph that held something was still deferred when a function was called on it.
"""

import json
import os
from collections import Counter
from pathlib import Path

import networkx as nx

from nx_detuf._backend_info import BUILDERS, FUNCTIONS
from nx_detuf._graphs.deferred import _deferral
from nx_detuf._graphs.deferred.graphs import deferral_of
from nx_detuf.backend import _interface

calls, deferred, tests = Counter(), Counter(), {"all": set(), "met one": set()}


def counted(name, function):
    def call(*args, **kwargs):
        result = function(*args, **kwargs)
        calls[name] += 1
        return result

    return call


def received(dispatch):
    """Count past the dispatcher, whose test mode would swap in NetworkX's own graph."""

    def call(self, /, *args, **kwargs):
        if any(isinstance(G, nx.Graph) and deferral_of(G) and len(G) for G in args):
            tests["met one"].add(os.environ.get("PYTEST_CURRENT_TEST", "").rpartition(" ")[0])
        result = dispatch(self, *args, **kwargs)
        if self.name in BUILDERS and deferral_of(result):
            deferred[self.name] += 1
        return result

    return call


def pytest_sessionstart():
    _deferral.MIN_ROWS = 0
    for name in FUNCTIONS:
        setattr(_interface, name, counted(name, getattr(_interface, name)))
    nx._dispatchable.__call__ = received(nx._dispatchable.__call__)


def pytest_runtest_setup(item):
    tests["all"].add(item.nodeid)


def pytest_unconfigure():
    met = {"all": len(tests["all"]), "met a deferred graph": len(tests["met one"] & tests["all"])}
    Path("calls.json").write_text(json.dumps({"calls": calls, "deferred": deferred, "tests": met}))
