"""A sequence down a pipe, as ffmpeg reads it."""

import re
from pathlib import Path

import numpy as np
import pytest

from aces_cli.cli.dispatch import run
from tests.support import AP0, ffmpeg, write


@pytest.fixture
def piped(capsysbinary):
    """Gives the bytes on standard output, and the text on standard error."""

    def call(words, code=0):
        status = run(f"preview in -o - --view raw {words}".split())
        out, err = capsysbinary.readouterr()
        assert status == code, err
        return out, err.decode()

    return call


def shoot(numbers, width=8):
    """Each frame's 8-bit code is its number."""
    for number in numbers:
        write(f"in/a.{number}.exr", np.full((6, width, 3), number / 255, "f4"), **AP0)


def frames_in(data):
    pictures = re.split(rb"P6\n#.*\n8 6\n255\n", data)[1:]
    assert all(len(picture) == 8 * 6 * 3 for picture in pictures)
    return [picture[0] for picture in pictures]


@pytest.mark.parametrize("options", ["--format ppm", "--format ppm --bits 16", "--format png --bits 16"])
def test_ffmpeg_gets_every_frame_in_order(piped, options):
    shoot(range(7, 14))
    data, _ = piped(f"{options} -j 2")
    raw = ffmpeg("-f image2pipe -i - -f rawvideo -", data)
    assert list(raw[1 :: len(raw) // 7]) == list(range(7, 14))
    assert piped(f"{options} -j 1")[0] == data


def test_a_missing_frame_stops_it_before_it_starts_or_is_held(piped):
    shoot([1, 2, 5, 6])
    data, said = piped("--format ppm", code=1)
    assert data == b"" and "frames 3-4" in said and "--hold-missing" in said
    data, said = piped("--format ppm --hold-missing --frames 1-8")
    assert frames_in(data) == [1, 2, 2, 2, 5, 6, 6, 6] and "warning" in said and "3-4,7-8" in said
    assert frames_in(piped("--format ppm --frames 1-5x4")[0]) == [1, 5]
    assert piped("--format ppm --hold-missing --frames 0-2", code=1)[0] == b""
    assert piped("--format ppm --hold-missing --dry-run")[0].count(b"-> -") == 4


def test_a_failed_frame_stops_it_or_is_held(piped):
    shoot(range(1, 6))
    Path("in/a.3.exr").write_bytes(Path("in/a.3.exr").read_bytes()[:-9])
    data, said = piped("--format ppm -j 2", code=1)
    assert frames_in(data) == [1, 2] and "a.3.exr" in said
    data, said = piped("--format ppm --hold-missing")
    assert frames_in(data) == [1, 2, 2, 4, 5] and "warning" in said and "a.3.exr" in said


def test_what_an_encoder_would_get_wrong_is_said(piped):
    shoot([1, 2])
    assert "odd" in piped("--width 4")[1]
    assert "ppm" in piped("--format tiff", code=2)[1]
    shoot([3], width=10)
    data, said = piped("--format ppm", code=1)
    assert frames_in(data) == [1, 2] and "--size" in said
    assert len(frames_in(piped("--format ppm --size 8x6 --fill")[0])) == 3
    write("in/b.1.exr", **AP0)
    assert "one sequence" in piped("", code=2)[1]
