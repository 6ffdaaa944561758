"""Each saved finding is a regression test, whichever run or shard first met it."""


def test_it_is_mended(saved_file, replay_saved):
    replay_saved(saved_file)
