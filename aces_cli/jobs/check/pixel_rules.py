"""The findings that need a file's pixels."""

from collections.abc import Iterator, Sequence

from aces_cli.colour.spaces import ACES2065_1, Space
from aces_cli.errors import AcesError
from aces_cli.exr.part import Part
from aces_cli.findings import ERROR, NOTE, WARNING, Finding
from aces_cli.jobs.check.criteria import Criteria
from aces_cli.jobs.check.measure import Faults
from aces_cli.jobs.check.records import ChannelStats, FileReport
from aces_cli.jobs.check.scan import PartScan
from aces_cli.jobs.heuristics import looks_like_log, vector_findings
from aces_cli.meaning.layers import Layer
from aces_cli.meaning.picture import Picture, main_picture
from aces_cli.meaning.tags import SourceRule, Tags, source_space
from aces_cli.raster.opening import Image

_NONFINITE_REMEDY = {
    "colour": "render it again, or patch it with `aces convert --nonfinite fix`",
    "alpha": "render it again",
    "data": "check that the pass is meant to hold it",
}


def check_pixels(
    reader: Image,
    layers: Sequence[Sequence[Layer]],
    tags: Sequence[Tags],
    criteria: Criteria,
    threads: int,
) -> tuple[FileReport, tuple[int, ...]]:
    """The findings and statistics, and for a delivery a fingerprint of the pixels."""
    main = main_picture(layers) if criteria.profile else None
    samplers = []
    findings: list[Finding] = []
    stats: list[ChannelStats] = []
    fingerprint: list[int] = []
    for index, part in enumerate(reader.parts):
        gamut_of = None
        if criteria.options.max_outside_ap1 is not None and any(layer.colour for layer in layers[index]):
            gamut_of = _space_for_gamut(reader, index, criteria, findings)
        scan = PartScan(
            reader,
            index,
            layers[index],
            criteria.limits,
            gamut_of=gamut_of,
            fingerprint=bool(criteria.profile),
        )
        scan.run(threads)
        stats += _stats(index, scan)
        findings += _range_findings(index, part, scan, criteria)
        findings += _gamut_findings(index, part, scan, criteria.options.max_outside_ap1 or 0.0)
        samplers.append(scan.sampler)
        if main and index == main.part:
            findings += _picture_findings(main, scan, tags[index])
        fingerprint += [*part.data_window, *scan.checksums.values()]
    findings += vector_findings(samplers, NOTE)
    return FileReport(tuple(findings), tuple(stats)), tuple(fingerprint)


def _space_for_gamut(reader: Image, index: int, criteria: Criteria, findings: list[Finding]) -> Space | None:
    rule = SourceRule(criteria.source, ACES2065_1, ocio_config=criteria.ocio_config)
    try:
        space, remarks = source_space(reader.parts, index, rule)
    except AcesError as error:
        findings.append(Finding("outside-ap1", ERROR, f"the gamut cannot be measured: {error}", part=index))
        return None
    for remark in remarks:
        if remark.code not in ("untagged", "tag-conflict"):
            remark = remark._replace(severity=NOTE)
        elif criteria.profile:  # a delivery's tags are judged by its own rules
            continue
        findings += [] if remark in findings else [remark]
    return space


def _stats(index: int, scan: PartScan) -> Iterator[ChannelStats]:
    for name, (low, high, faults) in scan.measures.items():
        nan, inf, beyond = (faults[c].total if c in faults else 0 for c in ("nan", "inf", "out-of-range"))
        least, most = (low, high) if low <= high else (None, None)
        yield ChannelStats(index, name, scan.roles[name], least, most, nan, inf, beyond)


def _located(finding: Finding, part: Part, faults: Faults) -> Finding:
    ly, lx, y, x = faults.first
    level = f"from level ({lx}, {ly}) down, " if lx or ly else ""
    first = (part.data_window.x0 + x, part.data_window.y0 + y)
    return finding._replace(message=level + finding.message, count=faults.total, first=first)


def _range_findings(index: int, part: Part, scan: PartScan, criteria: Criteria) -> Iterator[Finding]:
    least, most = criteria.limits
    for name, found in scan.measures.items():
        role = scan.roles[name]
        if role == "cryptomatte":  # its IDs are hashes, stored as float bits
            continue
        for code, faults in sorted(found.faults.items(), key=lambda item: item[0] != "nan"):
            if code == "out-of-range":
                message = f"{name} has values outside [{least:g}, {most:g}]; correct them at their source"
            else:
                message = f"{name} holds {'NaN' if code == 'nan' else 'Inf'}; {_NONFINITE_REMEDY[role]}"
            finding = Finding(code, WARNING if role == "data" else ERROR, message, part=index, channel=name)
            yield _located(finding, part, faults)


def _gamut_findings(index: int, part: Part, scan: PartScan, allowed: float) -> Iterator[Finding]:
    for layer, (pixels, faults) in scan.outside.items():
        if faults and 100 * faults.total > allowed * pixels:
            message = (
                f"layer {layer.name} has {100 * faults.total / pixels:.3g} % of its pixels outside AP1, "
                f"more than {allowed:g} %; convert it with --gamut-compress"
            )
            yield _located(Finding("outside-ap1", ERROR, message, part=index), part, faults)


def _picture_findings(main: Picture, scan: PartScan, tags: Tags) -> Iterator[Finding]:
    picture = f"the picture, {main.layer.name}," if main.rivals else "the picture"
    if all(scan.measures[name][:2] == (0, 0) for name in main.layer.rgb_names):
        yield Finding(
            "black-frame", WARNING, f"{picture} is all black; check that it rendered", part=main.part
        )
    linear = tags.space.linear if tags.space else not tags.evidence
    samples = scan.sampler.samples().get(main.layer)
    if linear and samples is not None and looks_like_log(samples):
        message = f"{picture} looks like log, not linear; if it is, convert it, with its real space as --from"
        yield Finding("looks-log", WARNING, message, part=main.part)
