import random
import threading
import time

import pytest

from aces_cli.jobs.threads import pipeline


@pytest.mark.parametrize("threads", [1, 2, 7])
def test_results_and_errors_come_in_order_and_few_are_held(threads):
    rng = random.Random(threads)
    consumed, lead = [], []

    def produce(item):
        lead.append(item - len(consumed))
        time.sleep(rng.random() / 1000 + 0.02 * (item == 150))
        if item >= 150:
            raise ValueError(item)
        return item

    with pytest.raises(ValueError, match="150"):
        pipeline(range(300), produce, consumed.append, threads)
    assert consumed == list(range(150)) and max(lead) <= threads
    pipeline(range(100), produce, consumed.append, threads)
    assert consumed[150:] == list(range(100))


@pytest.mark.parametrize(("items", "helpers"), [(0, 0), (1, 0), (3, 2), (20, 6)])
def test_no_thread_starts_without_an_item_for_it(monkeypatch, items, helpers):
    started, consumed, start = [], [], threading.Thread.start
    monkeypatch.setattr(threading.Thread, "start", lambda thread: started.append(start(thread)))
    pipeline(iter(range(items)), str, consumed.append, 7)
    assert (len(started), consumed) == (helpers, list(map(str, range(items))))
