"""ASC CDL values from .cc, .ccc, .cdl and EDL files. What a file is goes by its content, not its name.

Whatever is not understood is an error: a grade that quietly became identity would go unnoticed.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from aces_cli.colour.cdl import Cdl
from aces_cli.errors import UsageError, naming
from aces_cli.formats.textfile import parse_number, read_text
from aces_cli.text import listed, shortened

_SOP = ("slope", "offset", "power")
_ROOTS = ("colorcorrection", "colorcorrectioncollection", "colordecisionlist", "colordecision")
_NODES = ("sopnode", "ascsop", "satnode", "ascsat")
_REMARKS = re.compile(r".*description|mediaref|metadata|comments?")
_EVENT = re.compile(r"\s*(\d+)\s+\S+\s+\S+\s+(C|D|W\d*|K\w*)\s", re.IGNORECASE)
_CLIP = re.compile(r"\W*(?:FROM|TO)\s+CLIP\s+NAME\s*:?\s*(.*?)\s*$", re.IGNORECASE)
_STATEMENT = re.compile(r"ASC[_ ]?(SOP|SAT|CC_XML)(?![A-Z])\s*[:=]?", re.IGNORECASE)
_GROUPS = re.compile(r"\s*\(([^()]*)\)[\s,]*" * 3)


@dataclass(eq=False)
class _Correction:
    """The values stay text until it is chosen, so one bad entry does not block a whole collection."""

    ids: list[str]
    values: dict[str, str] = field(default_factory=dict)
    problem: str | None = None

    def put(self, name: str, text: str) -> None:
        if name in self.values:
            self.problem = f"it gives the {name} twice; keep one"
        self.values[name] = text

    def cdl(self) -> Cdl:
        if self.problem:
            raise UsageError(self.problem)
        if not self.values:
            raise UsageError("it has no slope, offset, power or saturation; export it again")
        lacking = [name for name in _SOP if name not in self.values]
        if 0 < len(lacking) < len(_SOP):
            raise UsageError(f"it has no {' or '.join(lacking)}; a SOP needs slope, offset and power")
        fields: dict[str, Any] = {
            name: _numbers(name, text, 3) if name in _SOP else _numbers(name, text, 1)[0]
            for name, text in self.values.items()
        }
        return Cdl(**fields).checked()


def read_cdl(path: str, wanted: str | None = None) -> Cdl:
    with naming(path):
        text = read_text(path)
        corrections = _from_xml(text) if text.lstrip().startswith("<") else _from_edl(text)
        chosen = _choose(corrections, wanted)
        with naming(f"correction {_label(corrections, chosen[0])}"):
            cdls = {correction.cdl() for correction in chosen}
        if len(cdls) > 1:
            places = listed([f"#{corrections.index(correction) + 1}" for correction in chosen])
            raise UsageError(
                f"{wanted!r} names different corrections; choose by position with --cdl-id: {places}"
            )
        return cdls.pop()


def _label(corrections: list[_Correction], correction: _Correction) -> str:
    if not correction.ids:
        return f"#{corrections.index(correction) + 1}"
    first, *others = map(shortened, correction.ids)
    return f"{first} ({', '.join(others)})" if others else first


def _choose(corrections: list[_Correction], wanted: str | None) -> list[_Correction]:
    if not corrections:
        raise UsageError(
            "no ASC CDL in this file; give a .cc, .ccc or .cdl file, or an EDL with ASC_SOP lines"
        )
    if wanted is None and len(corrections) == 1:
        return corrections
    if wanted is not None:
        for form in (str.strip, lambda name: name.strip().casefold().lstrip("0")):
            if found := [c for c in corrections if form(wanted) in map(form, c.ids)]:
                return found
        if re.fullmatch(r"#[0-9]{1,9}", wanted) and 1 <= int(wanted[1:]) <= len(corrections):
            return [corrections[int(wanted[1:]) - 1]]
    labels = [_label(corrections, correction) for correction in corrections[:200]]
    ids = listed(labels + [""] * (len(corrections) - len(labels)), 200)
    cause = f"{len(corrections)} corrections" if wanted is None else f"no correction has the id {wanted!r}"
    raise UsageError(f"{cause}; choose one with --cdl-id: {ids}")


def _numbers(name: str, text: str, count: int) -> tuple[float, ...]:
    """Commas may separate the numbers or be their decimal marks, as long as only one reading fits."""
    words = [word.rstrip(",") for word in re.split(r"[\s;]+", text.strip()) if word.strip(",")]
    if len(words) != count and (len(words) == 1 or "." in text):
        words = [piece for word in words for piece in word.split(",")]
    numbers = tuple(number for number in map(parse_number, words) if number is not None)
    if len(numbers) == len(words) == count:
        return numbers
    shown = shortened(" ".join(text.split()))
    if "," in text:
        raise UsageError(
            f"the commas in the {name} {shown!r} could be decimal commas or separators; "
            f"write {count} with decimal points, between spaces"
        )
    raise UsageError(
        f"the {name} {shown!r} is not {'three numbers' if count == 3 else 'a number'}; correct it"
    )


def _local(name: str) -> str:
    return re.sub(r"[_-]", "", name.rpartition("}")[2].lower()).replace("colour", "color")


def _attribute(element: Element, name: str) -> str:
    return next((value.strip() for key, value in element.items() if _local(key) == name), "")


def _from_xml(text: str) -> list[_Correction]:
    # The declaration goes: the text is decoded already, and blank lines before it are common.
    text = re.sub(r"<\?xml\s[^>]*>", "", text, count=1, flags=re.IGNORECASE)
    try:
        root = ElementTree.fromstring(text)
    except DefusedXmlException:
        raise UsageError("it declares XML entities, which we do not expand; remove its DOCTYPE") from None
    except ParseError as error:
        raise UsageError(f"not well-formed XML ({error}); correct it or export it again") from None
    if _local(root.tag) not in _ROOTS:
        raise UsageError(
            f"its root element <{shortened(root.tag)}> is not an ASC CDL's; give a .cc, .ccc or .cdl"
        )

    corrections = [_read_correction(e) for e in root.iter() if _local(e.tag) == "colorcorrection"]
    defined = {name for correction in corrections for name in correction.ids}
    references = [_attribute(e, "ref") for e in root.iter() if _local(e.tag) == "colorcorrectionref"]
    return corrections + [_dangling(name) for name in dict.fromkeys(references) if name not in defined]


def _dangling(name: str) -> _Correction:
    return _Correction(
        [name], problem="it only refers to a correction kept elsewhere; give the file that has it"
    )


def _read_correction(element: Element) -> _Correction:
    correction = _Correction(list(filter(None, [_attribute(element, "id")])))
    for child in element:
        is_node = _local(child.tag) in _NODES
        values = [
            item for item in (child if is_node else [child]) if not _REMARKS.fullmatch(_local(item.tag))
        ]
        if is_node and not values:
            correction.problem = f"its <{child.tag.rpartition('}')[2]}> has no values; export it again"
        for item in values:
            if _local(item.tag) in (*_SOP, "saturation"):
                correction.put(_local(item.tag), " ".join(item.itertext()))
            else:
                unknown = shortened(item.tag.rpartition("}")[2])
                correction.problem = f"<{unknown}> is not an ASC CDL element; correct or remove it"
    return correction


def _statements(line: str) -> Iterator[tuple[str, str]]:
    _, *pieces = _STATEMENT.split(line)
    return ((kind.upper(), text.strip(" \t*")) for kind, text in zip(pieces[::2], pieces[1::2]))


def _from_edl(text: str) -> list[_Correction]:
    corrections = [_Correction([])]
    for number, line in enumerate(text.split("\n"), 1):
        current = corrections[-1]
        if event := _EVENT.match(line):
            corrections.append(_Correction([event[1]]))
        elif clip := _CLIP.match(line):
            current.ids += filter(None, [clip[1]])
        elif not line.lstrip().upper().startswith("TITLE"):
            for kind, rest in _statements(line):
                if kind == "SOP" and "slope" in current.values:  # a dissolve has one for each side
                    corrections.append(current := _Correction(current.ids[:1]))
                _read_statement(current, kind, rest, number)
            if re.match(r"\s*\*\s*ASC[_-]", line, re.IGNORECASE) and not _STATEMENT.search(line):
                current.problem = f"line {number} is neither ASC_SOP nor ASC_SAT; correct or remove it"
    return [correction for correction in corrections if correction.values or correction.problem]


def _read_statement(correction: _Correction, kind: str, text: str, line: int) -> None:
    if kind == "SAT":
        correction.put("saturation", text.strip("()"))
    elif kind == "CC_XML":
        correction.problem = _dangling(text).problem
    elif groups := _GROUPS.fullmatch(text):
        for name, values in zip(_SOP, groups.groups()):
            correction.put(name, values)
    else:
        correction.problem = f"line {line} is not ASC_SOP (s s s)(o o o)(p p p); correct it"
