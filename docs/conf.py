"""Sphinx configuration. Build with tools/docs."""

import sys
from pathlib import Path

import nx_detuf

sys.path[:0] = [str(Path(__file__).parent), str(Path(__file__).parents[1])]

project = "nx-detuf"
author = "The nx-detuf maintainers"
copyright = f"2026, {author}"
release = nx_detuf.__version__

extensions = [
    "matplotlib.sphinxext.plot_directive",
    "sphinx.ext.autodoc",
    "sphinx.ext.doctest",
    "sphinx.ext.napoleon",
    "sphinx_gallery.gen_gallery",
]
exclude_patterns = ["_build"]
default_role = "py:obj"
html_theme = "furo"
html_title = "nx-detuf"

autodoc_member_order = "bysource"
autodoc_typehints = "none"
plot_formats = [("png", 110)]
plot_html_show_formats = plot_html_show_source_link = False
sphinx_gallery_conf = {
    "examples_dirs": "../examples",
    "gallery_dirs": "gallery",
    "ignore_pattern": "quickstart|slow_script",
    "download_all_examples": False,
    "write_computation_times": False,
    "abort_on_example_error": True,
}
