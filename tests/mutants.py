"""Change one thing in the guarded code of NetworkX, and compare us with that mutant.

Run it through `tools/check-mutants`. Each mutant is a copy of NetworkX with a later version. A new
process runs those of `job_programs` that reach the changed function, without and with `enable()`.
"""

import argparse
import ast
import copy
import difflib
import hashlib
import json
import os
import random
import re
import resource
import signal
import subprocess
import sys
import tempfile
import textwrap
import warnings
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import islice
from typing import NamedTuple

from graph_parity import outcome
from job_programs import PROGRAMS
from later_networkx import Later

import nx_detuf
from nx_detuf._graphs.guard import _trial
from nx_detuf._graphs.guard._source import pieces_of

PAIRS = [(ast.Lt, ast.LtE), (ast.Gt, ast.GtE), (ast.Eq, ast.NotEq), (ast.Is, ast.IsNot)]
FLIPPED = dict(pair[::step] for pair in [*PAIRS, (ast.In, ast.NotIn)] for step in (1, -1))
BROKEN = 3  # the exit status of a mutant whose own code hangs, or cannot be imported


def expression(text):
    return ast.parse(text, mode="eval").body


def statements(function):
    """The position of each statement, as its block and its index there."""
    blocks = (getattr(x, name, None) for x in ast.walk(function) for name in ("body", "orelse"))
    return [(block, k) for block in blocks if type(block) is list for k in range(len(block))]


def inside(function, kinds):
    return [node for x in function.body for node in ast.walk(x) if isinstance(node, kinds)]


def flipped_comparison(function, rng):
    node = rng.choice(inside(function, ast.Compare))
    node.ops[0] = FLIPPED[type(node.ops[0])]()


def swapped_order(function, rng):
    node = rng.choice(inside(function, (ast.For, ast.comprehension, ast.Tuple, ast.Call, ast.stmt)))
    if hasattr(node, "iter"):
        node.iter = expression(f"[*({ast.unparse(node.iter)})][::-1]")
        return
    blocks = [block for block, k in statements(function) if block[k] is node]
    items = blocks[0] if blocks else node.elts if isinstance(node, ast.Tuple) else node.args
    k = rng.choice(range(1, len(items)))
    items[k - 1], items[k] = items[k], items[k - 1]


def dropped_statement(function, rng):
    block, k = rng.choice(statements(function))
    block[k] = ast.Pass()


def changed_constant(function, rng):
    node = rng.choice([x for x in ast.walk(function) if isinstance(x, ast.Constant)])
    if type(node.value) in (int, float):
        node.value += rng.choice([-1, 1])
    else:
        node.value = node.value + "x" if type(node.value) is str else not node.value


def rare_branch(function, rng):
    """Make another kind of change, but only where some argument is large."""
    parameter = rng.choice(function.args.args[:2]).arg
    is_large = (
        f"__import__('operator').length_hint(getattr({parameter}, '_node', {parameter})) > 45"
    )
    changed = copy.deepcopy(function)
    rng.choice(KINDS[:-1])(changed, rng)
    pairs = zip(statements(function), statements(changed), strict=False)
    differing = [(a, k, b[j]) for (a, k), (b, j) in pairs if ast.dump(a[k]) != ast.dump(b[j])]
    block, k, other = differing[-1]
    if type(other) is type(block[k]) and all(getattr(x, "value", None) for x in (other, block[k])):
        block[k].value = ast.IfExp(expression(is_large), other.value, block[k].value)
    else:
        block[k] = ast.If(expression(is_large), [other], [block[k]])


KINDS = [flipped_comparison, swapped_order, dropped_statement, changed_constant, rare_branch]


class Mutant(NamedTuple):
    kind: str
    piece: object
    before: str
    after: str


def mutants(pieces, seed):
    """Distinct mutants without end, of each kind in turn. A longer function is drawn more often."""
    rng, seen = random.Random(seed), set()
    while True:
        kind = KINDS[len(seen) % len(KINDS)]
        (piece,) = rng.choices(pieces, [piece.code.count("\n") for piece in pieces])
        is_method = piece.source.startswith(" ")
        tree = ast.parse("class Owner:\n" * is_method + piece.source).body[0]
        function = tree.body[0] if is_method else tree
        function.body = function.body[ast.get_docstring(function) is not None :]
        before = ast.unparse(function)
        try:
            kind(function, rng)
            compile(after := ast.unparse(function), piece.name, "exec")
        except (IndexError, SyntaxError, SyntaxWarning):  # it has nothing of that kind to change
            continue
        if after != before and (piece.name, after) not in seen:
            seen.add((piece.name, after))
            yield Mutant(kind.__name__, piece, before, after)


def answer(program):
    text = repr(outcome(lambda: program.use(program.make())))
    text = re.sub(
        r"[\w.]+DictProxy", "dict", text
    )  # which a view of a deferred graph goes on holding
    return hashlib.sha256(re.sub(r"0x[0-9a-f]+", "", text).encode()).hexdigest()


def compare(numbers):
    """In the mutant's process: print NetworkX's answers, ours, and the jobs that stepped aside."""
    if "asan" not in os.environ.get("LD_PRELOAD", ""):  # the sanitizer maps far more than this
        resource.setrlimit(resource.RLIMIT_DATA, (4 << 30, 4 << 30))
    signal.signal(signal.SIGALRM, lambda *_: sys.exit(BROKEN))
    signal.alarm(20 + len(numbers) // 10)
    theirs = [answer(PROGRAMS[k]) for k in numbers]
    signal.alarm(0)
    warnings.simplefilter("ignore")
    with nx_detuf.enable(), nx_detuf.profile() as seen:
        ours = [answer(PROGRAMS[k]) for k in numbers]
    is_off = any("has changed" in (call.declined or "") for call in seen.calls)
    print(json.dumps([theirs, ours, is_off]))


def run(mutant, numbers, version="99.0"):
    """What `compare` prints under a mutant, or None if that is broken."""
    with tempfile.TemporaryDirectory() as folder:
        later = Later(folder, version)
        if mutant:
            path = later.root.joinpath(*mutant.piece.name.partition(":")[0].split("."))
            lines, where = (
                path.with_suffix(".py").read_text("utf-8").split("\n"),
                mutant.piece.lines,
            )
            indent = " " * 4 * mutant.piece.source.startswith(" ")
            lines[where.start - 1 : where.stop - 1] = [textwrap.indent(mutant.after, indent), ""]
            path.with_suffix(".py").write_text("\n".join(lines), "utf-8")
        start = f"try: import networkx\nexcept Exception: exit({BROKEN})\nimport mutants\n"
        command = [sys.executable, "-c", f"{start}mutants.compare({numbers})"]
        env = later.env | {"PYTHONHASHSEED": "0", "OPENBLAS_NUM_THREADS": "1"}
        done = subprocess.run(command, env=env, capture_output=True, text=True, timeout=200)
    if done.returncode not in (0, BROKEN):
        raise RuntimeError(f"{done.stderr}\n{mutant and mutant.after}")
    return None if done.returncode else json.loads(done.stdout)


def reach(numbers):
    """For each function of NetworkX that these programs run, the numbers of those that do."""
    found = {}
    for k in numbers:
        case = partial(lambda program: program.use(program.make()), PROGRAMS[k])
        for piece in _trial.traced([case])[1]:
            found.setdefault(piece.name, []).append(k)
    return found


def check(number, seed, step=1, version="99.0"):
    """Try this many working mutants, on every program or on one in `step`.

    Returns some counts, and a text for each mutant that we got wrong.
    """
    reached = reach(every := list(range(0, len(PROGRAMS), step)))
    guarded = [name for name in _trial.known()["digests"] if name in reached]
    pieces = [pieces_of(name.partition(":")[0])[name] for name in guarded]
    unchanged, counts, wrong = dict(zip(every, run(None, every)[0], strict=True)), Counter(), []

    def attempt(mutant):
        numbers = reached[mutant.piece.name]
        return mutant, numbers, run(mutant, numbers, version)

    drawn = mutants(pieces, seed)
    with ThreadPoolExecutor(2) as pool:
        while missing := number - counts["mutants"]:
            for mutant, numbers, result in pool.map(attempt, list(islice(drawn, missing))):
                if result is None:
                    counts["set aside, since they hang or cannot be imported"] += 1
                    continue
                theirs, ours, is_off = result
                is_real = theirs != [unchanged[k] for k in numbers]
                counts.update(["mutants", mutant.kind])
                counts.update({"change an answer": is_real, "turn a job off": is_off})
                if jobs := {
                    PROGRAMS[k].job for k, a, b in zip(numbers, theirs, ours, strict=True) if a != b
                }:
                    diff = difflib.unified_diff(
                        *(x.split("\n") for x in mutant[2:]), n=2, lineterm=""
                    )
                    wrong.append("\n".join([f"{mutant.piece.name}: {sorted(jobs)}", *diff]))
    return counts, wrong


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=300)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    counts, wrong = check(arguments.count, arguments.seed)
    print(*wrong, *(f"{count:5} {what}" for what, count in counts.items()), sep="\n")
    print(f"{len(wrong):5} gave another answer under enable()")
    sys.exit(bool(wrong))
