"""Our NamedTuple against the standard one."""

import copy
import importlib
import pickle
import pkgutil
import random
import typing

import pytest

import aces_cli
from aces_cli.tuples import NamedTuple


class Ours(NamedTuple):
    name: str
    count: int
    parts: tuple[int, ...] = ()
    cls: str | None = None


class Standard(typing.NamedTuple):
    name: str
    count: int
    parts: tuple[int, ...] = ()
    cls: str | None = None


def outcome(call, /, *values, **named):
    try:
        made = call(*values, **named)
    except (TypeError, ValueError):  # _replace raises one or the other, by Python's version
        return "refused"
    return tuple(made), made._asdict(), repr(made).partition("(")[2], hash(made), made.count, made.cls


def test_any_call_gives_what_the_standard_one_gives():
    rng, refused = random.Random(0), 0
    for _ in range(2000):
        values = [rng.random() for _ in range(rng.randrange(6))]
        named = {name: rng.random() for name in (*Standard._fields, "other") if rng.random() < 0.3}
        expected = outcome(Standard, *values, **named)
        refused += expected == "refused"
        assert outcome(Ours, *values, **named) == expected
        assert outcome(Ours("a", 1)._replace, **named) == outcome(Standard("a", 1)._replace, **named)
    assert 100 < refused < 1900


def test_it_is_a_frozen_tuple_that_travels_and_matches():
    one = Ours("a", 1, (2,))
    assert one == ("a", 1, (2,), None) and (Ours._fields, Ours._field_defaults) == (
        Standard._fields,
        Standard._field_defaults,
    )
    for twin in (pickle.loads(pickle.dumps(one)), copy.deepcopy(one)):
        assert type(twin) is Ours and twin == one
    for name in ("name", "other"):
        with pytest.raises(AttributeError):
            setattr(one, name, "b")
    match one:
        case Ours(name, count):
            assert (name, count) == ("a", 1)


def test_every_one_of_ours_would_be_a_valid_standard_one():
    """Ours does not check a definition, so a default before a plain field is caught here."""
    for module in pkgutil.walk_packages(aces_cli.__path__, "aces_cli."):
        if not module.name.endswith("__main__"):
            importlib.import_module(module.name)
    kinds = NamedTuple.__subclasses__()
    assert len(kinds) > 50
    for kind in kinds:
        defaults = tuple(kind._field_defaults)
        assert kind._fields[len(kind._fields) - len(defaults) :] == defaults, kind
        assert kind._fields and not kind.__subclasses__(), kind
