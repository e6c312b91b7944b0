from ..targets.target import Target


class ScenarioTarget(Target):
    def __init__(self, path: str, timeout: float | None) -> None:
        raise NotImplementedError
