"""The `polychoice` command."""

import signal
import sys

from ._native import run_program


def main() -> None:
    # Python's own handler would hold Ctrl-C back until the program has ended.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(run_program(["polychoice", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
