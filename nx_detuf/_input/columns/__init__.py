"""Read lists and NumPy, pandas, Polars and Arrow columns, each into a `Column`.

`read_columns` does that. `table_columns`, `read_members` and `fields_of` take tables, lists and
structs apart, and `read_weights` makes weights sortable. A bad value is reported as a `Fault`, and
a doubtful one through `warn`.
"""

from nx_detuf._input.columns._arrow import arrow_family, exports_arrow, unboxed
from nx_detuf._input.columns._column import Coded, Column, Fault, is_from, is_missing
from nx_detuf._input.columns._doubts import (
    MAX_DEPTH,
    check_indexes,
    check_rounding,
    coarse_in,
    is_coarse,
    warn,
    warn_of_rounding,
)
from nx_detuf._input.columns._nested import fields_of, is_sequence, read_members
from nx_detuf._input.columns._reading import check_lengths, read_column, read_columns, read_own
from nx_detuf._input.columns._tables import table_columns
from nx_detuf._input.columns._times import attoseconds
from nx_detuf._input.columns._values import is_dates, python_values, values_at, zone_of
from nx_detuf._input.columns._weights import Weights, object_keys, read_weights
