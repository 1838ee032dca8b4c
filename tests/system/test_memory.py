import pytest

from aces_cli.system.memory import on_roomy_stack


def test_calls_at_any_depth_map_no_new_memory_on_a_roomy_stack():
    """Each block that Python maps for a call is a page fault. Without the room, 3.11 takes over 500 here."""
    resource = pytest.importorskip("resource")

    who = getattr(resource, "RUSAGE_THREAD", resource.RUSAGE_SELF)

    def leaf():
        pass

    def descend(depth):
        for _ in range(300):
            leaf()
        if depth:
            descend(depth - 1)

    def faults():
        before = resource.getrusage(who).ru_minflt
        descend(600)
        return resource.getrusage(who).ru_minflt - before

    assert on_roomy_stack(faults) < 150
