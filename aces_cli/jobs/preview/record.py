"""What a picture keeps of how it was made, and whether one that is there can stay."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from aces_cli.findings import Finding
from aces_cli.jobs.preview.files import MARK, comment_if_whole, is_bare, is_cut_short
from aces_cli.jobs.preview.options import PreviewOptions
from aces_cli.jobs.target import Target
from aces_cli.meaning.digests import Digests

_DIGESTS = re.compile(re.escape(MARK) + r"digests (\{[^}]*\})")
_LONGEST = 900  # OpenImageIO cannot open a PPM whose header passes 1024 bytes
_LONGEST_WITHOUT_DIGESTS = 8000


def words_for(options: PreviewOptions) -> list[str]:
    """An option at its default adds no word, so the records of earlier releases still compare."""
    sizes = {
        "shrink": f"width {options.size.width}",
        "inside": f"size {options.size}",
        "fill": f"size {options.size} filled",
    }
    words = [options.view.display, sizes[options.fit], f"exposure {options.exposure:g}"]
    words += options.source.samples.recorded
    if options.faults:
        words.append("faults")
    if options.coding.bits != 8:
        words.append(f"{options.coding.bits} bits")
    elif options.exact:
        words.append("exact")
    return words


def _line(words: Sequence[str]) -> str:
    return ascii(MARK + "; ".join(words))[1:-1]


class Record(NamedTuple):
    digests: Digests
    words: Sequence[str]
    """For people, and for judging the pictures of release 0.2.0, which hold nothing else."""

    def __str__(self) -> str:
        """One line of ASCII."""
        return _line([f"digests {self.digests}", *self.words])[:_LONGEST]


def _digests_in(comment: str | None) -> Digests | None:
    match = _DIGESTS.match(comment or "")
    return Digests.parse(match[1]) if match else None


def picture_digests(path: str) -> Digests | None:
    return _digests_in(comment_if_whole(path))


def _lacking(line: str, other: str) -> str:
    """The words of one line that the other lacks."""
    words, others = (one.removeprefix(MARK).split("; ") for one in (line, other))
    return "; ".join(word for word in words if word not in others)


def _could_be_the_first_releases(path: str, wanted: Record) -> bool:
    """Release 0.1.0 wrote bare 8-bit PNG and JPEG, and could only shrink."""
    if any(re.fullmatch(r"size \d.*|16 bits|exact", word) for word in wanted.words):
        return False
    return is_bare(path)


def judge_picture(
    target: Target, wanted: Callable[[], Record], inputs: Sequence[str]
) -> list[Finding] | None:
    """The warnings with which the picture that is there is kept, or None to make it.

    `wanted` reads the sources, so it is called only if there is a whole picture to judge. One with no record
    is taken to be from release 0.1.0, if that could have made it.
    """
    found = comment_if_whole(target.path) if target.resume else None
    if found is None:
        if target.resume and not (target.overwrite or target.holds_no_image() or is_cut_short(target.path)):
            raise target.unjudged("it is not a picture as we write them")
        return None
    record = wanted()
    remarks: list[Finding] | None
    if stored := _digests_in(found):
        remarks = [] if target.keeps(stored.differences(record.digests)) else None
    else:
        line, differences = _line(record.words)[:_LONGEST_WITHOUT_DIGESTS], []
        if found.startswith(MARK) and found != line:
            differences.append(f"it records {_lacking(found, line)!r}, not {_lacking(line, found)!r}")
        elif not found.startswith(MARK) and (found or not _could_be_the_first_releases(target.path, record)):
            differences.append("it has no record of ours")
        remarks = target.judge(differences, inputs)
    return None if target.retry else remarks
