"""The `portflow` command."""

import signal
import sys

from portflow import _core


def main() -> int:
    """Run the command on this process's arguments, and give its exit status."""
    # Python's own handler would hold Ctrl-C back until the command had ended.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _core.main(["portflow", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
