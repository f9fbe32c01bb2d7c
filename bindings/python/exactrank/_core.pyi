from typing import Any

version: str

class LimitExceeded(RuntimeError): ...

class Distribution:
    def tail(self, x: str, is_float: bool, upper: bool, /) -> tuple[int, int]: ...
    def critical(self, alpha: str, /) -> dict[str, Any] | None: ...

def call(
    name: str,
    options: dict[str, list[str]],
    groups: list[list[float]],
    cells: list[list[list[float]]],
    block_labels: list[str],
    /,
) -> Any: ...
def scan(
    options: dict[str, list[str]],
    matrix: Any,
    groups: list[int],
    blocks: list[int],
    block_labels: list[str],
    /,
) -> dict[str, Any]: ...
def distribution(options: dict[str, list[str]], /) -> tuple[Distribution, dict[str, Any]]: ...
