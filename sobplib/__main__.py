"""The start of the ``sobp`` command, which is also ``python -m sobplib``. It must load nothing that takes time."""

import os
import sys
from contextlib import suppress
from types import FrameType


def _interrupt(_: int, frame: FrameType | None) -> None:
    """Raise `KeyboardInterrupt`, but leave at once during an import, which would turn it into some other error."""
    while frame and not frame.f_code.co_filename.startswith("<frozen importlib"):
        frame = frame.f_back
    if frame:
        os.write(2, b"sobp: interrupted\n")
        os._exit(130)
    raise KeyboardInterrupt


def main() -> int:
    """Set up the process, and run the command."""
    if not sys.flags.safe_path and sys.path[0] == os.getcwd():  # where a signal.py of the user's would shadow Python's
        sys.path.append(sys.path.pop(0))
    import signal

    if signal.getsignal(signal.SIGINT) != signal.SIG_IGN:
        signal.signal(signal.SIGINT, _interrupt)
    # Under PYTHONUNBUFFERED, Python does not notice that a full disk took only a part of a write.
    sys.stdout = open(1, "w", 1, sys.stdout.encoding, sys.stdout.errors, closefd=False)  # noqa: SIM115

    from . import cli

    code = cli.main()
    with suppress(OSError):  # which was reported, and would be again as Python ends
        sys.stdout.close()
    return code


if __name__ == "__main__":
    sys.exit(main())
