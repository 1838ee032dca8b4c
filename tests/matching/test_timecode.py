"""One timecode type, for headers, options, checks and lists."""

import struct
from fractions import Fraction

import pytest

from aces_cli.exr.timecode import Timecode
from tests.laws.turnovers import Clock
from tests.support import AP0, add_attribute, header, write, write_sequence


def timecode_of(aces, path):
    return aces(f"info {path} --json").json["files"][0]["timecode"]


@pytest.mark.parametrize("clock", [Clock(24, False), Clock(30, True), Clock(50, False), Clock(60, True)])
def test_labels_are_those_of_a_walk_through_the_day(clock):
    midnight = Timecode(0, 0, 0, 0, clock.drop, clock.rate)
    for frame in (*range(0, 80_000, 37), *range(1790, 1810), *range(3590, 3610), clock.day - 1):
        label = midnight.plus(frame)
        assert (label.hours, label.minutes, label.seconds, label.frames) == clock.fields(frame)
        assert label.frame_of_day == frame and label.plus(5).since(label) == 5


@pytest.mark.parametrize("rate", [24, 30, 48, 50, 60, 72, 100, 120, 240])
def test_every_frame_of_a_second_survives_packing(rate):
    labels = [Timecode(23, 59, 59, frame, False, rate) for frame in range(rate)]
    assert [Timecode.unpacked(label.packed(), rate) for label in labels] == labels


@pytest.mark.parametrize("how", ["--timecode 01:00:00:41", "--set timeCode=01:00:00:41"])
@pytest.mark.parametrize("fps", ["48", "50", "59.94"])
def test_a_high_rate_is_stamped_in_pairs_and_read_in_frames(aces, how, fps):
    aces(f"to-aces {write('a.exr', **AP0)} -o b.exr --fps {fps} {how}")
    stamp = header("b.exr")["timeCode"]
    assert (stamp.frame, bool(stamp.fieldPhase)) == (20, True)
    assert timecode_of(aces, "b.exr") == "01:00:00:41"


@pytest.mark.parametrize(
    ("bits", "wanted"),
    [
        (0x01008020, "01:00:00:41"),
        (0x81000020, "01:00:00:41"),
        (0x01000020, "01:00:00:40"),
        (0x01000031, "01:00:00:31"),
    ],
    ids=["as we have always stamped it", "television's flag", "the first of a pair", "too large for a pair"],
)
def test_headers_at_50_fps(aces, bits, wanted):
    write("a.exr", framesPerSecond=Fraction(50), **AP0)
    add_attribute("a.exr", b"timeCode", b"timecode", struct.pack("<II", bits, 0))
    assert timecode_of(aces, "a.exr") == wanted


def test_set_refuses_a_label_that_the_files_rate_lacks(refuses):
    words = f"to-aces {write('a.exr', **AP0)} -o b.exr --set"
    refuses(1, f"{words} timeCode=01:00:00:41", "--fps")
    refuses(1, f"{words} timeCode=01:00:00:24 --fps 24", "does not exist")
    refuses(2, f"{words} timeCode=soon", "HH:MM:SS:FF")


def test_the_check_sees_one_repeated_frame_at_a_high_rate(aces):
    write_sequence("in/a.%d.exr", range(1, 9), **AP0)
    aces("to-aces in -o out --fps 50 --timecode 00:00:59:46")
    aces("validate-delivery out --strict")
    aces("to-aces in/a.4.exr -o out --overwrite --fps 50 --timecode 00:00:59:48")
    assert aces("validate-delivery out --json").codes == {"timecode"}


def test_another_rate_under_a_timecode_that_is_kept_is_a_warning(aces):
    aces(f"to-aces {write('a.exr', **AP0)} -o b.exr --fps 50 --timecode 01:00:00:47")
    words = "to-acescg b.exr -o c.exr --overwrite --json --fps"
    assert "--timecode" in aces(f"{words} 25").said("timecode")
    assert not aces(f"{words} 50").codes | aces(f"{words} 25 --timecode 01:00:00:00").codes
