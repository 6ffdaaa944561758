"""The options that say where a search runs, for `dsd fuzz` and `dsd mutants`."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

import typer

from dsd_base.diagnostics import InputError
from dsd_harness.cli.options import available_cores, parse_duration
from dsd_harness.cli.output import print_diagnostic

if TYPE_CHECKING:
    from dsd_engine.campaign.attendance import Attendance
    from dsd_engine.campaign.pools import Pool

Workers = Annotated[
    int | None, typer.Option(min=1, max=1024, metavar="N", help="By default, one a core.")
]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")]
WaitForWorkers = Annotated[
    str | None,
    typer.Option(metavar="TIME", help="How long a cluster may have none; 1m once it has had some."),
]


@dataclass(frozen=True, slots=True)
class Staffing:
    workers: int | None
    scheduler: str | None
    patience: float | None
    wait: float | None

    @classmethod
    def parse(
        cls, workers: int | None, scheduler: str | None, hang_after: str | None, wait: str | None
    ) -> "Staffing":
        if scheduler and workers:
            message = "with --scheduler, the cluster decides how many there are"
            raise InputError.about("--workers", message)
        return cls(
            workers,
            scheduler,
            None if hang_after is None else parse_duration(hang_after, "--hang-after"),
            None if wait is None else parse_duration(wait, "--wait-for-workers"),
        )

    def open(self, location: str, usual_patience: float) -> "tuple[Pool, Attendance]":
        """The caller closes the pool."""
        from dsd_engine.campaign.attendance import Attendance
        from dsd_engine.campaign.pools import ClusterPool, LocalPool
        from dsd_engine.code import code_under_test

        patience, code = self.patience or usual_patience, code_under_test(location)
        pool: Pool
        if self.scheduler:
            pool = ClusterPool(self.scheduler, patience, code)
        else:
            pool = LocalPool(self.workers or available_cores(), patience, code)
        return pool, Attendance(pool, self.wait, print_diagnostic)
