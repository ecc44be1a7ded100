"""Finds what belongs together, such as trips that could carry one order."""

from collections.abc import Iterable, Sequence


def leaders(links: Iterable[Sequence[str]]) -> dict[str, str]:
    """For each name, one that stands for all those that any chain of `links` joins it to."""
    members: dict[str, list[str]] = {}
    for first, *others in links:
        joined = members.setdefault(first, [first])
        for name in others:
            if (absorbed := members.get(name, [name])) is not joined:
                joined.extend(absorbed)
                members.update(dict.fromkeys(absorbed, joined))
    return {name: joined[0] for name, joined in members.items()}
