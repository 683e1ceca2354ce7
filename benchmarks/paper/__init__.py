"""The claims and experiments of the paper. Run `python -m benchmarks.paper --help`."""
