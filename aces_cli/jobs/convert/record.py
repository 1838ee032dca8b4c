"""The digests that a conversion records in its output."""

import mmap
from dataclasses import fields

from aces_cli.colour.identity import identities
from aces_cli.exr.attributes import Attribute
from aces_cli.exr.part import Part
from aces_cli.jobs.convert.plan import PartPlan, Plan
from aces_cli.jobs.convert.recipe import Recipe
from aces_cli.meaning.digests import DIGESTS, Digests, Numbering, colour_after, digest_of_words, digests_in
from aces_cli.raster.formats import Encoding
from aces_cli.settings.convert import ConvertOptions, Metadata
from aces_cli.settings.looks import Looks
from aces_cli.settings.shared import Verdict

# These options count by what the plan makes of them, so that two ways to ask for one thing are equal work.
# Any other option counts as it is given.
_RESOLVED_BY_THE_PLAN = {
    *(one.name for kind in (Looks, Metadata, Verdict) for one in fields(kind)),
    *("ocio_config", "from_space", "cat", "nonfinite", "gamut_compress", "unpremultiply", "textures"),
    *("from_display", "from_view", "color_layers", "data_layers", "layer_rules", "layers"),
    *("drop_alpha", "drop_extra", "match_alpha", "pixel_type", "compression", "format", "bits"),
    "allow_clipping",
}


def planned_digests(plan: Plan, recipe: Recipe, source: Part, numbering: Numbering) -> Digests:
    """All but the digest of the source's bytes, which is known once they have been read."""
    steps = list(dict.fromkeys(word for part in plan.parts if (word := _colour_steps(part))))
    earlier = digests_in(source)
    colour = colour_after(earlier.colour if earlier else "", steps)
    options = [
        (one.name, value)
        for one in fields(ConvertOptions)
        if one.name not in _RESOLVED_BY_THE_PLAN
        and (value := getattr(recipe.options, one.name)) != one.default
    ]
    edits = recipe.edits.changes(source, source)
    work = [
        *(space.name if space else "" for space in (plan.source, plan.target)),
        *steps,
        *(word for part in plan.parts for word in _layout(part)),
        _storage(recipe),
        *recipe.recorded_options,
        *sorted(options),
        *sorted((name, edit and edit.type, edit and edit.data.hex()) for name, edit in edits.items()),
    ]
    return Digests("", digest_of_words(work), colour, numbering)


def _colour_steps(plan: PartPlan) -> str:
    transform = plan.transform
    words = [*transform.described(), *identities(transform.steps), *map(str, transform.looks)]
    if any(work.divide_by for work in plan.channels.work):
        words.append("unpremultiplied")
    return "; ".join(words)


def _layout(plan: PartPlan) -> list[str]:
    codec = plan.storage.codec
    computed = [name for work in plan.channels.work if plan.transform.changes_values for name in work.outputs]
    return [
        f"part {plan.source_index} in {codec.name}",
        "quickly deflated" if codec.fast and not plan.storage.copy else "",
        *(f"{channel.name} {channel.type}" for channel in plan.channels.listing),
        *(f"computed {name}" for name in computed),
    ]


def _storage(recipe: Recipe) -> str:
    if recipe.encoding is None:
        return "EXR"
    return f"{recipe.encoding}, deflated" if recipe.encoding.deflate else str(recipe.encoding)


def with_digests(plan: Plan, digests: Digests) -> Plan:
    first, *others = plan.parts
    part = first.target.changed({DIGESTS: Attribute.string(str(digests)), "headerChecksum": None})
    return plan._replace(parts=[first._replace(target=part), *others])


def complete_record(path: str, written: Digests, final: Digests, encoding: Encoding | None) -> None:
    """Headers come before pixels, so the record is written with a unique stand-in for the source's digest,
    and corrected in place afterwards.
    """
    old, new = str(written), str(final)
    if encoding:  # there it is a string within JSON
        old, new = (text.replace('"', '\\"') for text in (old, new))
    with open(path, "r+b") as stream:
        with mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ) as data:
            at = data.find(old.encode())
        if at < 0 or len(old) != len(new):
            raise RuntimeError("the output lacks its record")
        stream.seek(at)
        stream.write(new.encode())
