"""Private: algorithms on integers. Nothing here knows of NetworkX or of dataframes.

From the bottom up:

- `threads` lends a team of joblib threads;
- `sorting` has a radix sort and counting sorts;
- `union_find` is the paper's engine, and beside it the labeller;
- `rules` says which two clusters may be joined;
- `kruskal` grows spanning forests, and `connectivity` finds bridges.

The ``.pxd`` files in this folder hold inline helpers for all compiled code.
"""
