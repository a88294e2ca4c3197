import csv
import random
import time
from itertools import combinations


def chains(folder, count):
    files = [folder / f"year {at}.csv" for at in range(count)]
    for at, file in enumerate(files):
        file.write_text(f"from,to,cost\nr,a,{at}\na,b,0.5\n")
    return files


def easy_hard_easy(folder):
    """The words of a batch whose second file takes for ever."""
    rng = random.Random(1)
    rows = [f"n{u},n{v},{rng.choice('+-')}\n" for u, v in combinations(range(120), 2)]
    easy = ["a,b,+\n", "b,c,+\n", "c,a,-\n"]
    files = {"first.csv": easy, "hard.csv": rows, "last.csv": easy}
    for name, lines in files.items():
        (folder / name).write_text("source,target,sign\n" + "".join(lines))
    return ["batch", "frustration", *files, "--time-limit=600", "--output=out"]


def summary(folder):
    with (folder / "summary.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def statuses(folder):
    return [row["status"] for row in summary(folder)]


def wait_until(condition):
    end = time.monotonic() + 120
    while not (found := condition()):
        assert time.monotonic() < end
        time.sleep(0.02)
    return found
