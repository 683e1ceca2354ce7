from typing import Final

class Team:
    def __init__(self, size: int) -> None: ...
    size: Final[int]
    present: Final[int]
    helped: Final[int]
    reserved: Final[int]
    def serve(self, slot: int) -> None: ...
    def dismiss(self) -> None: ...
