"""XML as people save it. Entities are refused."""

import re
from collections.abc import Iterator
from functools import lru_cache
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from aces_cli.errors import UsageError


def without_declaration(text: str) -> str:
    """The text is decoded already, and blank lines before a declaration are common."""
    return re.sub(r"<\?xml\s[^>]*>", "", text, count=1, flags=re.IGNORECASE)


def parse_xml(text: str) -> Element:
    try:
        root: Element = ElementTree.fromstring(without_declaration(text))
    except DefusedXmlException:
        raise UsageError("it declares XML entities, which we do not expand", "remove its DOCTYPE") from None
    except (ParseError, ValueError) as error:
        raise UsageError(f"not well-formed XML ({error})", "correct it or export it again") from None
    return root


@lru_cache(maxsize=256)  # a manifest repeats a few names for every file
def local(name: str) -> str:
    """A name without its namespace, case, punctuation or British spelling."""
    return re.sub(r"[_-]", "", name.rpartition("}")[2].lower()).replace("colour", "color")


def attribute(element: Element, name: str) -> str:
    return next((value.strip() for key, value in element.items() if local(key) == name), "")


def children(element: Element, *names: str) -> list[Element]:
    return [child for child in element if local(child.tag) in names]


def descendants(element: Element, *names: str) -> Iterator[Element]:
    return (found for found in element.iter() if local(found.tag) in names)


def text_of(element: Element, name: str) -> str:
    """That of the first child of this name."""
    return next(("".join(child.itertext()).strip() for child in children(element, name)), "")
