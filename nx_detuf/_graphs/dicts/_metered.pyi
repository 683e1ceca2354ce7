from typing import Any

class BudgetSpent(Exception): ...

class Metered:
    budget: float
    dense_share: float
    def __init__(
        self, G: Any, sides: tuple[Any, ...], budget: float, dense_share: float
    ) -> None: ...
