"""Holds a request against what an instrument declares."""

from collections.abc import Iterator, Sequence
from enum import Enum

from .messages import Capabilities, Fragmentation, Range, Request

# A width is the difference of two rounded edges.
_EDGE_ROUNDING = 1e-6


def broken_limits(has: Capabilities, asked: Request) -> Iterator[str]:
    """A phrase for each limit that the request breaks."""
    yield from _at_most("level", asked.level, has.max_level)
    yield from _one_of("polarity", asked.polarity, has.polarities)
    yield from _one_of("analyser", asked.analyser, has.analysers)
    yield from _one_of("resolution", asked.resolution, has.resolutions)
    yield from _inside("scan range", asked.mz_range, has.scan_range)
    yield from _at_most("AGC target", asked.agc_target, has.max_agc_target)
    yield from _at_most("fill time", asked.max_fill_ms, has.max_fill_ms)
    volts, offered = asked.faims_volts, has.faims_volts
    if volts is not None and not (offered and offered[0] <= volts <= offered[1]):
        yield f"FAIMS voltage {volts:g} is not offered"
    if asked.level > 1:
        yield from _window(has, asked.isolation or Range(0, 0))
        yield from _fragmentation(has, asked.fragmentation)
    if asked.level > 2:
        yield from _at_most("notch count", len(asked.notches), has.max_notches)
        for notch in asked.notches:
            yield from _window(has, notch)
        yield from _fragmentation(has, asked.notch_fragmentation)


def _window(has: Capabilities, window: Range) -> Iterator[str]:
    yield from _inside("isolation window", window, has.isolation_range)
    width = window.width
    yield from _at_most(
        "isolation width", width - _EDGE_ROUNDING, has.max_isolation_width
    )
    if width + _EDGE_ROUNDING < has.min_isolation_width:
        yield f"isolation width {width:g} is below {has.min_isolation_width:g}"


def _fragmentation(has: Capabilities, asked: Fragmentation) -> Iterator[str]:
    yield from _one_of("activation", asked.activation, has.activations)
    yield from _at_most("energy step count", len(asked.energies), has.max_energy_steps)
    yield from _at_most("energy", max(asked.energies, default=0), has.max_energy)


def _at_most(name: str, asked: float, limit: float) -> Iterator[str]:
    if limit and asked > limit:
        yield f"{name} {asked:g} is above {limit:g}"


def _one_of(name: str, asked: float, offered: Sequence[float]) -> Iterator[str]:
    if asked and offered and asked not in offered:
        word = asked.name if isinstance(asked, Enum) else f"{asked:g}"
        yield f"{name} {word} is not offered"


def _inside(name: str, asked: Range | None, limit: Range | None) -> Iterator[str]:
    if not (asked and asked.width > 0 and limit and limit.width > 0):
        return
    if asked.low < limit.low or asked.high > limit.high:
        yield (
            f"{name} {asked.low:g} to {asked.high:g} is not within "
            f"{limit.low:g} to {limit.high:g}"
        )
