"""The `nestfloor` command."""

import signal
import sys

from . import _native


def main() -> int:
    """Runs the command line, and gives its exit status."""
    # Python's handler would wait for the command to end. A signal that was ignored stays so.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.main(["nestfloor", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
