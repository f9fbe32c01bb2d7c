from typing import Any

version: str

class LimitExceeded(RuntimeError): ...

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
    matrix: list[int],
    groups: list[int],
    blocks: list[int],
    block_labels: list[str],
    /,
) -> dict[str, Any]: ...
def distribution(options: dict[str, list[str]], /) -> tuple[object, dict[str, Any]]: ...
def tail(distribution: object, x: str, is_float: bool, upper: bool, /) -> list[int]: ...
def critical(distribution: object, alpha: str, /) -> dict[str, Any] | None: ...
