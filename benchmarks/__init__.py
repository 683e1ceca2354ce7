"""Measurements, not installed with the package. Run each as `python -m benchmarks.NAME`."""
