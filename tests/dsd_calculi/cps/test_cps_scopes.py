from random import Random

from dsd_calculi.cps.scopes import extended


def test_an_extended_scope_reads_as_a_copy_would_and_leaves_the_old_one_alone():
    random, history = Random(0), [({}, {})]
    for number in range(900):
        scope, copy = random.choice(history[-2:])
        new = {f"x{random.randrange(500)}": number}
        history.append((extended(scope, new), copy | new))
    for scope, copy in history[::20]:
        assert list(scope.items()) == list(copy.items())
        assert len(scope) == len(copy)
        assert "y" not in scope
