"""The `manin` command."""

import signal
import sys

from . import _core


def main() -> None:
    # Ctrl-C ends the command at once, as it does the native one.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    # A worker finds the installed package, whatever the working directory holds.
    worker = "import sys; sys.path[:] = filter(None, sys.path); from manin.__main__ import main; main()"
    sys.exit(_core.main(["manin", *sys.argv[1:]], sys.executable, ["-c", worker]))


if __name__ == "__main__":
    main()
