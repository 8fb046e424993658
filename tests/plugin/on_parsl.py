"""Run analyze on two parsl workers. Its arguments are the settings, as JSON, and a folder."""

import json
import sys

from parsl import Config
from parsl.executors import HighThroughputExecutor
from parsl.providers import LocalProvider
from qiime2 import Cache
from qiime2.sdk import PluginManager
from qiime2.sdk.parallel_config import ParallelConfig

from q2_ltnlda.analysis.tuning.cross_validation import CrossValidation

from .small_study import COUNTS, table_of, tree_of


def main(settings, folder):
    del CrossValidation._perplexity  # so no fit can run in this process
    workers = HighThroughputExecutor(
        label="default",
        address="127.0.0.1",  # without it, parsl asks outside hosts for its address
        max_workers_per_node=2,
        cores_per_worker=0.1,
        provider=LocalProvider(),
    )
    analyze = PluginManager().plugins["ltnlda"].actions["analyze"]
    cache, config = Cache(f"{folder}/cache"), Config([workers], strategy="none", run_dir=folder)
    table = table_of(COUNTS.reindex([*COUNTS.index, "blank"], fill_value=0))
    with cache, cache.create_pool("recycled"), ParallelConfig(config):
        results = analyze.parallel(table, tree_of(), **json.loads(settings))._result()
        for name in ("tuning", "abundance"):
            getattr(results, name).save(f"{folder}/{name}.qza")


if __name__ == "__main__":
    main(*sys.argv[1:])
