import dataclasses
import pickle

import pytest

from qtlang.structures import dataclass


@dataclass(frozen=True, slots=True)
class Point:
    x: int
    y: int = 0


@dataclass(slots=True, eq=False)
class Labelled(Point):
    labels: list = dataclasses.field(default_factory=list)


def test_values_compare_hash_and_pickle():
    point = Point(1, y=2)
    assert point == pickle.loads(pickle.dumps(point)) == dataclasses.replace(Point(1), y=2) != Point(1)
    assert (hash(point), repr(point)) == (hash(Point(1, 2)), "Point(x=1, y=2)")


def test_fields_are_inherited_and_factories_called_each_time():
    first, second = Labelled(1), Labelled(1)
    assert [each.name for each in dataclasses.fields(first)] == ["x", "y", "labels"]
    assert first.labels == [] and first.labels is not second.labels


def test_a_field_outside_init_takes_no_place_among_the_arguments():
    @dataclass(slots=True)
    class Memo:
        known: int | None = dataclasses.field(default=None, init=False)

    @dataclass(slots=True)
    class Pair(Memo):
        left: int
        right: int

    pair = Pair(1, 2)
    assert (pair.left, pair.right, pair.known) == (1, 2, None)
    assert Pair.__match_args__[:2] == ("left", "right")


def test_a_missing_argument_is_named():
    with pytest.raises(TypeError, match="'x'"):
        Point()


def test_a_class_without_slots_may_call_super():
    @dataclass
    class Loud(Point):
        def __str__(self):
            return super().__repr__().upper()

    assert str(Loud(1)).endswith("LOUD(X=1, Y=0)")
