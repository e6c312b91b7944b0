"""A study as users see it: a view of its folder."""

import html
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..files.errors import InputError
from ..files.text import FilePath
from .store import read_meta, reading

if TYPE_CHECKING:
    import pandas as pd

REPORT_NAME = "report.html"
VERDICT_COLUMNS = ["baseline", "gain", "low", "high", "pairs", "unit", "failed"]


def pairs_text(row: dict[str, Any]) -> int | str:
    return f"{row['pairs']}; {row['failed']} failed" if row.get("failed") else row["pairs"]


class Study:
    """A study's folder, finished or not. Its tables are read from `run.sqlite` when asked for.

    Attributes:
        design: The canonical text of the winner, or of the leader if the study was interrupted.
        conclusion: The verdict in words.
        time_factor: How many times the work the best baseline needs: `factor`, `low` and `high`.
        runs: The solver runs that were made.
        finished: Whether it has ended.
        settings: Those that it was made with.
        folder: Its path.
        solver: The path of its exported solver. A study of your own algorithm has none.
        parameters: Of an irace scenario, the winner's active parameters by name.
    """

    def __init__(self, folder: FilePath) -> None:
        self.folder = Path(folder)
        meta = read_meta(self.folder)
        if not meta:
            raise InputError("this folder holds no run", folder)
        self._summary: dict[str, Any] = meta.get("summary") or {}
        self.settings: dict[str, Any] = meta["settings"]
        self.finished: bool = self._summary.get("finished", False)
        self.design: str | None = self._summary.get("design")
        self.runs: int = self._summary.get("runs", 0)
        self.conclusion: str = self._summary.get("conclusion", "The study has not finished.")
        self.time_factor: dict[str, Any] | None = self._summary.get("time_factor")
        self.solver = self.folder / "solver.py"
        self.parameters: dict[str, Any] | None = self._summary.get("parameters")
        self._name: str = meta.get("name") or self.settings["problem"]

    def __repr__(self) -> str:
        return f"<study in {str(self.folder)!r}: {self.conclusion}>"

    @property
    def _shown(self) -> str:
        """The winner, laid out for reading."""
        best = self.folder / "best.design"
        stored = best.read_text(encoding="utf-8").partition("\n")[2] if best.exists() else ""
        return self._summary["shown"] + "\n" if "shown" in self._summary else stored

    def _repr_html_(self) -> str:
        design = self._shown
        verdict = self.verdict.rename(columns={"gain": "gain, %", "low": "95% from", "high": "to"})
        table = verdict.to_html(index=False, float_format="{:.2f}".format) if len(verdict) else ""
        return (
            f"<p>{html.escape(self.conclusion)}</p>{table}<p>The best design after {self.runs:,}"
            f" runs:</p><pre>{html.escape(design)}</pre>"
        )

    def as_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        return {
            "format": 1,
            **self._summary,
            "folder": str(self.folder),
            **({"solver": str(self.solver)} if "problem" in self.settings else {}),
            "report": str(self.folder / REPORT_NAME),
        }

    @property
    def verdict(self) -> "pd.DataFrame":
        """The winner's gain over each baseline in percent, with its 95% confidence interval.
        The runs in which the baseline `failed`, or was infeasible, are not among the `pairs`."""
        import pandas as pd

        return pd.DataFrame(self._summary.get("verdict", []), columns=VERDICT_COLUMNS)

    @property
    def designs(self) -> "pd.DataFrame":
        """Each design that was tried, with its origin and its parents."""
        return self._table("designs")

    @property
    def elites(self) -> "pd.DataFrame":
        """The best designs, each time that they changed."""
        return self._table("elites")

    @property
    def epochs(self) -> "pd.DataFrame":
        """The code that made the runs: one row at first, and one more for each upgrade."""
        return self._table("epochs")

    @property
    def instances(self) -> "pd.DataFrame":
        """Each instance, with its role and size."""
        return self._table("instances")

    @property
    def results(self) -> "pd.DataFrame":
        """One row for each solver run. Only those of one `epoch` can be compared."""
        return self._table("runs")

    def _table(self, name: str) -> "pd.DataFrame":
        import pandas as pd

        with reading(self.folder) as connection:
            return pd.read_sql(f"SELECT * FROM {name} ORDER BY id", connection, index_col="id")


Findings = dict[str, Any]
