"""The argument parser. It imports nothing heavy, so that --help answers at once."""

from __future__ import annotations

import argparse
import re
from collections.abc import Sequence
from typing import Any

from exact_scrm import __version__
from exact_scrm.runtime.budget import DEFAULT_MAX_VERTICES

Parser = argparse.ArgumentParser
_EXITS = """exit status:
  0  an answer; certificate accepted; answer confirmed
  1  certificate rejected; answer wrong; a claim came out other than recorded
  2  bad usage or input
  3  a time or size limit ended the work; what was proved so far is printed and kept"""


def _seconds(text: str) -> float:
    try:
        if 0 < (value := float(text)) < float("inf"):
            return value
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a positive number of seconds")


def _count(text: str) -> int:
    if not re.fullmatch(r"[0-9]{1,18}", text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 0 up")
    return int(text)


def _positive(text: str) -> int:
    if not _count(text):
        raise argparse.ArgumentTypeError("it must be at least 1")
    return int(text)


def _items(text: str) -> list[str]:
    return [item.strip() for item in text.split(",")] if "," in text else text.split()


def _command(commands: Any, name: str, summary: str) -> Parser:
    parser: Parser = commands.add_parser(
        name, help=summary, description=summary[0].upper() + summary[1:] + "."
    )
    group = parser.add_argument_group("output and limits")
    group.add_argument("--json", action="store_true", help="print one JSON object")
    group.add_argument(
        "--time-limit", type=_seconds, metavar="SECONDS", help="stop after this long, with exit 3"
    )
    size = f"stop when a set has more vertices or facets (default {DEFAULT_MAX_VERTICES})"
    group.add_argument("--max-vertices", type=_positive, metavar="N", help=size)
    group.add_argument("--workers", type=_positive, metavar="N", help="processes to use (default: all cores)")
    return parser


def _file(
    parser: Parser, what: str = "a problem: JSON, .dat, a table [M | q], .npz, .mat, .nfg, .ine, .ext"
) -> Parser:
    parser.add_argument("file", metavar="FILE", help=what)
    meaning = "whether 0.1 in a file is 1/10 (written, the default) or the double nearest to it"
    parser.add_argument("--decimals", choices=("written", "doubles"), default="written", help=meaning)
    parser.add_argument("--certificate", metavar="OUT", help="write a certificate of the result")
    return parser


def _problem(parser: Parser, *, formulated: bool = True) -> Parser:
    binary = "for a polyhedron file: its 0-1 coordinates, counted from 0, or all"
    _file(parser).add_argument(
        "--binary", type=_items, nargs="?", const=["all"], metavar="I,J,…", help=binary
    )
    if formulated:
        names = (
            "LCP or game: lcp-alpha (default), mip-alpha, big-m, implicit, ball, and for hull original; "
            "cone problem: cp-alpha (default), cp-jordan; general set: general (default), mixed-01"
        )
        parser.add_argument("--formulation", metavar="NAME", help=names)
        parser.add_argument(
            "--radius", metavar="R", help="r of big-m, ball or mixed-01 (default: a proved one)"
        )
    return parser


def _operator(parser: Parser, steps: str, *, required: bool = True) -> None:
    parser.add_argument("--operator", required=required, choices=("balas", "n0", "facet-lift", "n", "n-plus"))
    parser.add_argument("--steps", type=_count, metavar="K", help=steps)
    directions = "D0 of n and n-plus: binary, axes, facets, none, or a file of vectors"
    parser.add_argument("--directions", metavar="D", help=directions)
    parser.add_argument("--order", type=_items, metavar="J,K,…", help="balas: the pairs to take, in turn")
    parser.add_argument(
        "--keep-redundant", action="store_true", help="facet-lift: lift every inequality collected"
    )


def _output(parser: Parser) -> None:
    parser.add_argument(
        "--output", "-o", metavar="OUT", help="also write the polyhedron as .ine, .ext or .json"
    )


def _computing_commands(commands: Any) -> None:
    _output(_problem(_command(commands, "hull", "the convex hull of the feasible set F")))

    solve = _problem(
        _command(commands, "solve", "a solution, or the proof that there is none"), formulated=False
    )
    solve.add_argument(
        "--all", action="store_true", help="every vertex solution, and the maximal convex sets"
    )

    relax = _problem(
        _command(commands, "relax", "iterate an operator until the hull, a stall or the step limit")
    )
    _operator(relax, "the step limit (default: well above the number of pairs)")
    relax.add_argument("--trace", action="store_true", help="facet-lift: show each lifted inequality")
    relax.add_argument("--plot", metavar="IMAGE", help="draw the steps and the bound, as .png, .svg or .pdf")
    relax.add_argument("--coordinates", type=_items, metavar="U,V", help="the two to draw, by name or index")
    relax.add_argument("--maximize", type=_items, metavar="C1,C2,…", help="the function whose bound is drawn")
    _output(relax)

    bound = _problem(_command(commands, "bound", "proved bounds on a linear function after K steps"))
    _operator(bound, "the number of steps (default 1)")
    bound.add_argument("--maximize", type=_items, metavar="C1,C2,…", help="default: α, or the objective")
    bound.add_argument(
        "--tolerance", default="1e-6", help="how close the bounds of n-plus should be (default 1e-6)"
    )

    convert = _command(commands, "convert", "both minimal descriptions of a polyhedron")
    _output(_file(convert, "an .ine or .ext file, lrs output, or JSON"))


def _judging_commands(commands: Any) -> None:
    _command(commands, "check", "verify a certificate").add_argument("file", metavar="CERT")

    crosscheck = _problem(_command(commands, "crosscheck", "judge another program's answer"))
    crosscheck.add_argument("answer", metavar="ANSWER", help="JSON, .ine, .ext, or a table that holds x")
    crosscheck.add_argument(
        "--tolerance", default="1e-6", help="absolute, in the maximum norm (default 1e-6)"
    )
    _operator(crosscheck, "with --operator: the answer is about this step (default 1)", required=False)

    claims = _command(commands, "claims", "put the paper's claims on trial")
    claims.add_argument("ids", nargs="*", metavar="ID", help="only these claims")
    claims.add_argument("--examples", type=_positive, metavar="N", help="examples for each claim")
    claims.add_argument("--seed", type=_count, default=0)

    search = _command(commands, "search", "hunt for a counterexample to a claim, and shrink it")
    search.add_argument(
        "claim", metavar="CLAIM", help="the id of a built-in claim, or FILE.py:NAME for your own"
    )
    search.add_argument("--size", type=_positive, metavar="L", help="the size of the instances")
    search.add_argument(
        "--examples", type=_positive, default=2000, metavar="N", help="at most (default 2000)"
    )
    search.add_argument(
        "--seed", type=_count, help="default: that of --state, else a fresh one, which is printed"
    )
    each = "for each instance; a time-out is counted, never passed (default 10)"
    search.add_argument("--instance-time-limit", type=_seconds, default=10.0, metavar="SECONDS", help=each)
    search.add_argument("--state", metavar="FILE", help="keep progress here, and resume from it")
    search.add_argument("--output", "-o", metavar="OUT", help="write the counterexample as a problem file")
    search.add_argument("--certificate", metavar="OUT", help="write its certificate, where one applies")
    search.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")


def build_parser() -> Parser:
    parser = Parser(
        prog="exact-scrm",
        description="Certified convex hulls and solutions of complementarity problems, in exact arithmetic.",
        epilog=_EXITS,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    _computing_commands(commands)
    _judging_commands(commands)
    return parser


def parse(argv: Sequence[str]) -> argparse.Namespace:
    words: list[str] = []
    for word in argv:  # argparse would take the value in `--maximize -1,2` for an option.
        if words and re.fullmatch(r"--[a-z-]+", words[-1]) and re.match(r"-[0-9.]", word):
            words[-1] += "=" + word
        else:
            words.append(word)
    return build_parser().parse_args(words)
