"""The `tfs` program. It imports the rest only once it can answer Ctrl-C without a traceback."""

import sys

_INTERRUPTED = 130


def main() -> int:
    try:
        from tfs.cli import main as run

        return run()
    except KeyboardInterrupt:
        return _INTERRUPTED


if __name__ == "__main__":
    sys.exit(main())
