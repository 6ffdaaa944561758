"""Lays a case out: the program on all its levels, both runs side by side, and the secret's path."""

import json
import re
from collections.abc import Iterator
from dataclasses import replace

from dsd_base.diagnostics import Place
from dsd_core.certificates.spelled_out import certificate_to_json
from dsd_core.extended.verifier import covers
from dsd_core.ir.printer import show_ir
from dsd_core.rules.premises import show_premise
from dsd_core.runtime.outcome import Outcome
from dsd_core.runtime.state import Reference, Slots, State, Value, show_value
from dsd_core.syntax import tree
from dsd_core.syntax.printer import show_expression, show_program
from dsd_core.toolchain import Toolchain
from dsd_engine.exhibit import Comparison, Exhibit, Listing, Row
from dsd_engine.smaller_lattices import policy_of
from dsd_fuzz import codec, properties
from dsd_fuzz.paths.showing import Path, path_of
from dsd_fuzz.shrinking.size import body_size
from dsd_fuzz.shrinking.states import reachable_objects
from dsd_oracles import invariants, stand_ins
from dsd_oracles.calls import CallGraph
from dsd_oracles.case import Case
from dsd_oracles.definitions import first_difference, hidden_types, types_on_return
from dsd_oracles.experiment import Build, Level, experiment
from dsd_oracles.front_door import Offer
from dsd_oracles.leaks import Bijection
from dsd_oracles.steps.doubts import RESULT
from dsd_oracles.steps.judges import review_certificate, review_typing
from dsd_oracles.user_case import UserCase, types_at_the_end

_LEVELS: dict[str, Level] = {
    properties.BYTECODE_NONINTERFERENCE.name: "bytecode",
    properties.IR_NONINTERFERENCE.name: "ir",
}
_MOST_STATEMENTS = 5000
_MOST_ROWS = 400


def of_offer(offer: Offer) -> Exhibit:
    written = codec.encode_offer(offer)
    listings = [Listing(written["language"], written["program"])]
    if offer.text is not None:
        listings.append(Listing("what it means", written["meaning"]))
    return Exhibit(tuple(listings))


def exhibit(toolchain: Toolchain, case: Case, property_name: str) -> Exhibit:
    if not isinstance(case, UserCase):
        # Read the case back from its text, so that places point into the listing.
        case = replace(codec.decode(codec.encode(case)), externals=case.externals)
    if property_name in (properties.SOUND_STEPS.name, properties.VERIFIED_STEPS.name):
        shown = _of_step(experiment(toolchain, case).build, case, property_name)
    elif property_name == properties.EXTENDS_SOUND.name:
        shown = _of_rejection(experiment(toolchain, case).build)
    elif property_name == properties.SUMMARIES_COVER.name:
        shown = _of_summaries(experiment(toolchain, case).build, case)
    else:
        shown = _of_runs(toolchain, case, property_name)
    if case.certificate is None:
        return shown
    text = json.dumps(certificate_to_json(case.certificate), indent=1)
    return replace(shown, listings=(*shown.listings, Listing("certificate", text)))


def _of_rejection(build: Build) -> Exhibit:
    typings = (*build.source_typings.values(), *build.ir_typings.values())
    causes = sorted({(f.cause[1].line, f.cause[0]) for each in typings for f in each.failures})
    notes = [f"Under these rules, line {line} breaks {show_premise(p)}." for line, p in causes]
    return Exhibit(tuple(_listings(build, tuple(line for line, _ in causes))), notes=tuple(notes))


def _of_summaries(build: Build, case: Case) -> Exhibit:
    """No run is needed, so each method's summary stands beside what it may write."""
    program, tools, notes, lines = build.program, build.toolchain, [], []
    system = tools.source_types if build.is_source else tools.ir_types
    for name in build.types:
        claimed = (case.certificate or {}).get(name)
        summary = system.summary(program, name) if claimed is None else claimed.writes
        written = CallGraph(program).writable_by([program.methods[name]])
        true, said = (", ".join(sorted(each)) or "nothing" for each in (written, summary))
        notes.append(f"'{name}' may write {true}, and its summary has {said}.")
        if not all(covers(summary, each) for each in written):
            lines.append(program.methods[name].place.line)
    return Exhibit(tuple(_listings(build, tuple(lines))), notes=tuple(notes))


def _of_step(build: Build, case: Case, property_name: str) -> Exhibit:
    is_typing = property_name == properties.SOUND_STEPS.name
    review = review_typing(build) if is_typing else review_certificate(build, case.certificate)
    listings = tuple(_listings(build, (review.place.line,) if review.place else ()))
    if review.claim is None or review.pair is None:
        return Exhibit(listings)
    lattice, observer, left, right = review.pair
    same = {address: address for address in range(len(left.heap))}
    step = replace(case, observer=observer, bijection=same)
    types = dict(review.claim.types)
    if isinstance(review.claim.action, tree.Call):
        types[RESULT] = "TOP"
    note = "The claims allow these states at the marked line, whether or not a run gets there so."
    shown = {f"@{address}" for state in (left, right) for address in reachable_objects(state)}
    rows = _compare("", step, types, left, right).rows
    in_reach = [row for row in rows if row.place[0] != "@" or row.place.split(".")[0] in shown]
    words = set(re.findall(r"\w+", review.verdict.reason))
    in_reach = [
        replace(r, matters=r.place.rpartition(".")[2] in {*words, "fdelta"}) for r in in_reach
    ]
    comparison, notes = Comparison("before the step", tuple(in_reach)), [note]
    if isinstance(call := review.claim.action, tree.Call) and "." in call.method:
        notes.append(f"The call on line {review.claim.place.line} may run '{call.method}'.")
    return Exhibit(listings, policy_of(lattice, observer), (comparison,), tuple(notes))


def _of_runs(toolchain: Toolchain, case: Case, property_name: str) -> Exhibit:
    trial = experiment(toolchain, case)
    if case.is_stateless:
        return Exhibit(tuple(_listings(trial.build, ())))
    types = trial.build.types[case.method]
    build, lattice = trial.build, case.lattice
    level = _LEVELS.get(property_name, "source" if build.is_source else "bytecode")
    policy = policy_of(lattice, case.observer)
    left, right = trial.runs(level)
    comparisons = [_compare(f"start of {case.method}", case, types, case.left, case.right)]
    notes, places, runs = [], [], None
    if left.state is not None and right.state is not None:
        passed, now = case.left.store["xdelta"], left.state.store["xdelta"]
        returned = types_on_return(types, passed, case.observer)
        comparisons.append(_compare(f"end ({level})", case, returned, left.state, right.state))
        if returned != types and now != passed:
            notes.append(f"xdelta has risen, but a caller reads the XDELTA result as {passed}.")
    else:
        notes.append(f"In the {level}, the left run is {left} and the right run is {right}.")
    is_of_levels = property_name in [each.name for each in properties.OF_LEVELS]
    path = None if is_of_levels or _is_too_large_to_follow(case) else path_of(build, case)
    if path is None and not is_of_levels:
        notes.append("The runs are too long to follow step by step.")
    elif path is not None and _ends_alike(build, case, level):
        comparisons = [_with_use(each, path, types) for each in comparisons]
        runs, pairs = path.runs, zip(path.runs.left.steps, path.runs.right.steps, strict=True)
        places = [Place(s.line, 1) for pair in pairs for s in pair if s and s.carries]
    if property_name in {
        each.name for each in (*properties.OF_STEPS, properties.CONFLUENCE_STACKS)
    }:
        places = [each.place for each in (invariants.breaches(toolchain, case) or {}).values()]
    if property_name == properties.TYPE_PRESERVATION.name:
        places = [each.place for typing in build.ir_typings.values() for each in typing.failures]
    if is_of_levels:
        notes += _results_by_level(build, case)
    if _uses_stand_ins(case):
        notes.append(stand_ins.DESCRIPTION)
    if isinstance(case, UserCase) and case.released:
        notes.append(f"The two states agree on {', '.join(map(show_expression, case.released))}.")
    if isinstance(case, UserCase) and not places:
        places = [case.program.methods[case.method].place]
    listings = _listings(build, tuple(sorted({place.line for place in places if place.line})))
    # A user's leak is no fault of the compiler's, so what it makes of the program is left out.
    shown = (next(listings),) if isinstance(case, UserCase) else tuple(listings)
    return Exhibit(shown, policy, tuple(comparisons), tuple(notes), runs)


def _ends_alike(build: Build, case: Case, level: Level) -> bool:
    """The path follows the bytecode, and says nothing of a level that runs otherwise."""
    trial = experiment(build.toolchain, case)
    return level == "bytecode" or all(
        one.ends_like(other)
        for one, other in zip(trial.runs(level), trial.runs("bytecode"), strict=True)
    )


def _with_use(comparison: Comparison, path: Path, types: dict[str, str]) -> Comparison:
    """What is used matters, and so does the domain that decides who sees it."""

    def is_used(place: str) -> bool:
        home, dot, name = place.rpartition(".") if "." in place else (place, "", "")
        return any(at + dot + name in used for at in home.split("~") for used in path.used)

    used = {row.place for row in comparison.rows if row.leak or is_used(row.place)}
    used |= {f"{place.rpartition('.')[0]}.fdelta" for place in used if "." in place}
    used |= {"xdelta"} if "XDELTA" in types.values() else set()
    used -= {row.place for row in comparison.rows if row.left == row.right == "null"}
    rows = [replace(row, matters=row.place in used) for row in comparison.rows]
    return replace(comparison, rows=tuple(rows))


def _is_too_large_to_follow(case: Case) -> bool:
    """Each watched run loads the program anew, which would overrun the budget of `dsd leak`."""
    return body_size(case.program) > _MOST_STATEMENTS


def _uses_stand_ins(case: Case) -> bool:
    available = stand_ins.stand_ins(case.program).keys()
    if isinstance(case, UserCase):
        return bool(available - set(case.supplied))
    return case.externals is None and bool(available)


def _listings(build: Build, marked: tuple[int, ...]) -> Iterator[Listing]:
    yield Listing("source" if build.is_source else "bytecode", build.program.source.text, marked)
    if build.is_source:
        yield Listing("bytecode", show_program(build.bytecode))
    if build.ir is not None:
        types = {name: build.ir_checkers[name].temporary_types for name in build.ir_typings}
        yield Listing("IR", show_ir(build.ir, types))


def _compare(
    title: str, case: Case, types: dict[str, str], left: State, right: State
) -> Comparison:
    fields = case.program.field_types
    related = Bijection(case.bijection)
    set_aside = case.set_aside if isinstance(case, UserCase) else ()
    compared_fields = types_at_the_end(case)[1] if set_aside else fields
    compared = {name: "TOP" if name in set_aside else each for name, each in types.items()}
    found = first_difference(
        {RESULT: "TOP", **compared},
        compared_fields,
        case.observer,
        (left, right),
        case.bijection,
        related=related,
    )

    def rows(prefix: str, ours: Slots, theirs: Slots, objects: tuple[int, int] | None) -> list[Row]:
        own, table = ("xdelta", types) if objects is None else ("fdelta", fields)
        hidden = hidden_types(ours[own], case.observer)
        return [
            Row(
                prefix + name,
                show_value(ours[name]),
                show_value(theirs[name]) if name in theirs else "",
                secret=table[name] in hidden,
                leak=(found is not None and found[:2] == (objects, name))
                or (table[name] not in hidden and _plainly_differ(ours[name], theirs.get(name))),
            )
            for name in (table if objects is None else ours)
        ]

    table = rows("", left.store, right.store, None)
    for a, b in sorted(related.items()):
        name = f"@{a}" if a == b else f"@{a}~@{b}"
        classes = left.classes[a], right.classes[b]
        table.append(Row(name, *classes, leak=classes[0] != classes[1]))
        table += rows(f"{name}.", left.heap[a], right.heap[b], (a, b))
    for address in range(max(len(left.heap), len(right.heap))):
        ours = _unrelated(left, address, address in related)
        theirs = _unrelated(right, address, address in related.values())
        for name in ours | theirs:
            table.append(Row(name, ours.get(name, ""), theirs.get(name, ""), secret=True))
    if len(table) > _MOST_ROWS:
        leaks = [row for row in table[_MOST_ROWS:] if row.leak][:_MOST_ROWS]
        omitted = len(table) - _MOST_ROWS - len(leaks)
        table = [*table[:_MOST_ROWS], *leaks, Row(f"({omitted:,} more rows)", "", "")]
    return Comparison(title, tuple(table))


def _plainly_differ(left: Value, right: Value) -> bool:
    return left != right and not (type(left) is Reference and type(right) is Reference)


def _unrelated(state: State, address: int, is_related: bool) -> dict[str, str]:
    if is_related or address >= len(state.heap):
        return {}
    fields = {f"@{address}.{name}": show_value(v) for name, v in state.heap[address].items()}
    return {f"@{address}": state.classes[address], **fields}


def _results_by_level(build: Build, case: Case) -> list[str]:
    def ending(outcome: Outcome) -> str:
        if outcome.state is None:
            return str(outcome)
        return f"store {outcome.state.store}, heap {outcome.state.heap}".replace("'", "")

    levels: list[Level] = ["source", "bytecode"] if build.is_source else ["bytecode"]
    if build.ir is not None:
        levels.append("ir")
    return [
        f"{side} run, {level}: {ending(outcome)}".replace("None", "null")
        for side, start in (("Left", case.left), ("Right", case.right))
        for level in levels
        for outcome in [build.interpreter(level).run(case.method, start, case.lattice, case.fuel)]
    ]
