"""What counts as an id, and which ids are equal.

`read_ids` checks one column, and gives an `IdColumn`. `ids_of` joins several into one sequence of
`Ids`, whose *parts* they are. An index into that sequence is a *place*. Matching gives all the
places of one id the same *representative*, which is one of those places.

`links_of` and `places_in` build on that, and `digests` hashes ids alike in every process.
`Spellings` applies the same rules to nodes that arrive one by one.
"""

from nx_detuf._input.ids._blanks import AS_IDS, AS_KEYS, check_blanks, count_blanks, warn_of_blanks
from nx_detuf._input.ids._close_integers import SPAN_PER_EDGE, Span
from nx_detuf._input.ids._digests import digests
from nx_detuf._input.ids._equal_rows import links_of, places_in, places_or_beyond, read_keys
from nx_detuf._input.ids._id_column import IdColumn, read_ids
from nx_detuf._input.ids._in_place import Values, are_blank
from nx_detuf._input.ids._integers import all_below, extent, first_seen, mark, translate
from nx_detuf._input.ids._kinds import Kind
from nx_detuf._input.ids._representatives import match
from nx_detuf._input.ids._sequence import Ids, ids_of, lined_up, texts_of
from nx_detuf._input.ids._stream import Spellings
