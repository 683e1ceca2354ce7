"""A graph that is held as NetworkX's usual dicts, or a view of one. Start at `answers`.

A *row* is one node's dict of neighbours. A *side* is a mapping from nodes to rows: `_adj`, or in a
directed graph `_succ` or `_pred`. *Plain* means made of exact dicts that say what the graph's
methods would say.

A call that is declined loads this package too, so it imports nothing itself. It offers the modules
that have no underscore, of which `plain` and `views` need no NumPy.
"""
