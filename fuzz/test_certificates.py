"""Certificates are complete, and cannot be forged."""

import json

from hypothesis import given
from hypothesis import strategies as st

from dsd_core.certificates.bundle import Bundle, bundle_from_json, bundle_to_text
from dsd_core.toolchain import Toolchain
from dsd_engine.choices import SeededChoices
from dsd_fuzz import properties
from dsd_fuzz.generators.bytecode import bytecode_program
from dsd_oracles.experiment import Build


def test_every_accepted_program_has_a_certificate_that_verifies(for_all_cases):
    for_all_cases(properties.CERTIFICATES_VERIFY, examples=15)


def test_a_changed_bundle_that_still_verifies_is_still_noninterferent(for_all_cases):
    for_all_cases(properties.VERIFIED_NONINTERFERENCE, examples=8)


def test_each_step_of_a_bundle_that_verifies_is_sound(for_all_cases):
    for_all_cases(properties.VERIFIED_STEPS, examples=8)


programs = st.integers(0, 2**32).map(
    lambda seed: bytecode_program(SeededChoices(seed), Toolchain(), typed=True)
)


@given(programs.filter(bool))
def test_a_bundle_reads_back(generated):
    bundle = Bundle(generated.program, Build(Toolchain(), generated.program, None).certificate)
    assert bundle_from_json(json.loads(bundle_to_text(bundle)), "bundle") == bundle
