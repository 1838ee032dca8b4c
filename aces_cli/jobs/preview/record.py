"""What a picture keeps of how it was made, and whether one that is there can stay."""

from collections.abc import Iterable, Sequence

from aces_cli.findings import Finding
from aces_cli.jobs.preview.files import comment_if_whole
from aces_cli.jobs.preview.options import PreviewOptions
from aces_cli.jobs.target import Target

_LONGEST = 8000
_MARK = "aces preview: "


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


def record_of(words: Iterable[str]) -> str:
    """One line of ASCII."""
    return ascii(_MARK + "; ".join(words))[1:-1][:_LONGEST]


def _lacking(record: str, other: str) -> str:
    """The words of one record that the other lacks."""
    words, others = (one.removeprefix(_MARK).split("; ") for one in (record, other))
    return "; ".join(word for word in words if word not in others)


def judge_picture(target: Target, record: str, inputs: Sequence[str]) -> list[Finding] | None:
    """As `Target.judge`. A whole picture with no record is taken to be from release 0.1.0, and kept."""
    found = comment_if_whole(target.path) if target.resume else None
    if found is None:
        return None
    differences = []
    if found.startswith(_MARK) and found != record:
        differences.append(f"it records {_lacking(found, record)!r}, not {_lacking(record, found)!r}")
    remarks = target.judge(differences, inputs)
    return None if target.retry else remarks
