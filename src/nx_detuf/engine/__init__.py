"""Private: the union-find, its reservation rounds and its threads. It knows integers only."""
