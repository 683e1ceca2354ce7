"""Private: a graph held as NetworkX's dicts, or a view of one. Start at `answers`.

A call that is declined loads this too, so it imports nothing: it offers its modules that have no
underscore. `plain` and `views` need no NumPy.
"""
