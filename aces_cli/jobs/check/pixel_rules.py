"""The findings that need a file's pixels."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from aces_cli.colour.spaces import ACES2065_1, ACESCG
from aces_cli.errors import AcesError
from aces_cli.exr.part import Part
from aces_cli.findings import ERROR, NOTE, WARNING, Finding
from aces_cli.jobs.check.advice import rewrite
from aces_cli.jobs.check.criteria import Criteria
from aces_cli.jobs.check.measure import Faults
from aces_cli.jobs.check.records import ChannelStats, FileReport
from aces_cli.jobs.check.scan import PartScan
from aces_cli.jobs.heuristics import looks_like_log, vector_findings
from aces_cli.jobs.samples import Route, route_for
from aces_cli.meaning.layers import Layer
from aces_cli.meaning.picture import Picture, main_picture
from aces_cli.meaning.tags import SourceRule, Tags, read_tags, source_space
from aces_cli.raster.opening import Image
from aces_cli.wording import Flag, Phrase, Words, joined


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
        to_ap1 = None
        if criteria.options.max_outside_ap1 is not None and any(layer.colour for layer in layers[index]):
            to_ap1 = _route_to_ap1(reader, index, criteria, findings)
        scan = PartScan(
            reader,
            index,
            layers[index],
            criteria.limits,
            to_ap1=to_ap1,
            alpha_limits=criteria.profile.alpha_range if criteria.profile else None,
            fingerprint=bool(criteria.profile),
        )
        scan.run(threads)
        stats += _stats(index, scan)
        findings += _range_findings(reader, index, scan, criteria)
        findings += _gamut_findings(index, part, scan, criteria.options.max_outside_ap1 or 0.0)
        samplers.append(scan.sampler)
        if main and index == main.part:
            findings += _picture_findings(main, part, scan, tags[index])
        fingerprint += [*part.data_window, *scan.checksums.values()]
    findings += vector_findings(samplers, NOTE)
    return FileReport(tuple(findings), tuple(stats)), tuple(fingerprint)


def _route_to_ap1(reader: Image, index: int, criteria: Criteria, findings: list[Finding]) -> Route | None:
    rule = SourceRule(criteria.source, ACES2065_1, ocio_config=criteria.ocio_config, samples=criteria.samples)
    try:
        space, remarks = source_space(reader.parts, index, rule)
        route = route_for(reader.parts[index], space, ACESCG, rule.samples)
    except AcesError as error:
        cause = Phrase("the gamut cannot be measured: {cause}", cause=error.failure.cause)
        findings.append(Finding("outside-ap1", ERROR, cause, error.failure.remedy, part=index))
        return None
    for remark in remarks:
        if remark.code in ("untagged", "tag-conflict") and criteria.profile:
            continue  # a delivery's tags are judged by its own rules
        if remark.code not in ("untagged", "tag-conflict", "video-range"):
            remark = replace(remark, severity=NOTE)
        if remark not in findings:
            findings.append(remark)
    return route


def _stats(index: int, scan: PartScan) -> Iterator[ChannelStats]:
    for name, (low, high, faults) in scan.measures.items():
        nan, inf, beyond = (faults[c].total if c in faults else 0 for c in ("nan", "inf", "out-of-range"))
        least, most = (low, high) if low <= high else (None, None)
        yield ChannelStats(index, name, scan.roles[name], least, most, nan, inf, beyond)


def _located(finding: Finding, part: Part, faults: Faults) -> Finding:
    ly, lx, y, x = faults.first
    level = f"from level ({lx}, {ly}) down," if lx or ly else ""
    first = (part.data_window.x0 + x, part.data_window.y0 + y)
    return replace(finding, cause=joined(" ", [level, finding.cause]), count=faults.total, first=first)


def _nonfinite_remedy(reader: Image, index: int, role: str, criteria: Criteria) -> Words:
    if role != "colour":
        return "render it again" if role == "alpha" else "check that the pass is meant to hold it"
    tags = read_tags(reader.parts, index, criteria.ocio_config, foreign=0)
    if tags.space is None or tags.refusal():
        return Phrase("render it again, or convert it with {--nonfinite fix}")
    return Phrase(
        "render it again, or {advice}", advice=rewrite(tags, tags.space, Flag("--nonfinite", "fix"))
    )


def _range_findings(reader: Image, index: int, scan: PartScan, criteria: Criteria) -> Iterator[Finding]:
    for name, found in scan.measures.items():
        role = scan.roles[name]
        if role == "cryptomatte":  # its IDs are hashes, stored as float bits
            continue
        for code, faults in sorted(found.faults.items(), key=lambda item: item[0] != "nan"):
            if code == "out-of-range":
                alpha_range = criteria.profile.alpha_range if role == "alpha" and criteria.profile else None
                code, (least, most) = ("alpha-range", alpha_range) if alpha_range else (code, criteria.limits)
                what = f"values outside [{least:g}, {most:g}]"
                remedy: Words = "correct them at their source"
            else:
                what = "NaN" if code == "nan" else "Inf"
                remedy = _nonfinite_remedy(reader, index, role, criteria)
            severity = WARNING if role == "data" else ERROR
            cause = Phrase("{what} in {channels}", what=what)
            finding = Finding(code, severity, cause, remedy, part=index, channel=name, channels=(name,))
            yield _located(finding, reader.parts[index], faults)


def _gamut_findings(index: int, part: Part, scan: PartScan, allowed: float) -> Iterator[Finding]:
    for layer, (pixels, faults) in scan.outside.items():
        if faults and 100 * faults.total > allowed * pixels:
            cause = Phrase(
                "layer {layer} has {share:.3g} % of its pixels outside AP1, more than {allowed:g} %",
                layer=layer.name,
                share=100 * faults.total / pixels,
                allowed=allowed,
            )
            remedy = Phrase("convert it with {--gamut-compress}")
            yield _located(Finding("outside-ap1", ERROR, cause, remedy, part=index), part, faults)


def _picture_findings(main: Picture, part: Part, scan: PartScan, tags: Tags) -> Iterator[Finding]:
    picture = f"the picture, {main.layer.name}," if main.rivals else "the picture"
    if all(scan.measures[name].low == scan.measures[name].high == 0 for name in main.layer.rgb_names):
        yield Finding(
            "black-frame", WARNING, f"{picture} is all black", "check that it rendered", part=main.part
        )
    linear = tags.space.linear if tags.space else not (tags.evidence or part.origin)
    samples = scan.sampler.samples.get(main.layer)
    if linear and samples is not None and looks_like_log(samples):
        yield Finding(
            "looks-log",
            WARNING,
            f"{picture} looks like log, not linear",
            Phrase("if it is, convert it, with its real space as {--from}"),
            part=main.part,
        )
