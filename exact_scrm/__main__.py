import sys

from exact_scrm.cli import main

if __name__ == "__main__":
    sys.exit(main())
