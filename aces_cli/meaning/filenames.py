"""What a file's name says of the one picture in it: many renders have a file for each pass."""

import os
import re
from typing import NamedTuple

from aces_cli.exr.part import Part
from aces_cli.meaning import history, maps, passes
from aces_cli.meaning.maps import Kind, MapName
from aces_cli.meaning.tags import INTEROP_ID, OIIO, sets_flag

_PLATE = r"(?i).*\d{3}\.(exr|sxr|dpx|tiff?)"
_INCONCLUSIVE = "going by a word in its name that is not conclusive"
_SPOILT = "since it was converted as colour before, although it is named like a data map"


class Judgement(NamedTuple):
    colour: bool
    reason: str
    doubt: str | None = None
    """Why it is only a guess. It names no word of the file, so that a whole library folds into one line."""


_WITH_ALPHA = Judgement(True, "it has an alpha of its own", "although it is named like an alpha map")


def fields(file_name: str) -> list[str]:
    """What lies between a file name's dots, without its extension and its frame number."""
    pieces = (re.sub(r"[_-]?\d{3,}$", "", piece) for piece in file_name.split(".")[:-1])
    return [piece for piece in pieces if piece]


def aliases(file_name: str, *, textures: bool) -> list[str]:
    """The names by which a user's pattern chooses the file. A texture also answers to its kind."""
    if not textures:
        return fields(file_name)
    stem = os.path.splitext(file_name)[0]
    return [*fields(file_name), file_name, stem, maps.read_name(file_name).word]


def may_be_a_plate(file_name: str) -> bool:
    return bool(re.fullmatch(_PLATE, file_name))


def _was_converted(part: Part) -> bool:
    return sets_flag(part) or any(entry.source for entry in history.entries(part))


def _names_own_alpha(part: Part, name: MapName) -> bool:
    """`logo_alpha.png` in RGBA is a picture that has an alpha, and not a map of one."""
    has_alpha = any(channel.name == "A" for channel in part.channels)
    grey = bool(part.origin and part.origin.grey)
    return name.word.lower() in ("alpha", "cutout", "transparency") and has_alpha and not grey


def judge_frame(part: Part, file_name: str) -> Judgement | None:
    """For a file that may be a plate, a render or a texture. None if its name says nothing."""
    if _was_converted(part):
        return None
    guess = "because of its name, so its values are not converted"
    for field in fields(file_name):
        if passes.is_data_pass(field):
            return Judgement(False, f"the file is named {field!r}", guess)
    name = maps.read_name(file_name)
    if _names_own_alpha(part, name):
        return _WITH_ALPHA if part.origin else _WITH_ALPHA._replace(doubt=None)  # an EXR is seldom a map
    if may_be_a_plate(file_name) and not _says_raw(part, name):
        # In a numbered EXR an `arm` may be what the shot shows, and `AO` is a pass of light.
        is_map = name.kind is Kind.DATA and not passes.is_colour_pass(name.word)
    else:
        is_map = name.kind in (Kind.DATA, Kind.EVERYDAY)
    if is_map:
        return Judgement(False, f"its name ends in {name.word!r}", guess)
    last_words = [field.rpartition("_")[2] for field in fields(file_name) if "_" in field]
    suspects = list(filter(passes.is_data_pass, last_words))
    numbered = bool(re.search(r"\d{3}\.\w+$", file_name))
    unsure = name.kind is Kind.EVERYDAY or (name.kind is Kind.LIKELY_DATA and not numbered)
    if unsure and not passes.is_colour_pass(name.word):
        suspects.append(name.word)
    if suspects:
        doubt = "although it is named somewhat like a data pass or map"
        return Judgement(True, f"it is the picture, although its name holds {suspects[0]!r}", doubt)
    if name.kind is Kind.COLOUR:
        return Judgement(True, f"its name ends in {name.word!r}")
    return None


def judge_texture(part: Part, file_name: str, *, space_given: bool, in_a_set: bool) -> Judgement:
    """`space_given` is whether the user named the source space, which outranks a Raw tag alone. `in_a_set` is
    whether another map of the material lies beside it: that tells `oak_arm_4k` from `robot_arm_4k`.
    """
    name = maps.read_name(file_name)
    if _was_converted(part):
        spoilt = _SPOILT if name.kind is Kind.DATA else None
        return Judgement(True, "it was converted as colour before", spoilt)
    if _names_own_alpha(part, name):
        return _WITH_ALPHA
    ending = f"its name ends in {name.word!r}"
    doubt = _INCONCLUSIVE if name.mixed else None
    may_be_an_hdri = (_is_environment(part) or _is_panorama(part)) and not in_a_set
    if name.kind is Kind.DATA:
        return Judgement(
            False, ending, "by its name, although it may be an HDRI" if may_be_an_hdri else doubt
        )
    if _says_raw(part, name) and not (space_given and name.kind in (None, Kind.COLOUR)):
        return _judge_raw(part, name)
    if name.kind is Kind.COLOUR:
        return Judgement(True, ending, doubt)
    if _is_environment(part):
        return Judgement(True, "it is stored as an HDRI", _INCONCLUSIVE if name.kind else None)
    if name.kind is Kind.EVERYDAY and name.conventional and in_a_set:
        return Judgement(False, ending, doubt)
    if name.kind is None:
        return _judge_unnamed(part, name)
    colour = name.kind.colour and not (part.origin and part.origin.grey)
    return Judgement(colour, f"its name holds {name.word!r}", _INCONCLUSIVE)


def _says_raw(part: Part, name: MapName) -> bool:
    return name.space == maps.RAW or _tagged_raw(part)


def _tagged_raw(part: Part) -> bool:
    return maps.is_raw(part.text(OIIO) or "")


def _judge_raw(part: Part, name: MapName) -> Judgement:
    reason = "it is tagged Raw" if _tagged_raw(part) else "its name says Raw"
    if name.kind is Kind.COLOUR or _is_environment(part):
        return Judgement(False, reason, "because it says Raw, although it seems to be a colour map")
    if name.kind is None and not _tagged_raw(part):
        return Judgement(False, reason, _INCONCLUSIVE)
    return Judgement(False, reason)


def _is_environment(part: Part) -> bool:
    return "envmap" in part.attributes or bool(part.origin and part.origin.format == "Radiance")


def _is_panorama(part: Part) -> bool:
    """A float picture in the 2:1 of latitude and longitude."""
    window = part.display_window
    return window.width == 2 * window.height and not (part.origin and part.origin.integer)


def _judge_unnamed(part: Part, name: MapName) -> Judgement:
    if passes.is_data_pass(name.word):
        return Judgement(False, f"its name holds {name.word!r}", _INCONCLUSIVE)
    if name.space not in (None, maps.LINEAR, maps.UNCLEAR):
        return Judgement(True, "its name gives a colour space")
    if name.conventional and _is_panorama(part):
        return Judgement(True, "it has the shape and the name of an HDRI")
    if part.origin is None and part.text(INTEROP_ID) not in (None, "unknown"):
        return Judgement(True, "it is tagged with a colour space")
    return Judgement(True, "nothing says what kind of map it is", "since its name gives no kind of map")
