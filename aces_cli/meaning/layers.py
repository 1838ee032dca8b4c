"""Which channels are colour, and which are data that must never be converted."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from fnmatch import fnmatchcase
from os.path import basename
from typing import NamedTuple

from aces_cli.exr.attributes import Channel
from aces_cli.exr.part import Part
from aces_cli.findings import WARNING, Finding
from aces_cli.meaning import filenames, history, passes
from aces_cli.meaning.passes import Verdict
from aces_cli.meaning.tags import INTEROP_ID, tagged_data
from aces_cli.text import listed
from aces_cli.wording import Command, Flag, Phrase

ALPHAS = ("A", "a", "alpha", "Alpha")
MAIN_NAMES = frozenset(("", "rgba", "rgb", "combined", "beauty", "ci", "c", "finalimage"))
_LUMINANCE_CHROMA = ("Y", "RY", "BY")
_TRIPLES = (("R", "G", "B"), ("r", "g", "b"), ("red", "green", "blue"), ("Red", "Green", "Blue"))
_TRIPLES_ON_REQUEST = (("X", "Y", "Z"), ("x", "y", "z"))
_USUAL_VIEWS = ("left", "right", "main")


class Patterns(NamedTuple):
    """The user's globs."""

    colour: tuple[str, ...] = ()
    data: tuple[str, ...] = ()

    def matches(self, names: Sequence[str]) -> list[tuple[bool, str]]:
        """Whether each glob that matches means colour, best last: the more specific, then data."""
        found = sorted(
            (len(glob) - glob.count("*"), not colour, glob)
            for colour, globs in ((True, self.colour), (False, self.data))
            for glob in globs
            if matches_any(glob, names)
        )
        return [(not data, glob) for _, data, glob in found]


class LayerRules(NamedTuple):
    flags: Patterns = Patterns()
    studio: Patterns = Patterns()
    """From the rules file. The flags overrule these, and it is no fault if one matches nothing."""
    textures: bool = False
    """The files are texture maps, whose names say their kind."""
    space_given: bool = False
    """The user named the source space."""
    in_a_set: bool = False
    """Another map of the same material lies beside this texture."""
    in_use: frozenset[str] = frozenset()
    """The flags' globs that match the name of some file of the run, and so need not match in each."""

    def for_files(self, paths: Iterable[str]) -> "LayerRules":
        globs = (*self.flags.colour, *self.flags.data)
        if not globs:
            return self
        names = {
            alias for path in paths for alias in filenames.aliases(basename(path), textures=self.textures)
        }
        return self._replace(in_use=frozenset(glob for glob in globs if matches_any(glob, names)))


class Layer(NamedTuple):
    name: str
    """The channels' prefix; for bare channels, the part's name or `rgba`."""
    own_name: str
    """The last word of its dotted name that is not a view."""
    prefix: str
    colour: bool
    reason: str
    channels: tuple[str, ...]
    """The triple in R, G, B order, then its alpha; or just the channels, if there is no triple."""
    rgb: tuple[str, ...] = ()
    alpha: str | None = None
    cryptomatte: bool = False
    told: bool | None = None
    """Whether the user called it colour or data, now or in an earlier run."""
    asked: bool = False
    """They did so in this run."""
    doubt: str | None = None
    """Why its role is only a guess."""
    whole_file: bool = False
    """It is the file's one picture, and the file's name gave it its role."""

    @property
    def aliases(self) -> set[str]:
        """The names that choose it. A Cryptomatte's numbered layers answer to the name that they share."""
        names = {self.name, self.own_name}
        return names | {re.sub(r"\d\d$", "", name) for name in names if self.cryptomatte}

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


def matches_any(glob: str, names: Iterable[str]) -> bool:
    return any(name == glob or fnmatchcase(name, glob) for name in names)


def classify(
    parts: Sequence[Part], rules: LayerRules, file_name: str = ""
) -> tuple[list[list[Layer]], list[Finding]]:
    """The layers of each part, and a warning for each pattern that matches none."""
    classifier = _Classifier(parts, rules, file_name)
    layers = [list(classifier.layers(index)) for index in range(len(parts))]
    globs = (*rules.flags.colour, *rules.flags.data)
    return layers, [idle_pattern(glob) for glob in globs if glob not in classifier.used | rules.in_use]


def idle_pattern(glob: str) -> Finding:
    return Finding(
        "layer-pattern",
        WARNING,
        f"the pattern {glob!r} matches no layer",
        Phrase("{command} lists the layers", command=Command("info")),
    )


def guesses(layers: Iterable[Layer], severity: str) -> list[Finding]:
    """One finding for the layers that share a doubt."""
    groups: dict[tuple[str, str], list[Layer]] = defaultdict(list)
    for layer in layers:
        if layer.doubt:
            groups[layer.role, layer.doubt].append(layer)
    findings = []
    for (role, doubt), group in groups.items():
        if group[0].whole_file:
            subject = "the file is"
            remedy = Phrase("to settle it, match its name with {--color-layers} or {--data-layers}")
        else:
            names = listed([layer.name for layer in group], 100)
            subject = f"layer {names} is" if len(group) == 1 else f"layers {names} are"
            remedy = Phrase("settle it with {--color-layers}, {--data-layers} or {--layer-rules}")
        findings.append(Finding("guessed-layer", severity, f"{subject} taken as {role}, {doubt}", remedy))
    return findings


class _Group(NamedTuple):
    """Channels that share a fate."""

    part: int
    name: str
    prefix: str
    own_name: str


class _Classifier:
    def __init__(self, parts: Sequence[Part], rules: LayerRules, file_name: str) -> None:
        self._parts, self._rules = parts, rules
        self.used: set[str] = set()
        self._manifests = {
            name
            for part in parts
            for key in part.attributes
            if key.startswith("cryptomatte/") and key.endswith("/name") and (name := part.text(key))
        }
        self._recorded = history.recorded_roles(parts[0])
        self._views = [{*_USUAL_VIEWS, *part.views, part.text("view") or ""} for part in parts]
        self._members = [self._by_prefix(part) for part in parts]
        groups = [self._group(i, prefix) for i, members in enumerate(self._members) for prefix in members]
        self._light_groups = passes.light_groups(group.own_name for group in groups)
        # One file for each pass is how many renders come, so a lone triple goes by the file's name.
        self._file_name, self._one_layer = file_name, len(groups) == 1

    @staticmethod
    def _by_prefix(part: Part) -> dict[str, dict[str, Channel]]:
        members: dict[str, dict[str, Channel]] = defaultdict(dict)
        for channel in part.channels:
            head, dot, suffix = channel.name.rpartition(".")
            members[head + dot][suffix] = channel
        return members

    def _group(self, index: int, prefix: str, name: str = "") -> _Group:
        part, views = self._parts[index], self._views[index]
        name = name or prefix[:-1] or part.name or "rgba"
        words = [word for word in f"{part.name or ''}.{name}".split(".") if word not in views]
        own = words[-1] if words else ""
        stem, _, tail = own.rpartition("_")
        is_view = stem and tail in views and stem != "Combined"
        return _Group(index, name, prefix, stem if is_view else own)

    def layers(self, index: int) -> Iterator[Layer]:
        for prefix, members in self._members[index].items():
            yield from self._split(self._group(index, prefix), members)

    def _split(self, group: _Group, members: dict[str, Channel]) -> Iterator[Layer]:
        shapes = [*_TRIPLES]
        if not members.keys() & {"R", "G", "B"}:
            shapes.append(_LUMINANCE_CHROMA)
        if members.keys() & {"X", "x"} and not any(set(shape) <= members.keys() for shape in shapes):
            told = self._told(group, triple=False)
            shapes += _TRIPLES_ON_REQUEST if told and told[0].colour else ()
        whole = False
        for shape in shapes:
            if set(shape) <= members.keys():
                whole = True
                triple = [members.pop(suffix) for suffix in shape]
                alphas = [a for a in ALPHAS if a in members and members[a].type != "uint"]
                yield self._decide(group, triple, members.pop(alphas[0]) if alphas else None, triple=True)
        if whole:  # what sits beside a triple, such as Z, answers to its own name
            for channel in members.values():
                yield self._decide(self._group(group.part, f"{channel.name}."), [channel])
        else:
            if not group.prefix and not self._parts[group.part].name and len(members) <= 4:
                group = self._group(group.part, "", "".join(members))
            yield self._decide(group, list(members.values()))

    def _told(self, group: _Group, triple: bool) -> tuple[Verdict, bool] | None:
        """What the user said of it, and whether that was in this run."""
        names = [group.name, group.own_name]
        if not group.prefix:
            names.append("rgba")
        if triple and self._one_layer:
            names += filenames.aliases(self._file_name, textures=self._rules.textures)
        if found := self._rules.flags.matches(names):
            self.used.update(glob for _, glob in found)
            colour = found[-1][0]
            return Verdict(colour, f"by {Flag('--color-layers' if colour else '--data-layers')}"), True
        if found := self._rules.studio.matches(names):
            return Verdict(found[-1][0], f"by {Flag('--layer-rules')}"), True
        if (recorded := self._recorded.get(group.name)) is not None:
            return Verdict(recorded, f"by {history.HISTORY}"), False
        return None

    def _decide(
        self, group: _Group, body: list[Channel], alpha: Channel | None = None, *, triple: bool = False
    ) -> Layer:
        told, asked = self._told(group, triple) or (None, False)
        light_group = passes.is_light_group(group.own_name, self._light_groups)
        names = {form for name in (group.name, group.own_name) for form in (name, re.sub(r"\d\d$", "", name))}
        named = "crypto" in group.name.lower() and not light_group
        cryptomatte = bool(names & self._manifests or named) and not (told and told.colour)
        doubt, judgement = None, None
        if told and not told.colour:
            verdict = told
        elif tagged_data(self._parts, group.part) and not told:
            verdict = Verdict(False, "it is tagged as data")
        elif any(channel.type == "uint" for channel in body):
            verdict = Verdict(False, "it holds integers")
        elif cryptomatte:
            verdict = Verdict(False, "it is Cryptomatte")
        elif not triple:
            verdict = Verdict(False, "it is not an RGB triple")
        elif told or light_group:
            verdict = told or Verdict(True, "it is a light group")
        elif judgement := self._by_file_name(group):
            verdict, doubt = Verdict(judgement.colour, judgement.reason), judgement.doubt
        else:
            verdict, doubt = self._by_name(group)
        channels = tuple(channel.name for channel in body)
        return Layer(
            group.name,
            group.own_name,
            group.prefix,
            verdict.colour,
            verdict.reason,
            channels + ((alpha.name,) if alpha else ()),
            channels if triple else (),
            alpha.name if alpha else None,
            cryptomatte,
            told.colour if told else None,
            asked,
            doubt,
            whole_file=judgement is not None and self._one_layer,
        )

    def _by_name(self, group: _Group) -> tuple[Verdict, str | None]:
        """The verdict on a triple, and why it is only a guess."""
        plain = group.own_name.lower() in MAIN_NAMES
        verdict = Verdict(True, "it is the picture") if plain else passes.judge(group.own_name)
        if group.part == 0 and not group.prefix and verdict.colour:
            return Verdict(True, "it is the picture"), None
        # The first part's tag covers the whole file, so only a later part's speaks of its own layers.
        tag = self._parts[group.part].text(INTEROP_ID) if group.part else None
        if tag and tag != "unknown" and len(self._members[group.part]) == 1:
            if not verdict.colour:
                return verdict, "going by the name, although the part is tagged as colour"
            return verdict if verdict.sure else Verdict(True, "its part is tagged as colour"), None
        if verdict.sure:
            return verdict, None
        return verdict, "since nothing says otherwise" if verdict.colour else "going by one word of the name"

    def _by_file_name(self, group: _Group) -> filenames.Judgement | None:
        """None if the layer's own name says more than the file's does."""
        if not self._file_name or not self._by_name(group)[0].colour:
            return None
        judgement = self._judge_file()
        if self._one_layer and not group.prefix:
            return judgement
        if judgement is None or judgement.colour:
            return None
        is_picture = not group.prefix or passes.is_whole_picture(group.own_name)
        if self._one_layer:
            doubt = f"by its name, although its layer is called {group.name}"
            return judgement if is_picture else judgement._replace(doubt=doubt)
        # A render of one pass often carries a beauty too.
        if is_picture and (self._rules.textures or not filenames.may_be_a_plate(self._file_name)):
            doubt = "although the file is named like a data map"
            return filenames.Judgement(True, "it is the picture", doubt)
        return None

    def _judge_file(self) -> filenames.Judgement | None:
        part, name, rules = self._parts[0], self._file_name, self._rules
        if rules.textures:
            return filenames.judge_texture(part, name, space_given=rules.space_given, in_a_set=rules.in_a_set)
        return filenames.judge_frame(part, name)
