"""Which channels are colour, and which are data that must never be converted."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from fnmatch import fnmatchcase
from typing import NamedTuple

from aces_cli.exr.attributes import Channel
from aces_cli.exr.part import Part
from aces_cli.findings import WARNING, Finding
from aces_cli.meaning.tags import tagged_data

_LUMINANCE_CHROMA = ("Y", "RY", "BY")
_TRIPLES = (("R", "G", "B"), ("r", "g", "b"), ("red", "green", "blue"), ("Red", "Green", "Blue"))
_TRIPLES_ON_REQUEST = (("X", "Y", "Z"), ("x", "y", "z"))
_ALPHAS = ("A", "a", "alpha", "Alpha")
_USUAL_VIEWS = ("left", "right", "main")
_WORDS = re.compile(r"[A-Z]{2,}s(?![a-z])|[A-Z]+(?![a-z])|[A-Z]?[a-z]+")
_DATA_WORD = re.compile(
    r"(depth|normal|position|motion|vector|uv|id|matte|mask|variance)s?|(velocit|opacit)(y|ies)"
)
_DATA_NAMES = ("n", "p", "z", "pref", "nn", "st")
_MAIN_NAMES = ("rgba", "rgb", "combined", "beauty", "ci")


class LayerRules(NamedTuple):
    """The user's glob patterns."""

    colour: tuple[str, ...] = ()
    data: tuple[str, ...] = ()


class Layer(NamedTuple):
    name: str
    """The channels' prefix; for bare channels, the part's name or `rgba`."""
    prefix: str
    colour: bool
    reason: str
    channels: tuple[str, ...]
    """The triple in R, G, B order, then its alpha; or just the channels, if there is no triple."""
    rgb: tuple[str, ...] = ()
    alpha: str | None = None
    cryptomatte: bool = False
    asked_colour: bool = False
    """The user called it colour, whether or not it can be converted."""

    @property
    def role(self) -> str:
        return "colour" if self.colour else "data"

    @property
    def luminance_chroma(self) -> bool:
        return self.rgb == tuple(self.prefix + suffix for suffix in _LUMINANCE_CHROMA)

    @property
    def rgb_names(self) -> tuple[str, ...]:
        """The triple's names once it is RGB."""
        return tuple(self.prefix + s for s in "RGB") if self.luminance_chroma else self.rgb

    def __str__(self) -> str:
        return f"{self.name} ({', '.join(self.channels)}): {self.role}, {self.reason}"


def classify(parts: Sequence[Part], rules: LayerRules) -> tuple[list[list[Layer]], list[Finding]]:
    """The layers of each part, and a warning for each pattern that matches none."""
    manifests = {
        name
        for part in parts
        for key in part.attributes
        if fnmatchcase(key, "cryptomatte/*/name") and (name := part.text(key))
    }
    used: set[str] = set()
    layers = [
        list(_Classifier(part, tagged_data(parts, index), manifests, rules, used).layers())
        for index, part in enumerate(parts)
    ]
    return layers, [
        Finding("layer-pattern", WARNING, f"the pattern {glob!r} matches no layer; `aces info` lists them")
        for glob in (*rules.colour, *rules.data)
        if glob not in used
    ]


def main_layer(layers: Sequence[Sequence[Layer]]) -> tuple[int, Layer] | None:
    """The picture itself, and its part: bare RGB, else a layer named like a beauty pass, else the first."""
    colour = [(index, layer) for index, part in enumerate(layers) for layer in part if layer.colour]

    def rank(entry: tuple[int, Layer]) -> tuple[bool, bool]:
        named = any(word in _MAIN_NAMES for word in re.split(r"[\W_]", entry[1].name.lower()))
        return not named, bool(entry[1].prefix)

    return min(colour, key=rank, default=None)


def alpha_for(layer: Layer, part: Part) -> str | None:
    """The alpha that a layer is premultiplied by: its own, its view's, or the part's."""
    if layer.alpha:
        return layer.alpha
    names = {channel.name for channel in part.channels if channel.type != "uint"}
    path = layer.prefix.split(".")[:-1]
    views = [f"{word}." for word in path if word in part.views]
    parents = [".".join([*path[:n], ""]) for n in range(len(path) - 1, -1, -1)]
    return next((p + a for p in views + parents for a in _ALPHAS if p + a in names), None)


class _Classifier:
    def __init__(
        self, part: Part, is_data: bool, manifests: set[str], rules: LayerRules, used: set[str]
    ) -> None:
        self._part = part
        self._tagged_data = is_data
        self._views = {*_USUAL_VIEWS, *part.views, part.text("view") or ""}
        self._manifests = manifests
        self._rules = rules
        self._used = used

    def layers(self) -> Iterator[Layer]:
        groups: dict[str, dict[str, Channel]] = defaultdict(dict)
        for channel in self._part.channels:
            head, dot, suffix = channel.name.rpartition(".")
            groups[head + dot][suffix] = channel
        for prefix, members in groups.items():
            yield from self._split(prefix, members)

    def _split(self, prefix: str, members: dict[str, Channel]) -> Iterator[Layer]:
        name = prefix[:-1] or self._part.name or "rgba"
        shapes = [*_TRIPLES]
        if not members.keys() & {"R", "G", "B"}:
            shapes.append(_LUMINANCE_CHROMA)
        if not any(set(shape) <= members.keys() for shape in shapes) and self._asked(name, prefix) is True:
            shapes += _TRIPLES_ON_REQUEST
        whole = False
        for shape in shapes:
            if set(shape) <= members.keys():
                whole = True
                triple = [members.pop(suffix) for suffix in shape]
                alphas = [a for a in _ALPHAS if a in members and members[a].type != "uint"]
                yield self._decide(name, prefix, triple, members.pop(alphas[0]) if alphas else None, True)
        if whole:  # what sits beside a triple, such as Z, answers to its own name
            for channel in members.values():
                yield self._decide(channel.name, f"{channel.name}.", [channel], None, False)
        else:
            if not prefix and not self._part.name:
                name = "".join(members) if len(members) <= 4 else name
            yield self._decide(name, prefix, list(members.values()), None, False)

    def _own_name(self, name: str) -> str:
        """The last word of a dotted name that is not a view."""
        words = [word for word in f"{self._part.name or ''}.{name}".split(".") if word not in self._views]
        own = words[-1] if words else ""
        stem, _, tail = own.rpartition("_")
        return stem if stem and tail in self._views else own

    def _asked(self, name: str, prefix: str) -> bool | None:
        """True for colour, False for data. The more specific pattern wins, and data wins a tie."""
        names = [name, self._own_name(name)] + ([] if prefix else ["rgba"])
        matches = [
            (len(glob) - glob.count("*"), not colour, glob)
            for colour, globs in ((True, self._rules.colour), (False, self._rules.data))
            for glob in globs
            if any(candidate == glob or fnmatchcase(candidate, glob) for candidate in names)
        ]
        self._used.update(glob for _, _, glob in matches)
        return not max(matches)[1] if matches else None

    def _decide(
        self, name: str, prefix: str, body: list[Channel], alpha: Channel | None, triple: bool
    ) -> Layer:
        own = self._own_name(name)
        asked = self._asked(name, prefix)
        integers = any(channel.type == "uint" for channel in body)
        known = {name, own, re.sub(r"\d\d$", "", name), re.sub(r"\d\d$", "", own)} & self._manifests
        cryptomatte = (bool(known) or "crypto" in name.lower()) and not asked
        word = next((w for w in _WORDS.findall(own) if _DATA_WORD.fullmatch(w.lower())), None)
        reasons_for_data = [
            (asked is False, "by --data-layers"),
            (self._tagged_data and not asked, "the part is tagged data"),
            (integers, "it holds integers"),
            (cryptomatte, "it is Cryptomatte"),
            (not triple, "it is not an RGB triple"),
            (bool(word) and not asked, f"its name holds {word!r}"),
            (own.lower() in _DATA_NAMES and not asked, f"it is called {own!r}"),
        ]
        reason = next((text for applies, text in reasons_for_data if applies), None)
        names = tuple(channel.name for channel in body)
        return Layer(
            name,
            prefix,
            reason is None,
            reason or ("by --color-layers" if asked else "it is a full triple"),
            names + ((alpha.name,) if alpha else ()),
            names if triple else (),
            alpha.name if alpha else None,
            cryptomatte,
            bool(asked),
        )
