import random
import sys

import networkx as nx

from running_daemon import ROOT, run

EXAMPLE = ROOT / "client/python/examples/predict_links.py"


def test_links_within_communities_are_predicted_better_than_by_degree(daemon, tmp_path):
    edges = list(nx.planted_partition_graph(20, 25, 0.4, 0.001, seed=0).edges)
    random.Random(0).shuffle(edges)
    file = tmp_path / "edges.txt"
    file.write_text("# u v time\n" + "".join(f"{u} {v} {t}\n" for t, (u, v) in enumerate(edges)))
    command = [sys.executable, EXAMPLE, file, "--server", daemon.address]

    lines = run(*command).stdout.splitlines()[1:]
    recommend, popularity = (float(line.split("%")[0]) for line in lines)
    assert recommend > 60
    assert popularity < 10
    assert "empty" in run(*command, check=False).stderr
