"""Each command as a thin call into the library. A command yields its result so far, the final one last."""

from __future__ import annotations

import json
import os
from argparse import Namespace
from collections.abc import Callable, Iterator
from typing import Any

from exact_scrm.cli import printing
from exact_scrm.cli.running import Output
from exact_scrm.errors import InputError
from exact_scrm.runtime.files import write_atomically


def _output(
    arguments: Namespace,
    result: Any,
    show: Callable[[Any], str],
    status: int = 0,
    more: dict[str, Any] | None = None,
) -> Output:
    text = json.dumps(result.to_json() | (more or {})) if arguments.json else show(result)
    certificate = result.certificate() if getattr(arguments, "certificate", None) else None
    return Output(text, status, certificate and certificate.to_text(), getattr(result, "limit", None))


def _binary(arguments: Namespace) -> Any:
    return "all" if arguments.binary == ["all"] else arguments.binary


def _problem(arguments: Namespace) -> Any:
    from exact_scrm.formats.files import read_problem

    return read_problem(arguments.file, binary=_binary(arguments), decimals=arguments.decimals)


def _directions(arguments: Namespace) -> Any:
    from exact_scrm.formats.files import read_rows
    from exact_scrm.operators.directions import NAMED_DIRECTIONS

    given = arguments.directions
    return (
        given if given is None or given in NAMED_DIRECTIONS or not os.path.exists(given) else read_rows(given)
    )


def _method(arguments: Namespace) -> Any:
    from exact_scrm.operators.method import Method
    from exact_scrm.problems import formulate

    formulation = formulate(_problem(arguments), arguments.formulation, radius=arguments.radius)
    return Method.read(
        formulation, arguments.operator, _directions(arguments), arguments.order, arguments.keep_redundant
    )


def _polyhedron_writer(arguments: Namespace) -> Callable[[Any], None]:
    from exact_scrm.formats.files import polyhedron_kind, write_polyhedron

    if arguments.output is None:
        return lambda polyhedron: None
    polyhedron_kind(arguments.output)
    return lambda polyhedron: write_polyhedron(polyhedron, arguments.output)


def _hull(arguments: Namespace) -> Iterator[Output]:
    from exact_scrm.solving.hulls import hull

    write = _polyhedron_writer(arguments)
    result = hull(_problem(arguments), arguments.formulation, radius=arguments.radius)
    write(result.polyhedron)
    yield _output(arguments, result, lambda found: printing.polyhedron(found.polyhedron))


def _convert(arguments: Namespace) -> Iterator[Output]:
    from exact_scrm.formats.files import read_polyhedron
    from exact_scrm.solving.hulls import convert

    write = _polyhedron_writer(arguments)
    result = convert(read_polyhedron(arguments.file, decimals=arguments.decimals))
    write(result.polyhedron)
    yield _output(arguments, result, lambda found: printing.polyhedron(found.polyhedron))


def _solve(arguments: Namespace) -> Iterator[Output]:
    from exact_scrm.solving.solutions import solve

    yield _output(arguments, solve(_problem(arguments), all=arguments.all), printing.answer)


def _relax(arguments: Namespace) -> Iterator[Output]:
    from exact_scrm.operators.loop import runs

    method, write, draw = _method(arguments), _polyhedron_writer(arguments), None
    if arguments.trace and method.operator != "facet-lift":
        raise InputError(f"trace: the operator {method.operator} has none; only facet-lift")
    if arguments.plot:
        from exact_scrm.plots import run_drawer

        draw = run_drawer(method.formulation, arguments.plot, arguments.coordinates, arguments.maximize)
    elif arguments.coordinates or arguments.maximize:
        raise InputError("--coordinates and --maximize say what to draw, so they need --plot")
    for run in runs(method, arguments.steps):
        more: dict[str, Any] = {}
        if arguments.trace:
            more["lp_counts"] = [step.lp_count for step in run.steps[1:] + run.idle]
            more["trace"] = [[lift.to_json() for lift in step.trace] for step in run.steps[1:] + run.idle]
        yield _output(
            arguments, run, lambda found: printing.run(found, method.operator, arguments.trace), more=more
        )
    write(run.steps[-1].polyhedron)
    if draw:
        draw(run)


def _bound(arguments: Namespace) -> Iterator[Output]:
    from exact_scrm.operators.unevaluated import Relaxation, read_tolerance

    method = _method(arguments)
    costs = method.formulation.default_costs() if arguments.maximize is None else arguments.maximize
    if costs is None:
        raise InputError("--maximize is needed: the problem has no objective and no α")
    relaxed = Relaxation(method, 1 if arguments.steps is None else arguments.steps)
    found = relaxed.support(costs, tolerance=(tolerance := read_tolerance(arguments.tolerance)))
    if found.lower != found.upper and found.lower + tolerance < found.upper:
        print("note: both bounds are proved, but they stay further apart than the tolerance")
    yield _output(arguments, found, printing.bound)


def _check(arguments: Namespace) -> Iterator[Output]:
    from exact_scrm.checker import Unreadable, check_file

    try:
        verdict = check_file(arguments.file)
    except Unreadable as error:
        raise InputError(str(error)) from None
    yield _output(arguments, verdict, str, status=0 if verdict else 1)


def _crosscheck(arguments: Namespace) -> Iterator[Output]:
    from exact_scrm.crosscheck.judge import as_claim, crosscheck
    from exact_scrm.formats.files import read_answer, read_subject

    subject = read_subject(arguments.file, binary=_binary(arguments), decimals=arguments.decimals)
    claim = as_claim(read_answer(arguments.answer, decimals=arguments.decimals))
    setting = {
        key: getattr(arguments, key) for key in ("formulation", "radius", "operator", "steps", "order")
    }
    setting |= {"directions": _directions(arguments), "keep_redundant": arguments.keep_redundant or None}
    claim |= {key: value for key, value in setting.items() if value is not None}
    report = crosscheck(subject, claim, tolerance=arguments.tolerance)
    _note_if_uncertified(arguments, report)
    yield _output(arguments, report, printing.report, {"wrong": 1, "undecided": 3}.get(report.verdict, 0))


def _note_if_uncertified(arguments: Namespace, result: Any) -> None:
    if arguments.certificate and result.certificate() is None:
        print(f"note: no certificate applies to this result, so {arguments.certificate} is not written")


def _claims(arguments: Namespace) -> Iterator[Output]:
    from exact_scrm.claims.loading import load_claim
    from exact_scrm.claims.trial import trials

    done = []
    for trial in trials(
        list(map(load_claim, arguments.ids)) or None, examples=arguments.examples, seed=arguments.seed
    ):
        done.append(trial)
        text = (
            json.dumps({"claims": [item.to_json() for item in done]})
            if arguments.json
            else printing.trials(done)
        )
        yield Output(text, int(not all(item.is_as_recorded for item in done)))


def _search(arguments: Namespace) -> Iterator[Output]:
    from exact_scrm.claims.hunting import searches
    from exact_scrm.claims.loading import load_claim

    claim = load_claim(arguments.claim)
    options = {key: getattr(arguments, key) for key in ("size", "examples", "seed", "state", "scheduler")}
    for result in searches(claim, seconds_each=arguments.instance_time_limit, **options):
        if result.counterexample and arguments.output:
            write_atomically(
                arguments.output, json.dumps(result.counterexample.to_json()["counterexample"]) + "\n"
            )
        status = 3 if result.status == "undecided" and result.counts["timed_out"] else 0
        yield _output(
            arguments,
            result,
            printing.search,
            1 if result.counterexample and claim.expected == "holds" else status,
        )
    _note_if_uncertified(arguments, result)


_COMMANDS = {
    "hull": _hull,
    "solve": _solve,
    "relax": _relax,
    "bound": _bound,
    "convert": _convert,
    "check": _check,
    "crosscheck": _crosscheck,
    "claims": _claims,
    "search": _search,
}


def outputs(arguments: Namespace) -> Iterator[Output]:
    return _COMMANDS[arguments.command](arguments)
