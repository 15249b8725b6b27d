"""Convert channels to primary amperes and volts."""

import math
from dataclasses import dataclass

import numpy as np

from relaywatch_analysis.arrays import FloatArray
from relaywatch_analysis.model.fields import Ratio
from relaywatch_analysis.model.record import AnalogChannel, Side
from relaywatch_analysis.model.site import Relay
from relaywatch_analysis.waveform.circuits import Circuit
from relaywatch_analysis.waveform.names import unit_of

# Beyond these peaks a value cannot be on the secondary side of an instrument transformer.
_SECONDARY_LIMIT_A = 1000.0
_SECONDARY_LIMIT_V = 600.0


@dataclass(frozen=True, eq=False)
class Primary:
    currents_a: FloatArray
    """Rows A, B, C and earth."""
    voltages_v: FloatArray | None
    true_volts: bool
    """Whether the voltages are surely primary."""
    skews_s: tuple[float, ...]
    """Of the current rows, then the voltage rows."""
    neutral: str | None
    """The channel that gave the earth row; None where it is the sum of the phases."""
    rating_a: float | None
    resolution_a: float
    doubt: str | None
    """Why the currents may not be primary amperes."""
    derived: str | None
    """The phase channel that has no CT, and was worked out from the other two."""


def to_primary(circuit: Circuit, relay: Relay | None) -> Primary:
    ct, vt = (relay.ct, relay.vt) if relay else (None, None)
    first = circuit.currents[0]
    phases = np.array([_in_base_units(channel) for channel in circuit.currents])
    volts = np.array([_in_base_units(channel) for channel in circuit.voltages]) if circuit.voltages else None
    stated = relay.record_values if relay else None
    side = stated or first.side or _side_by_size(phases, volts)

    doubt, own = None, _stated_ratio(first)
    if side is None:
        doubt = "the file does not say whether its values are primary or secondary; set the relay's record_values"
    elif side == "secondary" and not (own or ct):
        doubt = "its currents are secondary amperes and it gives no CT ratio; set the relay's ct"
    elif own and ct and abs(own.value / ct.value - 1) > 0.02:
        doubt = (
            f"its CT ratio is {own.primary:g}/{own.secondary:g} and the site file's is {ct.primary:g}/{ct.secondary:g}"
        )
        doubt += "; correct whichever is wrong"
    elif side == "primary" and ct and not (own or stated) and _looks_secondary(phases, volts, ct):
        doubt = "its values may be secondary, though it calls them primary; set the relay's record_values"

    factors = [_factor(channel, stated or channel.side or side, ct) for channel in circuit.currents]
    phases *= np.array(factors)[:, None]
    if volts is not None:
        volts *= np.array([_factor(channel, stated or channel.side or side, vt) for channel in circuit.voltages])[
            :, None
        ]
    derived = _unwired_phase(phases, circuit, factors[0])
    if derived is not None:
        phases[derived] -= phases.sum(axis=0)
    earth, neutral = phases.sum(axis=0), None
    if circuit.neutral:
        measured = _in_base_units(circuit.neutral) * _factor(
            circuit.neutral, stated or circuit.neutral.side or side, ct
        )
        if (relay and relay.channels.neutral) or _measures_the_residual(measured, earth, phases):
            earth, neutral = measured, circuit.neutral
    rating = ct or (own if own and own.primary > 5 * own.secondary and own.secondary in (1, 5) else None)
    step = abs(first.gain) * _unit_factor(first) * factors[0] if first.raw.dtype.kind == "i" else 0.0
    return Primary(
        currents_a=np.vstack([phases, earth]),
        voltages_v=volts,
        true_volts=all(
            (stated or channel.side or side) == "primary" or bool(side and (_stated_ratio(channel) or vt))
            for channel in circuit.voltages
        ),
        skews_s=tuple(channel.skew_s for channel in (*circuit.currents, neutral or first, *circuit.voltages)),
        neutral=neutral.name if neutral else None,
        rating_a=rating.primary if rating else None,
        resolution_a=step,
        doubt=doubt,
        derived=None if derived is None else circuit.currents[derived].name,
    )


def _unit_factor(channel: AnalogChannel) -> float:
    unit = unit_of(channel.name, channel.unit)
    return unit.factor if unit else 1.0


def _in_base_units(channel: AnalogChannel) -> FloatArray:
    return channel.values() * _unit_factor(channel)


def _stated_ratio(channel: AnalogChannel) -> Ratio | None:
    """The file's ratio, unless it is a placeholder such as 1/1 or 0/0."""
    if channel.primary and channel.secondary and channel.primary > channel.secondary > 0:
        return Ratio(channel.primary, channel.secondary)
    return None


def _factor(channel: AnalogChannel, side: Side | None, site_ratio: Ratio | None) -> float:
    ratio = _stated_ratio(channel) or site_ratio
    return ratio.value if ratio and side == "secondary" else 1.0


def _peak(values: FloatArray | None) -> float:
    peak = 0.0 if values is None else float(np.fmax.reduce(np.abs(values), axis=None))
    return 0.0 if math.isnan(peak) else peak


def _side_by_size(phases: FloatArray, volts: FloatArray | None) -> Side | None:
    if _peak(phases) > _SECONDARY_LIMIT_A or _peak(volts) > _SECONDARY_LIMIT_V:
        return "primary"
    return "secondary" if 60 < _peak(volts) < 200 else None


def _looks_secondary(phases: FloatArray, volts: FloatArray | None, ct: Ratio) -> bool:
    return _peak(phases) < 0.25 * ct.primary and _side_by_size(phases, volts) != "primary"


def _unwired_phase(phases: FloatArray, circuit: Circuit, factor: float) -> int | None:
    """Unearthed networks often have CTs in two phases only: the third then reads nothing, even under load."""
    peaks = np.array([_peak(row[::3]) for row in phases])
    phase, (least, middle, most) = int(peaks.argmin()), np.sort(peaks)
    if not least < 0.005 * middle:
        return None
    live = np.delete(phases, phase, axis=0)
    early = [_peak(row[: len(row) // 20 + 1]) for row in (*live, live.sum(axis=0))]
    loaded = min(early) > max(20 * least, 0.7 * max(early))
    residual = max((_peak(_in_base_units(channel)) * factor for channel in circuit.residuals), default=math.inf)
    no_residual = residual < 0.02 * most < 0.04 * middle
    return phase if loaded or no_residual else None


def _measures_the_residual(neutral: FloatArray, total: FloatArray, phases: FloatArray) -> bool:
    """A neutral input is often unwired or scaled apart. Trust it if it agrees with the sum, or is finer."""
    if _peak(total) < 0.02 * _peak(phases):
        return _peak(neutral) < 0.04 * _peak(phases)
    return 0.9 < _peak(neutral) / max(_peak(total), 1e-12) < 1.1
