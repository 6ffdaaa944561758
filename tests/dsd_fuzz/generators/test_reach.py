"""The generators reach all of the language, and their states are as varied as they should be."""

import json
import re
import sys
from collections import Counter
from pathlib import Path

import pytest

from dsd_core.certificates.mapping import AddressType, MethodCertificate
from dsd_core.rules.assignments import Rules
from dsd_core.rules.inference import TypeSystem
from dsd_core.runtime.state import Reference
from dsd_core.syntax.instructions import Code, Instruction
from dsd_core.toolchain import Toolchain
from dsd_engine import random_lattices as lattices
from dsd_engine.choices import SeededChoices
from dsd_engine.search import Search
from dsd_fuzz.calculus import DSD
from dsd_fuzz.generators import programs
from dsd_fuzz.generators.edits import Editor
from dsd_fuzz.generators.forgeries import Forger
from dsd_oracles.experiment import Build
from dsd_oracles.user_case import callees_of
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
    # The solver takes a hundred times as long over a program.
    indices = range(0, 1350, 90 if generator.long_run_share else 9)
    cases = [c for index in indices for c in generator.generate(SeededChoices(3, index), toolchain)]
    assert len(cases) > len(indices) * 2 // 3
    assert {DSD.why_invalid(case) for case in cases} == {None}
    if "well-typed" in generator.name:
        builds = [Build(toolchain, program, None) for program in {case.program for case in cases}]
        assert all(build.is_accepted(build.own_level) for build in builds)


def test_edits_go_on_after_one_that_leaves_values_at_the_exit():
    generated = programs.well_formed_program(choices := SeededChoices(1))
    code = Toolchain().compile(generated.program).methods[generated.entry].body
    growth = generated.growths[generated.entry]
    growth.declarations = Toolchain().compile(generated.program)
    editor = Editor(growth, Code([*code, Instruction("push", 1)]))
    edited = [editor.edit(typed=choices.chance(0.5)) for _ in range(300)]
    assert sum(each is not None for each in edited) > 200


def test_a_run_passes_every_old_ceiling():
    """Two thousand programs, from ten minutes into a run."""
    search = Search(DSD, Toolchain())
    assert not any(search.try_seeded(1, index) for index in range(100_000, 102_000))
    least = {
        "classes": 8, "methods": 8, "inheritance depth": 4, "fields": 12, "parameters": 12,
        "local variables": 8, "flows in a precondition": 65, "flows in a postcondition": 4,
        "atoms in an assumed join": 4, "statements": 100, "nested blocks": 16,
        "nested operators": 16, "fields in a path": 6, "instructions": 200,
        "length of a jump": 128, "stack height": 16,
    }  # fmt: skip
    reached = {name: max(map(int, search.statistics.group(f"size: {name}"))) for name in least}
    assert {name: size for name, size in reached.items() if size < least[name]} == {}


def test_methods_call_each_other_in_chains_and_in_circles():
    chains = circles = 0
    for index in range(2000, 3200):
        if generated := programs.well_typed_program(SeededChoices(6, index), Toolchain()):
            calls = {name: set(callees_of(m)) for name, m in generated.program.methods.items()}
            steps = {(a, b, c) for a in calls for b in calls[a] - {a} for c in calls[b] - {b}}
            chains += any(a != c for a, _, c in steps)
            circles += any(a == c for a, _, c in steps)
    assert chains >= 3
    assert circles >= 1


def test_every_chance_has_a_name_in_the_table():
    folder = Path(programs.__file__).parent
    assert [p.name for p in folder.glob("*.py") if re.search(r"chance\(\d", p.read_text())] == []


def test_state_pairs_have_every_awkward_shape():
    seen = Counter()
    for index in range(600):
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


class FirstFortyAtoms(Rules):
    def demand(self, step, premise, left, right):
        super().demand(step, premise, frozenset(sorted(left)[:40]), right)


def test_a_fault_at_the_far_end_of_a_wide_label_is_found():
    types = TypeSystem(FirstFortyAtoms)
    search = Search(DSD, Toolchain(types, types), ["sound-steps"])
    search.lottery = search.later_lottery = [g for g in DSD.generators if g.name == "wide steps"]
    found = next(filter(None, (search.try_seeded(1, index) for index in range(8000, 9000))))
    assert found.property == "sound-steps"
    assert DSD.why_invalid(found.case) is None


def test_a_forgery_shares_its_sets_of_flows_between_addresses():
    flows = frozenset([(("xdelta",), frozenset())])
    rows = {at: AddressType(frozenset(), None, flows) for at in range(50)}
    generated = programs.well_typed_program(SeededChoices(6, 1), Toolchain())
    honest = {name: MethodCertificate({}, (), rows) for name in generated.growths}
    forger = Forger(generated, honest)
    forger.keep_precondition()
    forged = forger.certificate[generated.entry].mapping.values()
    assert len({id(row.constraints) for row in forged}) == 1
