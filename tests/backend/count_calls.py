"""A pytest plugin for NetworkX's own tests: it counts the calls that the backend answered."""

import json
from collections import Counter
from pathlib import Path

from nx_detuf._backend_info import FUNCTIONS
from nx_detuf.backend import _interface

calls = Counter()


def counted(name, function):
    def call(*args, **kwargs):
        result = function(*args, **kwargs)
        calls[name] += 1
        return result

    return call


def pytest_configure():
    for name in FUNCTIONS:
        setattr(_interface, name, counted(name, getattr(_interface, name)))


def pytest_unconfigure():
    Path("calls.json").write_text(json.dumps(calls))
