"""Private: the parts of `nx_detuf.IncrementalConnectivity` and `IncrementalClusters`."""

from nx_detuf import _built as _built
