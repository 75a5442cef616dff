import random
import re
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


def test_the_fraud_model_finds_rings_that_only_the_graph_shows(tmp_path):
    """Accounts pay within their groups, and those of every tenth group are found out in turn."""
    draw, day = random.Random(0), 86_400
    transfers, labels = ["payer,payee,time,amount"], ["account,found"]
    for group in range(300):
        start = 1_600_000_000 + group * day
        for i in range(60):
            payer, payee = draw.sample(range(12), 2)
            transfers.append(f"{group}-{payer},{group}-{payee},{start + i * day},{draw.random()}")
        if group % 10 == 0:
            labels += [f"{group}-{i},{start + 6 * i * day}" for i in range(12)]
    transfers[1:] = sorted(transfers[1:], key=lambda row: row.split(",")[2])
    for name, rows in (("transfers", transfers), ("labels", labels)):
        (tmp_path / name).write_text("\n".join(rows))

    files = [tmp_path / "transfers", tmp_path / "labels"]
    lines = run(sys.executable, EXAMPLE.with_name("fraud_model.py"), *files).stdout.splitlines()
    without, with_graph = (float(re.findall(r"precision ([\d.]+)", line)[0]) for line in lines[-2:])
    assert without < 0.25
    assert with_graph > 0.7
