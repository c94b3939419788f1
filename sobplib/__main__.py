"""``python -m sobplib`` is the ``sobp`` command."""

import os
import sys

if __name__ == "__main__":
    if not sys.flags.safe_path and sys.path[0] == os.getcwd():  # where a signal.py of the user's would shadow Python's
        sys.path.append(sys.path.pop(0))

    from .cli import main

    sys.exit(main())
