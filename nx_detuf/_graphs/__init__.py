"""Private: NetworkX's graphs.

From the bottom up:

- `guard` decides whether we may answer in place of NetworkX;
- `components` and `spanning` take numbered edges to components and to spanning forests;
- `table` holds a graph's nodes, edges and attributes as columns;
- `dicts` reads a graph that has NetworkX's usual dicts, and views of one;
- `deferred` makes a NetworkX graph that keeps a table, and fills its dicts only on demand.

A call that we decline imports parts of this group, so this file must import nothing.
"""
