"""The one way in which a cell's parser fails."""


class CellError(ValueError):
    """A cell cannot be read. The message never quotes it: the caller decides whether it may be shown."""

    def __init__(self, problem: str, advice: str) -> None:
        super().__init__(problem, advice)
        self.problem, self.advice = problem, advice
