from typing import Any

from numpy.typing import NDArray

def records(
    forms: list[tuple[Any, ...]], form: NDArray, starts: NDArray, values: list[Any]
) -> list[dict[Any, Any]]: ...
def grouped(
    starts: NDArray, keys: list[Any], key_at: NDArray, values: list[Any], value_at: NDArray
) -> list[dict[Any, Any]]: ...
def zipped(
    keys: list[Any], values: list[Any], like: dict[Any, Any] | None = None
) -> dict[Any, Any]: ...
