"""Private: a graph held as columns until something needs its dicts. Start at `answers`.

Like `nx_detuf.dicts`, it offers its modules that have no underscore. `stand_ins` and `edge_tuples`
need no NumPy.
"""
