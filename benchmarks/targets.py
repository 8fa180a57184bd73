"""How a benchmark's table says whether a figure meets its target."""


def verdict(figure: float, at_most: float | None) -> str:
    """The target and whether it holds, or nothing where there is no target."""
    return "" if at_most is None else f"{at_most}: {'holds' if figure <= at_most else 'MISSED'}"
