"""Private: the parts of `nx_detuf.IncrementalConnectivity`."""
