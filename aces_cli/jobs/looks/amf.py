"""An AMF's steps as our own: each is applied already, to do, or unresolved."""

import os
from typing import NamedTuple

from aces_cli.colour.looks import CdlLook, GamutLook, Look
from aces_cli.colour.ocio import aces_ids
from aces_cli.colour.ocio.views import InverseView, View
from aces_cli.colour.spaces import ACES2065_1, Space
from aces_cli.errors import UsageError, naming
from aces_cli.formats.amf import Amf, Reference, Transform
from aces_cli.formats.cdlfile import read_correction
from aces_cli.formats.textfile import read_bytes
from aces_cli.jobs.looks.builtin import BuiltinLook
from aces_cli.jobs.looks.grading import Display, Grading, remark
from aces_cli.jobs.looks.luts import LutDisplay, LutLook
from aces_cli.meaning.tags import SourceRule
from aces_cli.wording import Phrase, Words

_REMEDIES: dict[str, Words] = {
    "input": Phrase("give the files' space with {--from}"),
    "look": "ask for it as a CLF, and name that file in the AMF",
    "output": Phrase("choose another with {--display} and {--view}"),
}


class Meaning(NamedTuple):
    words: str
    space: Space | None = None
    look: Look | None = None
    display: Display | None = None


def _coded(name: str) -> Space:
    """A space that is known only by the transform that leaves it."""
    return Space(name, None, None, curve=name)


def _unknown(reference: Reference, kind: str) -> UsageError:
    if not reference.name:
        return UsageError("it names no transform", _REMEDIES[kind])
    return UsageError(f"{reference.name} is not a transform that we know", _REMEDIES[kind])


def _lut(amf: Amf, reference: Reference, space: Space, result: Space) -> LutLook:
    return LutLook.read(reference.local_path(os.path.dirname(amf.path)), space, result, reference.verify)


def _view(transform: Transform) -> View | None:
    inverse, rendering = transform.kind == "input", transform.rendering
    if rendering and not aces_ids.is_reference_rendering(rendering.transform_id, inverse=inverse):
        raise _unknown(rendering, transform.kind)
    return aces_ids.view_of(transform.reference.transform_id, inverse=inverse)


def _input(amf: Amf, transform: Transform) -> Meaning:
    reference = transform.reference
    if space := aces_ids.space_of(reference.transform_id, to_aces=True):
        return Meaning(f"read as {space.name}", space)
    if view := _view(transform):
        return Meaning(str(InverseView(view)), InverseView(view).space, InverseView(view))
    if reference.file and not transform.rendering:
        lut = _lut(amf, reference, _coded(f"the input of {os.path.basename(reference.file)}"), ACES2065_1)
        return Meaning(str(lut), lut.space, lut)
    raise _unknown(reference, "input")


def _working_space(transform: Transform) -> Space | None:
    spaces = set()
    for reference, to_aces in ((transform.to_working, False), (transform.from_working, True)):
        if reference:
            space = aces_ids.space_of(reference.transform_id, to_aces=to_aces)
            if space is None:
                raise _unknown(reference, "look")
            spaces.add(space)
    if len(spaces) > 1:
        raise UsageError("it enters one working space and leaves another", "correct the AMF")
    return next(iter(spaces), None)


def _is_cdl_file(reference: Reference) -> bool:
    return reference.file.lower().endswith((".cc", ".ccc", ".cdl"))


def _names_another_look(reference: Reference) -> bool:
    """Beside a CDL's values, its own file or an ID for it is no other look."""
    if reference.file:
        return not _is_cdl_file(reference)
    return bool(reference.transform_id) and "cdl" not in reference.transform_id.lower()


def _look(amf: Amf, transform: Transform) -> Meaning:
    reference, working = transform.reference, _working_space(transform)
    look: Look
    if transform.cdl or transform.cdl_id or _is_cdl_file(reference):
        if transform.cdl and _names_another_look(reference):
            raise UsageError(
                f"it has both a CDL and {reference.name}",
                "give each a lookTransform of its own, in their order",
            )
        if working is None:
            raise UsageError("its CDL names no working space", "add a cdlWorkingSpace to the AMF")
        if transform.cdl:
            look = CdlLook(transform.cdl.cdl(), working)
        else:
            path = reference.local_path(os.path.dirname(amf.path))
            reference.verify(read_bytes(path))
            look = CdlLook(read_correction(path, transform.cdl_id)[0], working)
    elif aces_ids.is_gamut_compression(reference.transform_id):
        look = GamutLook()
    elif style := aces_ids.builtin_look(reference.transform_id):
        look = BuiltinLook(style)
    elif reference.file:
        look = _lut(amf, reference, working or ACES2065_1, working or ACES2065_1)
    else:
        raise _unknown(reference, "look")
    return Meaning(str(look), look=look)


def _output(amf: Amf, transform: Transform) -> Meaning:
    if view := _view(transform):
        return Meaning(f"{view.view} on {view.display}", display=view)
    if transform.reference.file and not transform.rendering:
        display = LutDisplay(_lut(amf, transform.reference, ACES2065_1, ACES2065_1))
        return Meaning(display.view, display=display)
    raise _unknown(transform.reference, "output")


def _refuse_if_overtaken(amf: Amf, look: Transform) -> None:
    """A look cannot be put underneath one that is in the pixels already."""
    place = next(place for place, transform in enumerate(amf.transforms) if transform is look)
    if later := next((transform for transform in amf.transforms[place:] if transform.applied), None):
        raise UsageError(
            f"it is not applied, but a later {later.kind} transform is, so the order cannot be kept",
            "get the files from before that transform, or correct the AMF",
        )


def meaning_of(amf: Amf, transform: Transform) -> Meaning:
    if transform.problem:
        raise UsageError(*transform.problem)
    if transform.kind == "look":
        _refuse_if_overtaken(amf, transform)
    return {"input": _input, "look": _look, "output": _output}[transform.kind](amf, transform)


def explain(amf: Amf) -> dict[str, object]:
    """As `aces amf --json` prints it."""
    steps = []
    for transform in amf.transforms:
        try:
            status, detail = (
                ("applied", None) if transform.applied else ("to do", meaning_of(amf, transform).words)
            )
        except UsageError as error:
            status, detail = "unresolved", str(error)
        name = transform.reference.name or ("ASC CDL" if transform.cdl else None)
        steps.append(
            {
                "kind": transform.kind,
                "status": status,
                "name": name,
                "description": transform.description or None,
                "detail": detail,
            }
        )
    ok = all(step["status"] != "unresolved" for step in steps)
    return {
        "ok": ok,
        "path": amf.path,
        "version": amf.version or None,
        "clip": "".join(amf.clip.ids[1:]) or None,
        "steps": steps,
    }


def amf_grading(amf: Amf, source: SourceRule, *, with_output: bool) -> Grading:
    """Only the steps that are needed have to resolve."""
    grading = Grading(source._replace(assumed=ACES2065_1))
    for transform in amf.transforms:
        if transform.applied:
            grading = _after(grading, transform)
        elif transform.kind == "input" and source.given:
            named = aces_ids.space_of(transform.reference.transform_id, to_aces=True)
            if named and named.name != source.given.name:
                cause = Phrase(
                    "read as {given} because of {--from}, although the AMF says {named}",
                    given=source.given.name,
                    named=named.name,
                )
                grading = grading._replace(findings=(*grading.findings, remark(cause)))
        elif transform.kind != "output" or with_output:
            with naming(f"{amf.path}: {transform.kind} transform"):
                _, space, look, display = meaning_of(amf, transform)
            if space:
                rule = source._replace(
                    assumed=space, only_assumed=True, stated_by="the AMF's input transform"
                )
                grading = grading._replace(source=rule, decoding=(look,) if look else ())
            elif look:
                grading = grading._replace(looks=(*grading.looks, look))
            else:
                grading = grading._replace(display=display)
    return grading


def _after(grading: Grading, applied: Transform) -> Grading:
    if applied.kind == "input":
        return grading._replace(source=grading.source._replace(stated_by="the AMF"))
    if applied.kind == "output":
        cause = "the AMF marks its output transform as applied, so the files may not be scene-referred"
        return grading._replace(findings=(*grading.findings, remark(cause, "check them")))
    return grading
