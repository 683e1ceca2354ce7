"""The README's opening example runs, and gives what its comments say."""

import ast
import re
from pathlib import Path

import nx_detuf


def test_the_example():
    text = (Path(__file__).parents[1] / "README.md").read_text("utf-8")
    (example,) = re.findall(r"(?s)```python\n(.*?)```", text)
    variables, checked = {}, 0
    with nx_detuf.profile() as seen:
        for line in example.splitlines():
            code, _, comment = line.partition("  # ")
            if comment and " = " not in code:
                assert eval(code, variables) == ast.literal_eval(comment)
                checked += 1
            else:
                exec(code, variables)
    answered = {call.name for call in seen.calls if not call.declined}
    assert checked == 4 and answered >= {"minimum_spanning_tree", "connected_components"}
