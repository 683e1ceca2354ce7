from typing import Any

from numpy.typing import NDArray

from nx_detuf._core.sorting import Adjacency

def attribute_dicts(
    schemas: list[tuple[Any, ...]], schema_ids: NDArray, starts: NDArray, values: list[Any]
) -> list[dict[Any, Any]]: ...
def grouped_dicts(
    starts: NDArray, keys: list[Any], key_at: NDArray, values: list[Any], value_at: NDArray
) -> list[dict[Any, Any]]: ...
def neighbour_dicts(
    adjacency: Adjacency, nodes: list[Any], places: NDArray, data: list[Any], ends: list[Any] | None
) -> list[dict[Any, Any]]: ...
def zipped_dict(
    keys: list[Any], values: list[Any], like: dict[Any, Any] | None = None
) -> dict[Any, Any]: ...
