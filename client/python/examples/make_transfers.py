"""Writes made-up transfers and labels, on which to try fraud_model.py.

Each day, some accounts pay others at random. Every ten days a ring of old accounts starts to pass
money round, and its members are found out one by one.
"""

import argparse
import csv
import random
from datetime import date, timedelta
from pathlib import Path

ACCOUNTS, DAYS, TRANSFERS_A_DAY = 3000, 500, 30
RING_SIZE, RING_DAYS = 8, 40


def write(path: Path, header: list[str], rows: list[tuple[object, ...]]) -> None:
    with path.open("w", newline="") as file:
        csv.writer(file).writerows([header, *rows])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("transfers", type=Path)
    parser.add_argument("labels", type=Path)
    options = parser.parse_args()

    chance = random.Random(0)
    accounts = [f"acct:{i}" for i in range(ACCOUNTS)]
    days = [date(2024, 1, 1) + timedelta(i) for i in range(DAYS)]
    transfers = [(day, *chance.sample(accounts, 2)) for day in days * TRANSFERS_A_DAY]
    labels: list[tuple[object, ...]] = []
    for start in range(0, DAYS - RING_DAYS, 10):
        ring, active = chance.sample(accounts, RING_SIZE), days[start : start + RING_DAYS]
        transfers += [(day, *chance.sample(ring, 2)) for day in active]
        labels += [(member, chance.choice(active[RING_DAYS // 4 :])) for member in ring]
    rows: list[tuple[object, ...]] = [(u, v, day) for day, u, v in sorted(transfers)]
    write(options.transfers, ["payer", "payee", "time"], rows)
    write(options.labels, ["account", "known"], labels)


if __name__ == "__main__":
    main()
