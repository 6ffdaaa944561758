"""Stored campaigns and mutant runs, made without running any."""

from collections import Counter
from contextlib import closing
from dataclasses import replace

from dsd_engine.blame import Blame
from dsd_engine.campaign.record import Configuration, Group, Progress, Record
from dsd_engine.campaign.store import Store
from dsd_engine.exhibit import Comparison, Exhibit, Listing, Policy, Row
from dsd_engine.finding import Finding, load_finding
from dsd_engine.runs import Change, Run, Runs, Step
from dsd_engine.statistics import Statistics
from dsd_engine.trials import CONTROL, MutantResult, Trial
from dsd_reports.mutant_record import MutantRecord, prepare_for_mutants, save_mutants
from tests.support import ROOT

STARTED = "2025-03-01T02:00:00+00:00"
HOSTILE = (
    "=1+1 </svg></pre></title><script>alert(1)</script><img src=x>\"' ]]> --> $\\bad{$ {{7*7}}"
    " | [a](b) 漢\x00\x1b[31m\ufffe\n```\n# heading\n" + "w" * 200
)


def errata():
    return [load_finding(path) for path in sorted((ROOT / "reports" / "findings").glob("E*.json"))]


def campaign(findings=(), **changes):
    counts = {
        ("generator", "typed"): 1000,
        ("holds", "noninterference-source"): 3600,
        ("wasted", "out of fuel"): 400,
        ("premises", "assign.pc"): 40,
        ("size", "10"): 20,
        ("size", "2"): 30,
        ("lattice", "diamond"): 50,
    }
    record = Record(
        Configuration("dsd", "sound", None, (), "fast", 7, 60.0, None),
        STARTED,
        {"python": "3.11.0"},
        {"premises": ["assign.pc", "call.pc"]},
        {"noninterference-source": "Runs that look alike end alike.", "idle": "Never judged."},
        Statistics(1000, 5000, 4000, 3600, 50, Counter(counts)),
        {each.group: Group(each, 3, 1.5) for each in findings},
        [Progress(30.0, 500, 2000, 1800, 0), Progress(60.0, 1000, 4000, 3600, len(findings))],
        seconds=60.0,
        cpu_seconds=110.0,
        finished=True,
    )
    return replace(record, **changes)


def mutant(name, *killers, equivalent=None):
    trials = [Trial(seed, 0.1 * seed, 10, 50, by) for seed, by in enumerate(killers, 1)]
    return MutantResult(name, f"The bug {name}.", equivalent, tuple(trials))


def mutant_run(*results):
    return MutantRecord("dsd", STARTED, 60.0, {}, (*results, mutant(CONTROL, None)))


def stored(folder, record=None, mutants=None):
    if record:
        with closing(Store(folder)) as store:
            store.create(record)
            store.save(record, record.groups)
    if mutants:
        prepare_for_mutants(folder)
        save_mutants(mutants, folder)
    return folder


def hostile_night(folder):
    """HOSTILE in every place that holds text, and a finding with nothing to show."""
    text = HOSTILE
    changes = (Change(text, f"@{text}", True), Change(f"@{text}", text), Change("@0.f", "@0"))
    run = Run(changes, (Step(1, text, changes, text, True, 10**9), None), text, (text, "nowhere"))
    exhibit = Exhibit(
        (Listing(text, text, (1, 99)), Listing(text, text)),
        Policy(text, (text, "H"), ((text, "H"),), text),
        (Comparison(text, (Row(text, text, text, leak=True),)),),
        (text,),
        Runs(run, run),
    )
    told = {"blame": Blame(text, f"`{text}`", 1), "first_seen_as": text}
    findings = [
        Finding(text, text, text, text[:90], text, "a", (1,), {}, exhibit, **told),
        Finding(text, text, None, "no-hang", text, "b", (), None, Exhibit(())),
    ]
    groups = ("wasted", "holds", "generator", "other", text)
    record = campaign(
        findings,
        configuration=Configuration(text, text, text, (text,), "fast", 1, None, 5),
        started=text,
        versions={text: text},
        features={text: [text, f"{text}?"]},
        statements={text: f"{text}\ud800"},
        statistics=Statistics(5, 5, 5, 4, 5000, Counter({(group, text): 1 for group in groups})),
        incidents=[f"{text}\ud800"],
    )
    result = mutant(f"$\\bad{{$<b>{text}", text, None)
    compared = mutant_run(replace(result, by_property={text: result.trials}))
    return stored(folder, record, replace(compared, properties=(text,)))


def _cyclic_run(secret):
    fields = {"fdelta": "L", "g": "null", "f": "@0"}, {"fdelta": "H", "g": secret, "f": "@0"}
    start = [Change("this", "@0"), Change("a", "@1"), Change("ret", "null")]
    for number, values in enumerate(fields):
        start.append(Change(f"@{number}", "C"))
        start += [Change(f"@{number}.{n}", v, v == secret) for n, v in values.items()]
    steps = (
        Step(8, "this.f.f := a;", (Change("@0.f", "@1"),)),
        Step(9, "this.f.f.g := a.g;", (Change("@0.g", secret, carries=True),), carries=True),
    )
    return Run(tuple(start), steps, leaks=("@0.g",))


def explained_leak():
    """The first erratum with its runs and blame, and a variant under another property."""
    plain = errata()[0]
    variant = replace(
        plain, property="idle", evidence="a lemma fails", breach="broken lemma", variants=()
    )
    return replace(
        plain,
        exhibit=replace(plain.exhibit, runs=Runs(_cyclic_run("0"), _cyclic_run("1"))),
        breach="leak",
        blame=Blame("putfield", "it claims `this.f.f` is `a` <afterwards>", 8),
        first_seen_as="a constraint is false",
        variants=(replace(variant, exhibit=replace(plain.exhibit, runs=None)),),
    )
