"""A file's kind, locale and tags, from its source's settings and from the command."""

import os
from collections.abc import Iterable
from dataclasses import dataclass

from ocr_core.errors import UsageError
from ocr_core.reading import Kind
from ocr_core.values.locale import Locale
from schemas.locations import PathPattern, check_tag, is_remote, split_pattern
from store.intake.origins import Tag
from store.intake.sources import absolute
from store.workspace import Workspace


@dataclass(frozen=True)
class Choices:
    kind: Kind | None = None
    locale: str | None = None
    tags: tuple[Tag, ...] = ()

    @classmethod
    def given(
        cls, kind: Kind | None, locale: str | None, tags: Iterable[str | Tag] = ()
    ) -> "Choices":
        """Check what a user gave for one run. A tag is a pair, or text as in `site=Hamburg`."""
        Locale.named(locale)
        return cls(kind, locale, tuple(map(_tag, tags)))

    def over(self, other: "Choices") -> "Choices":
        """Return these choices, with the other's where these are silent. Tags go by their keys."""
        own = {key for key, _ in self.tags}
        tags = (*self.tags, *(tag for tag in other.tags if tag[0] not in own))
        return Choices(self.kind or other.kind, self.locale or other.locale, tags)


def _tag(given: str | Tag) -> Tag:
    key, value = given.partition("=")[::2] if isinstance(given, str) else given
    try:
        return check_tag(key, value)
    except ValueError as error:
        raise UsageError(f"{key}={value}", "this is not a tag", f"{error}.") from error


@dataclass(frozen=True)
class _Rule:
    place: str  # ends in a slash
    pattern: PathPattern | None
    choices: Choices


class SourceRules:
    """The `[[sources]]` of the settings. Where one lies within another, the inner one outranks."""

    def __init__(self, workspace: Workspace) -> None:
        rules = []
        for source in workspace.settings.sources:
            place, pattern = split_pattern(source.path)
            choices = Choices(source.kind, source.locale, tuple(source.tags.items()))
            named = absolute(workspace.resolved((place,))[0])
            rules += [_Rule(f"{one.rstrip('/')}/", pattern, choices) for one in _spellings(named)]
        self._rules = sorted(rules, key=lambda rule: len(rule.place))

    def choices_for(self, name: str, member: str | None = None) -> Choices:
        """Return what holds for a file, or for a member of it, whose name begins with its own."""
        chosen, within = Choices(), (member or name).removeprefix(name)
        spellings = _spellings(name) if self._rules else []
        for rule in self._rules:
            # The folders in an archive count only for a source that is that archive.
            paths = [one + within * rule.place.startswith(f"{one}/") for one in spellings]
            if path := next((one for one in paths if f"{one}/".startswith(rule.place)), None):
                from_path = rule.pattern.tags_in(path[len(rule.place) :]) if rule.pattern else []
                chosen = Choices(tags=tuple(from_path)).over(rule.choices).over(chosen)
        return chosen


def _spellings(name: str) -> list[str]:
    """Return a location as it is given and, if that differs, with its links followed."""
    if is_remote(name) or not os.path.isabs(name):
        return [name]
    return list(dict.fromkeys((os.path.normpath(name), os.path.realpath(name))))
