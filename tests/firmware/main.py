"""Runs the checks of firmware/test, or those whose names hold one of the arguments."""

import shutil
import sys
import time
import traceback

import boards
import c_interface
import figures
import generated
import manual
import sizes
from tools import SCRATCH


def main() -> int:
    shutil.rmtree(SCRATCH, ignore_errors=True)
    SCRATCH.mkdir(parents=True)
    tests = [item for module in (generated, boards, figures, sizes, c_interface, manual) for item in vars(module).items()]
    tests = [(name, test) for name, test in tests if name.startswith("test_") and any(it in name for it in sys.argv[1:] or [""])]
    failed = 0
    for name, test in tests:
        print(name, flush=True)
        start = time.monotonic()
        try:
            test()
        except Exception:  # noqa: BLE001 - one failure must not hide the others
            traceback.print_exc()
            failed += 1
        print(f"  {time.monotonic() - start:.1f} s", flush=True)
    print(f"firmware: {len(tests) - failed} passed, {failed} failed")
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main())
