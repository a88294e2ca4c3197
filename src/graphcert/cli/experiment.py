"""The command `experiment`."""

from pathlib import Path
from typing import Annotated

from graphcert.cli.options import command
from graphcert.cli.parsing import Option
from graphcert.cli.terminal import Exit, progress_bar, say
from graphcert.core.deadline import Deadline
from graphcert.core.wording import counted, printable


@command
def experiment(
    output: Annotated[Path, Option("--output", "-o", metavar="DIR", help="The folder to write.")],
    count: Annotated[int, Option(min=1, metavar="N", help="How many digraphs.")] = 100,
    seed: Annotated[int, Option(min=0, metavar="S", help="The same seed gives the same ones.")] = 0,
) -> int:
    """Run all arborescence methods on random digraphs, and compare their costs and times."""
    import csv
    import io

    from graphcert.cli.trials import log_line, run_trial, summary
    from graphcert.formats.writers.atomic import make_folder, replacing
    from graphcert.plot.figure import require_matplotlib

    require_matplotlib("experiment")
    make_folder(output)
    trials, code = [], Exit.SETTLED
    with progress_bar() as progress:
        deadline = Deadline(None, progress)
        try:
            for number in range(1, count + 1):
                trials.append(run_trial(seed, number))
                deadline.report("digraphs", number, count)
        except KeyboardInterrupt:
            if not trials:
                raise
            code = Exit.INTERRUPTED
    from graphcert.plot.experiment import experiment_plots

    table = io.StringIO()
    csv.writer(table).writerows([trials[0].keys(), *(trial.values() for trial in trials)])
    lines = summary(trials)
    log = "\n".join([f"Seed {seed}.", *map(log_line, trials), *lines, ""])
    files = {"results.csv": table.getvalue().encode(), "experiment.log": log.encode()}
    files |= experiment_plots(trials)
    for name, contents in files.items():
        with replacing(output / name) as file:
            file.write(contents)
    say("\n".join([*lines, f"Wrote {counted(len(files), 'file')} to {printable(str(output))}."]))
    return code if all(trial["agree"] and trial["verified"] for trial in trials) else Exit.REJECTED
