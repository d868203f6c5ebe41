"""The `orbitgen` command."""

import signal
import sys

from ._native import run_command


def main() -> None:
    # The command has its own answer to Ctrl-C, unless its parent wants none.
    if signal.getsignal(signal.SIGINT) is not signal.SIG_IGN:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(run_command(sys.argv))


if __name__ == "__main__":
    main()
