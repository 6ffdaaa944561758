"""What one batch costs the two processes that a cluster has only one of."""

import json
import subprocess
import sys
import time
from contextlib import ExitStack, closing
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil

from dsd_engine.campaign.attendance import Attendance
from dsd_engine.campaign.beginning import new_record
from dsd_engine.campaign.conductor import Conductor
from dsd_engine.campaign.pools import ClusterPool
from dsd_engine.campaign.record import Configuration
from dsd_engine.campaign.store import Store
from dsd_engine.campaign.supervision import HANG_SECONDS
from dsd_engine.code import code_under_test
from dsd_engine.target import Target
from dsd_fuzz.calculus import LOCATION

_BATCHES = 1500
_LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


def report() -> None:
    """Batches of one program, on a real scheduler, leave nothing but the overhead to measure."""
    with TemporaryDirectory() as folder, ExitStack() as stack:

        def start(*arguments: str) -> psutil.Process:
            command = [sys.executable, "-m", "dask", *arguments, *_LOOPBACK]
            process = stack.enter_context(subprocess.Popen(command, stderr=subprocess.DEVNULL))
            stack.callback(process.kill)
            return psutil.Process(process.pid)

        written = Path(folder, "scheduler.json")
        scheduler = start("scheduler", "--port", "0", "--scheduler-file", str(written))
        start("worker", "--scheduler-file", str(written), "--nthreads", "1", "--no-nanny")
        while not (written.exists() and written.read_text().endswith("}")):
            time.sleep(0.1)
        pool = ClusterPool(
            json.loads(written.read_text())["address"], HANG_SECONDS, code_under_test(LOCATION)
        )
        stack.callback(pool.close)
        pool.batch_programs = 1
        while not pool.workers():
            time.sleep(0.1)
        target = Target(LOCATION)
        record = new_record(
            Configuration("dsd", "sound", None, (), "fast", 1, None, _BATCHES), target
        )
        store = stack.enter_context(closing(Store(Path(folder, "campaign"))))
        store.create(record)
        ours, theirs = time.process_time(), sum(scheduler.cpu_times()[:2])
        Conductor(record, target, pool, Attendance(pool, None, print), store).run()
        ours, theirs = time.process_time() - ours, sum(scheduler.cpu_times()[:2]) - theirs
    full = min(
        ClusterPool.batch_seconds, ClusterPool.batch_programs * record.cpu_seconds / _BATCHES
    )
    print(f"a full batch keeps a worker busy for {full:.1f} s")
    for name, seconds in (("dsd fuzz", ours / _BATCHES), ("the scheduler", theirs / _BATCHES)):
        workers = full / seconds
        print(f"{name}: {1000 * seconds:.1f} ms of CPU a batch, enough for {workers:,.0f} workers")
