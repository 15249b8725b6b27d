"""From a record to its faults, its events and the currents to replay."""

import math
from dataclasses import dataclass

import numpy as np

from relaywatch_analysis.arrays import FloatArray
from relaywatch_analysis.model.event import PICKUP, TRIP
from relaywatch_analysis.model.instant import to_datetime, to_ns
from relaywatch_analysis.model.record import Record
from relaywatch_analysis.model.site import Channels, Relay, Site
from relaywatch_analysis.results.record import Fault, RecordResult
from relaywatch_analysis.waveform.bursts import Context, find_bursts
from relaywatch_analysis.waveform.cause import cause_of
from relaywatch_analysis.waveform.circuits import Circuit, find_circuits
from relaywatch_analysis.waveform.describe import describe_fault
from relaywatch_analysis.waveform.observation import Observation, Shot
from relaywatch_analysis.waveform.phasor import cycle_dft
from relaywatch_analysis.waveform.primary import to_primary
from relaywatch_analysis.waveform.sampling import guess_nominal_hz, to_grids
from relaywatch_analysis.waveform.signals import Signals, read_signals
from relaywatch_analysis.waveform.stages import measured_steps, split_stages, track


@dataclass(frozen=True, eq=False)
class _Reading:
    """What one circuit of a record showed."""

    circuit: Circuit
    neutral: str | None
    nominal_hz: float
    shots: list[Shot]
    faults: list[Fault]
    rise_a: float
    cycles_s: FloatArray
    cycles_a: FloatArray
    doubt: str | None
    warnings: tuple[str, ...]


def observe(record: Record, site: Site) -> Observation:
    """Raises ChannelError if the site file names a channel that the record lacks."""
    relay = site.relay(*record.names)
    device = relay.id if relay else _own_name(record)
    signals = read_signals(record, relay, device)
    circuits = find_circuits(record, relay.channels if relay else Channels())
    readings = [_read(record, circuit, site, relay, signals) for circuit in circuits]
    readings = [reading for reading in readings if len(reading.cycles_s)]
    readings.sort(key=lambda reading: (-reading.rise_a, -float(reading.cycles_a[0].max())))
    main = readings[0] if readings else None
    warnings = [*record.warnings, *(main.warnings if main else ())]
    doubt = main.doubt if main else None
    if not circuits:
        warnings.append("No three phase currents were found; name them under the relay's `channels` (ia, ib, ic).")
    elif not main:
        warnings.append("It holds no two unbroken cycles of waveform at four samples a cycle, so nothing was measured.")
    elif len(readings) > 1:
        signals = read_signals(record, relay, device, main.circuit.label)
        if _is_unlike(readings[1], main):
            doubt = "it holds several live circuits; name the relay's own under `channels` (ia, ib, ic)"
    duration_s = float(record.time_s[-1])
    nominal_hz = main.nominal_hz if main else record.frequency_hz or site.frequency_hz
    result = RecordResult(
        file=record.file,
        device=device,
        start=to_datetime(record.start_ns),
        frequency_hz=nominal_hz,
        samples=len(record.time_s),
        duration_ms=round(duration_s * 1000, 3),
        analog_channels=len(record.analog),
        digital_channels=len(record.digital),
        fault=main.faults[0] if main and main.faults else None,
        later_shots=main.faults[1:] if main else [],
        other_circuits=[reading.faults[0] for reading in readings[1:] if reading.faults],
        disturbance=next((shot.cause for shot in main.shots), None) if main and not main.faults else None,
        channels=(_channel_names(main) if main else {}) | signals.chosen,
        warnings=warnings,
    )
    return Observation(
        identity=record.identity,
        device=device,
        start_ns=record.start_ns,
        end_ns=record.start_ns + to_ns(duration_s),
        frequency_hz=nominal_hz or 50.0,
        step_s=float(np.diff(record.time_s[:16]).min(initial=1.0)),
        shots=tuple(main.shots) if main else (),
        events=signals.events,
        watches_trip=signals.watches_trip,
        cycles_s=main.cycles_s if main else np.zeros(0),
        cycles_a=main.cycles_a if main else np.zeros((2, 0)),
        doubt=doubt,
        result=result,
    )


def _own_name(record: Record) -> str:
    """SEL writes its firmware id as the device, and others a serial number: the station name says more."""
    nameless = not record.device or record.device.isdigit() or record.device.startswith(("FID=", "SEL-"))
    return record.sender or (record.station if nameless else "") or record.device or record.file


def _is_unlike(other: _Reading, main: _Reading) -> bool:
    """Whether replaying on `other` instead could change a verdict."""
    peak, main_peak = float(other.cycles_a[0].max()), float(main.cycles_a[0].max())
    return peak > 0.01 * main_peak and abs(peak - main_peak) > 0.02 * main_peak


def _channel_names(reading: _Reading) -> dict[str, list[str]]:
    names = {
        "currents": [channel.name for channel in reading.circuit.currents],
        "neutral": [reading.neutral] if reading.neutral else [],
        "voltages": [channel.name for channel in reading.circuit.voltages],
    }
    return {role: found for role, found in names.items() if found}


def _lowest_pickup_a(relay: Relay | None, measures: str) -> float:
    return min((e.pickup_a for e in (relay.elements if relay else ()) if e.measures == measures), default=math.inf)


def _read(record: Record, circuit: Circuit, site: Site, relay: Relay | None, signals: Signals) -> _Reading:
    primary = to_primary(circuit, relay)
    nominal_hz = record.frequency_hz or site.frequency_hz or guess_nominal_hz(record.time_s, primary.currents_a)
    context = Context(
        phase_pickup_a=_lowest_pickup_a(relay, "phase"),
        earth_pickup_a=_lowest_pickup_a(relay, "earth"),
        rating_a=None if primary.doubt else primary.rating_a,
        resolution_a=primary.resolution_a,
        responded=any(event.kind in (PICKUP, TRIP) for event in signals.events),
        picked_up_at_start=signals.picked_up_at_start,
    )
    shots: list[Shot] = []
    faults: list[Fault] = []
    cycles_s, cycles_a = [np.zeros(0)], [np.zeros((2, 0))]
    rise_a = load_a = 0.0
    for grid in to_grids(record.time_s, primary, nominal_hz):
        size = np.abs(cycle_dft(grid.currents_a, grid.per_cycle))
        cycles_s.append(grid.start_s + np.arange(size.shape[1]) / grid.frequency_hz)
        cycles_a.append(np.vstack([size[:3].max(axis=0), size[3]]))
        for burst in find_bursts(grid, context, load_a):
            path = track(grid, burst, grid.currents_a)
            stages = split_stages(path, burst)
            cause = cause_of(grid, burst, path, stages[0], context)
            if cause == "noise":
                continue
            indices, steps_a = measured_steps(path, stages, burst)
            level_a = float(stages[0].current_a[:3].max())
            before_a = 0.0 if burst.before_a is None else float(np.abs(burst.before_a[:3]).max())
            load_a = max(load_a, before_a)
            shots.append(
                Shot(
                    cause=cause,
                    type=stages[0].type,
                    start_s=grid.time_s(burst.start),
                    stop_s=grid.time_s(burst.stop),
                    begins=burst.begins,
                    ends=burst.ends,
                    to_zero=burst.after_a is not None and burst.after_a < max(0.15 * before_a, 0.003 * level_a),
                    steps_s=grid.start_s + indices * grid.step_s,
                    steps_a=steps_a,
                )
            )
            if cause == "fault":
                faults.append(describe_fault(grid, burst, stages, circuit))
                rise_a = rise_a or max(level_a - before_a, 1e-9)
    return _Reading(
        circuit=circuit,
        neutral=primary.neutral,
        nominal_hz=nominal_hz,
        shots=shots,
        faults=faults,
        rise_a=rise_a,
        cycles_s=np.concatenate(cycles_s),
        cycles_a=np.hstack(cycles_a),
        doubt=primary.doubt,
        warnings=primary.warnings,
    )
