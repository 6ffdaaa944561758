"""The generators reach all of the language, and their states are as varied as they should be."""

import json
import sys
from collections import Counter

import pytest

from dsd_core.runtime.state import Reference
from dsd_core.syntax.instructions import Code, Instruction
from dsd_core.toolchain import Toolchain
from dsd_engine import random_lattices as lattices
from dsd_engine.choices import SeededChoices
from dsd_engine.search import Search
from dsd_fuzz.calculus import DSD
from dsd_fuzz.generators import programs
from dsd_fuzz.generators.declarations import World
from dsd_fuzz.generators.edits import Editor
from dsd_fuzz.generators.growth import Growth
from dsd_fuzz.generators.plans import Plan
from dsd_oracles.experiment import Build
from tests.support import run_process


def test_every_form_instruction_and_premise_is_exercised():
    """Rejections are counted on untyped programs, since typed ones have none."""
    wanted = {(group, name) for group, names in DSD.all_features().items() for name in names}
    search = Search(DSD, Toolchain())
    for index in range(1500):
        assert search.try_program(SeededChoices(1, index), sample=True) is None
    assert search.statistics.conclusive_pairs >= 0.7 * search.statistics.pairs
    missing = wanted - set(search.statistics.counts)
    for index in range(30_000):
        if not missing:
            break
        program = programs.well_formed_program(SeededChoices(2, index)).program
        for method in filter(lambda method: method.body, program.methods.values()):
            for failure in Toolchain().for_source(program, method).check().failures:
                missing.discard(("premises that rejected", (failure.obstacle or failure).premise))
    assert not missing


@pytest.mark.parametrize("generator", DSD.generators, ids=lambda generator: generator.name)
def test_every_case_meets_the_hypotheses(generator):
    toolchain = Toolchain()
    cases = [c for i in range(150) for c in generator.generate(SeededChoices(3, i), toolchain)]
    assert len(cases) > 150
    assert {DSD.why_invalid(case) for case in cases} == {None}
    if "well-typed" in generator.name:
        builds = [Build(toolchain, program, None) for program in {case.program for case in cases}]
        assert all(build.accepted[build.own_level] for build in builds)


def test_edits_go_on_after_one_that_leaves_values_at_the_exit():
    world = World(
        choices := SeededChoices(1),
        Plan("new", "alone", False, 0, False, False, 0, False, False, 0),
    )
    declared = world.declare("test", is_callee=False)
    growth = Growth(world, world.program([declared]), declared, programs.anything_goes)
    code = Toolchain().compiler().method(growth.grow_entry()).body
    editor = Editor(growth, Code([*code[:-1], Instruction("nop")]))
    edited = [editor.edit(of_control=choices.chance(0.5)) for _ in range(300)]
    assert sum(each is not None for each in edited) > 200


def test_state_pairs_have_every_awkward_shape():
    seen = Counter()
    for index in range(200):
        for case in programs.well_typed_cases(SeededChoices(4, index), Toolchain()):
            left, right = case.left, case.right
            inputs = [slot.name for slot in case.program.methods[case.method].signature.parameters]
            references = [v for v in left.store.values() if isinstance(v, Reference)]
            links = [
                (at, fields["next"]) for at, fields in enumerate(left.heap) if "next" in fields
            ]
            shapes = {
                "any": True,
                "aliasing": len(set(references)) < len(references),
                "cycle": any(link and link.address == at for at, link in links),
                "null": any(left.store[name] is None for name in inputs),
                "left only": len(case.bijection) < len(left.heap),
                "right only": len(left.heap) < len(right.heap),
                "moved": any(a != b for a, b in case.bijection.items()),
                "precondition": case.program.methods[case.method].signature.precondition,
                "secrets differ": numbers(left.store) != numbers(right.store)
                or any(
                    numbers(left.heap[a]) != numbers(right.heap[b])
                    for a, b in case.bijection.items()
                ),
            }
            seen.update({name: bool(present) for name, present in shapes.items()})
    assert min(seen.values()) >= 10, seen
    assert seen["secrets differ"] > seen["any"] / 2


def numbers(slots):
    return {name: value for name, value in slots.items() if type(value) is int}


def test_every_family_of_lattices_turns_up():
    drawn = [lattices.any_lattice(SeededChoices(5, index)) for index in range(1000)]
    assert {lattices.family_of(each) for each in drawn} == {
        "one point", "chain of 2", "chain of 3", "longer chain",
        "diamond", "powerset", "M3", "N5", "other",
    }  # fmt: skip
    sizes = {len(lattices.random_lattice(SeededChoices(5, index))) for index in range(300)}
    assert 28 <= max(sizes) <= 32


def test_programs_do_not_depend_on_string_hashes():
    command = ("-m", "dsd_harness", "fuzz", "--seed", "7", "--programs", "400", "--json")
    one, other = (
        json.loads(run_process(sys.executable, *command, PYTHONHASHSEED=salt).stdout)
        for salt in "12"
    )
    assert one["counts"] == other["counts"]
