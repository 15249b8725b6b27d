"""What one circuit of a record showed."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from relaywatch_analysis.arrays import FloatArray
from relaywatch_analysis.model.event import PICKUP, TRIP
from relaywatch_analysis.model.instant import SECOND
from relaywatch_analysis.model.record import Record
from relaywatch_analysis.model.settings import Element
from relaywatch_analysis.model.site import Relay, Site
from relaywatch_analysis.results.record import Fault
from relaywatch_analysis.waveform.bursts import Context, find_bursts, is_uneventful
from relaywatch_analysis.waveform.circuits import Circuit
from relaywatch_analysis.waveform.observation import Shot
from relaywatch_analysis.waveform.phasor import cycle_dft
from relaywatch_analysis.waveform.primary import to_primary
from relaywatch_analysis.waveform.sampling import guess_nominal_hz, to_grids
from relaywatch_analysis.waveform.shots import Setting, measure
from relaywatch_analysis.waveform.signals import Signals


@dataclass(frozen=True, eq=False)
class Reading:
    circuit: Circuit
    neutral: str | None
    nominal_hz: float
    shots: list[Shot]
    faults: list[Fault]
    cycles_s: FloatArray
    cycles_a: FloatArray
    doubt: str | None
    derived: str | None

    @property
    def first_fault(self) -> tuple[float, float]:
        """The load before it, and its largest phase current."""
        shot = next((shot for shot in self.shots if shot.cause == "fault"), None)
        return (shot.load_a, max(self.faults[0].current_a[phase] for phase in "ABC")) if shot else (0.0, 0.0)


def read_circuit(record: Record, circuit: Circuit, site: Site, relay: Relay | None, signals: Signals) -> Reading:
    primary = to_primary(circuit, relay)
    nominal_hz = record.frequency_hz or site.frequency_hz or guess_nominal_hz(record.time_s, primary.currents_a)
    elements = (relay.elements if relay else ()) or record.account.elements
    doubt = primary.doubt or record.doubt
    line = (site.line_of(relay) if relay else None) or record.account.line
    setting = Setting(
        context=Context(
            phase_pickup_a=_lowest_pickup_a(elements, "phase"),
            earth_pickup_a=_lowest_pickup_a(elements, "earth"),
            rating_a=None if primary.doubt else primary.rating_a,
            resolution_a=primary.resolution_a,
            responded=any(event.kind in (PICKUP, TRIP) for event in signals.events),
            tripped=any(event.kind == TRIP for event in signals.events),
            picked_up_at_start=signals.picked_up_at_start,
        ),
        channels=[channel.name for channel in circuit.currents],
        line=line if primary.true_volts and not primary.doubt else None,
        trips_s=[(event.time_ns - record.start_ns) / SECOND for event in signals.events if event.kind == TRIP],
    )
    shots: list[Shot] = []
    faults: list[Fault] = []
    cycles_s, cycles_a = [np.zeros(0)], [np.zeros((2, 0))]
    for grid in to_grids(record.time_s, primary, nominal_hz, record.filtered):
        size = np.abs(cycle_dft(grid.currents_a, grid.per_cycle))
        cycles_s.append(grid.at_s(np.arange(size.shape[1], dtype=np.float64) * grid.per_cycle))
        cycles_a.append(np.vstack([size[:3].max(axis=0), size[3]]))
        if is_uneventful(size, setting.context):
            continue
        for burst in find_bursts(grid, setting.context, max((shot.load_a for shot in shots), default=0.0)):
            restruck = bool(shots) and grid.time_s(burst.start) < shots[-1].stop_s and shots[-1].restrikes
            if not restruck and (found := measure(grid, burst, setting)):
                shots.append(found[0])
                faults += [found[1]] if found[1] else []
    return Reading(
        circuit,
        primary.neutral,
        nominal_hz,
        shots,
        faults,
        np.concatenate(cycles_s),
        np.hstack(cycles_a),
        doubt,
        primary.derived,
    )


def _lowest_pickup_a(elements: Sequence[Element], measures: str) -> float:
    return min((element.pickup_a for element in elements if element.measures == measures), default=math.inf)
