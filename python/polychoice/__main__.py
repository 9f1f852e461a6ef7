"""The `polychoice` command."""

import signal
import sys

from ._native import run_program


def main() -> None:
    """Runs the program, and exits with its status."""
    # Pyomo takes a name that it does not know for a program that reads AMPL's files.
    if "-AMPL" in sys.argv or sys.argv[1:] == ["-v"]:
        sys.exit("error: for Pyomo, write `import polychoice.pyomo` before `SolverFactory`; the version is under `--version`")
    # Python's own handler would hold Ctrl-C back until the program has ended.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(run_program(["polychoice", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
