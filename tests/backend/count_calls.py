"""A pytest plugin for NetworkX's own tests. The builders defer at every size, and it counts the
calls that the backend answered, and the deferred graphs that NetworkX's callers received.
"""

import json
from collections import Counter
from pathlib import Path

import networkx as nx

from nx_detuf._backend_info import BUILDERS, FUNCTIONS
from nx_detuf.backend import _interface
from nx_detuf.deferred import _deferral
from nx_detuf.deferred.graphs import deferral_of

calls, deferred = Counter(), Counter()


def counted(name, function):
    def call(*args, **kwargs):
        result = function(*args, **kwargs)
        calls[name] += 1
        return result

    return call


def received(dispatch):
    """Count past the dispatcher, whose test mode would swap in NetworkX's own graph."""

    def call(self, /, *args, **kwargs):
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


def pytest_unconfigure():
    Path("calls.json").write_text(json.dumps({"calls": calls, "deferred": deferred}))
