"""Exit codes, and all that goes to standard error: errors, warnings and progress."""

import codecs
import io
import os
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from enum import IntEnum

from graphcert.core.deadline import Progress
from graphcert.core.errors import CertificateError, InputError, InputWarning

# Set by a program that runs a command and shows its progress itself, as the app does.
progress_listener: ContextVar[Callable[[Progress], None] | None] = ContextVar(
    "progress_listener", default=None
)


class Exit(IntEnum):
    SETTLED = 0
    REJECTED = 1
    BAD_INPUT = 2
    STOPPED = 3
    UNCERTIFIED = 4
    INTERRUPTED = 130


def say(text: str) -> None:
    """Print to standard output. A reader that has left, as `head` does, is no error."""
    try:
        print(text, flush=True)
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            raise InputError(f"standard output cannot be written: {error.strerror}") from None


def tell(text: str) -> None:
    print(text, file=sys.stderr)


def reporting_errors(work: Callable[[], int]) -> None:
    """Run a command, and leave with its exit code or with one message."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        is_unset = codecs.lookup(sys.stdout.encoding).name == "ascii"
        sys.stdout.reconfigure(encoding="utf-8" if is_unset else None, errors="backslashreplace")
    with warnings.catch_warnings():
        warnings.simplefilter("always", InputWarning)
        warnings.showwarning = lambda message, *_, **__: tell(f"Warning: {message}")
        try:
            code = work()
        except InputError as error:
            code, message = Exit.BAD_INPUT, f"Error: {error}"
        except CertificateError as error:
            code, message = Exit.REJECTED, f"Rejected: {error}"
        except MemoryError:
            code, message = Exit.BAD_INPUT, "Error: the problem does not fit in memory"
        except KeyboardInterrupt:
            code, message = Exit.INTERRUPTED, "Interrupted."
        else:
            message = ""
    if message:
        tell(message)
    sys.exit(int(code))


@contextmanager
def progress_bar() -> Iterator[Callable[[Progress], None] | None]:
    """A `progress` callback that shows a bar while the work lasts, on a terminal only."""
    if (listener := progress_listener.get()) is not None or not sys.stderr.isatty():
        yield listener
        return
    import rich.console
    import rich.progress

    console = rich.console.Console(stderr=True)
    with rich.progress.Progress(console=console, transient=True) as bar:
        task = bar.add_task("solving", total=None)

        def show(at: Progress) -> None:
            gap = "" if at.value is None else f": best {at.value:,.10g}, bound {at.bound:,.10g}"
            bar.update(task, description=at.stage + gap, completed=at.done, total=at.total)

        yield show
