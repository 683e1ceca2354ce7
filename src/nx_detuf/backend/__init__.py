"""Private: NetworkX's side. Reads graphs, and builds NetworkX's own answers."""
