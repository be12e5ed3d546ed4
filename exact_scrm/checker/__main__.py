"""python -S -m exact_scrm.checker CERT"""

import argparse
import json
import sys

from exact_scrm.checker import Unreadable, check_file


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="python -m exact_scrm.checker",
        description="Verify a certificate. Exit status: 0 accepted, 1 rejected, 2 unreadable.",
    )
    parser.add_argument("certificate", metavar="CERT")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    arguments = parser.parse_args()
    try:
        verdict = check_file(arguments.certificate)
    except Unreadable as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    print(json.dumps(verdict.to_json()) if arguments.json else ascii(str(verdict))[1:-1])
    return 0 if verdict else 1


if __name__ == "__main__":
    sys.exit(main())
