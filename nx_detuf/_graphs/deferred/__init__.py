"""Private: a NetworkX graph that is held as columns until something needs its dicts.

Start at `graphs`, which makes one, and `answers`. Like `dicts`, the package offers its
modules that have no underscore. A small graph needs no NumPy.

Under a priority, every new graph of the process comes through here. So what each of them runs is
compiled, loop or not: making it, adding to it, looking a node up, and putting its dicts in place.
"""
