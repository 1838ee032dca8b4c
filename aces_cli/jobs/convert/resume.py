"""Whether an output that exists is the one that this command would make."""

from collections.abc import Iterator, Sequence

from aces_cli.colour.looks import GamutLook
from aces_cli.colour.spaces import Space
from aces_cli.errors import AcesError, DamagedFileError
from aces_cli.exr.attributes import describe_value
from aces_cli.exr.header import Header
from aces_cli.exr.part import STRAIGHT_ALPHA, Part
from aces_cli.findings import WARNING, Finding
from aces_cli.jobs.convert.plan import Plan, plan_conversion
from aces_cli.jobs.convert.recipe import Recipe
from aces_cli.jobs.target import Target
from aces_cli.meaning import history
from aces_cli.meaning.digests import DIGESTS
from aces_cli.meaning.history import GAMUT_RECORD, HISTORY
from aces_cli.meaning.tags import FLAG, INTEROP_ID, OIIO, SourceRule, is_colour_tag
from aces_cli.raster.formats import Encoding
from aces_cli.raster.layout import as_read_back
from aces_cli.raster.opening import open_image
from aces_cli.text import shortened
from aces_cli.wording import Phrase


def whole_output(target: Target) -> Header | None:
    """The header of the output that is there, or None if it is to be made again."""
    try:
        with open_image(target.path) as image:
            image.check_whole()
    except AcesError as error:
        if target.overwrite or isinstance(error, DamagedFileError) or target.holds_no_image():
            return None
        raise target.unjudged(error.failure.cause) from None
    return image.header


def differences(
    existing: Sequence[Part], plan: Plan, encoding: Encoding | None, *, in_place: bool
) -> Iterator[str]:
    """Most telling first."""
    planned = [part.target for part in plan.parts]
    stored, wanted = (str(form or "EXR") for form in (existing[0].origin, encoding))
    if stored != wanted:
        yield f"its format is {stored}, not {wanted}"
        return
    if encoding:
        origin = existing[0].origin
        if origin and len(existing[0].channels) == 4 and origin.alpha not in (encoding.alpha, STRAIGHT_ALPHA):
            yield "its alpha multiplies the light, not the encoded colour"
        planned = [as_read_back(planned[0])]
    if len(existing) != len(planned):
        yield f"its number of parts is {len(existing)}, not {len(planned)}"
        return
    # Release 0.1.0 wrote no history, tagged data parts as colour, and left some programs' tags behind.
    early = HISTORY not in existing[0].attributes and not (encoding or (in_place and plan.alters))
    if not early and existing[0].text(HISTORY) != planned[0].text(HISTORY):
        then, now = (
            ", then ".join(map(str, history.entries(p[0]))) or "nothing" for p in (existing, planned)
        )
        yield f"it records {shortened(then, 400)!r}, not {shortened(now, 400)!r}"
    for old, new in zip(existing, planned):
        names = dict.fromkeys([*new.attributes, *old.attributes])
        for name in names:
            if old.attributes.get(name) == new.attributes.get(name) or name in (
                HISTORY,
                DIGESTS,
                "chunkCount",
            ):
                continue
            if early and name != FLAG and is_colour_tag(name) and _tagged_alike(old, new, name):
                continue
            then, now = (
                shortened(describe_value(part.attributes.get(name), part.frame_rate), 200)
                for part in (old, new)
            )
            yield f"its {name} is {then}, not {now}"


def _tagged_alike(old: Part, new: Part, name: str) -> bool:
    if new.text(INTEROP_ID) == "data":
        return True
    if name == "chromaticities" and name in old.attributes and name in new.attributes:
        return False  # other programs leave these stale, and no release of ours did
    return any(
        new.text(tag) == old.text(tag) for tag in (INTEROP_ID, OIIO) if old.text(tag) not in (None, "unknown")
    )


def done_in_place(header: Header, recipe: Recipe, file_name: str) -> bool:
    """The input is gone, so the last line of the history must be this command's, and the rest be settled.

    A frame that has been through this transform already, with other options, is refused: making it again
    would apply the transform twice.
    """
    rule, looks = recipe.source, [str(look) for look in recipe.looks]
    entries = history.entries(header.parts[0])
    if not entries:  # release 0.1.0 recorded only the looks
        recorded = history.recorded_looks(header.parts)
        return (
            bool(looks) and set(looks) <= set(recorded) and _settled(header, recipe, recipe.target, file_name)
        )
    last = entries[-1]
    compressed = any(GAMUT_RECORD in part.attributes for part in header.parts)
    if compressed and str(GamutLook()) in looks and str(GamutLook()) not in last.looks:
        looks.remove(str(GamutLook()))  # by an earlier run
    source = rule.given or (rule.assumed if rule.only_assumed else None)
    same_looks = list(last.looks) == looks
    same_source = source is None or source.name == last.source
    same_target = last.target == (recipe.target.name if recipe.target else last.source)
    same_command = same_looks and same_source and same_target and last.options == recipe.recorded_options
    if same_command and _settled(header, recipe, recipe.target or source, file_name):
        return True
    graded_twice = same_looks and bool(set(looks) - {str(GamutLook())})
    decoded_twice = rule.given is not None and rule.given.name == last.source != last.target
    if graded_twice or decoded_twice:
        raise AcesError(
            "this frame has been converted in place already, with other options, and would get the "
            "transform a second time",
            "resume with the same options, or start again from the originals",
        )
    return False


def regraded_in_place(header: Header, recipe: Recipe) -> list[Finding]:
    """For a frame that is not done. It may be one that was finished before the grade was edited."""
    last = history.entries(header.parts[0])[-1:]
    earlier, now = (
        set(map(str, looks)) - {str(GamutLook())} for looks in (last[0].looks if last else (), recipe.looks)
    )
    if not (earlier and now):
        return []
    cause = "the last run on this frame gave it another grade, and this one goes on top of it"
    remedy = Phrase("start again from the originals, or give {--ignore} regraded")
    return [Finding("regraded", WARNING, cause, remedy)]


def _settled(header: Header, recipe: Recipe, space: Space | None, file_name: str) -> bool:
    """Whether what the command asks, apart from its steps, would leave the file as it is."""
    settled = recipe._replace(
        options=recipe.options.changed(clamp_negative=False, nonfinite="keep"),
        source=SourceRule(space, ocio_config=recipe.source.ocio_config),
        looks=(),
    )
    try:
        plan = plan_conversion(header, settled, file_name)
    except AcesError:
        return False
    return not any(differences(header.parts, plan, recipe.encoding, in_place=True))
