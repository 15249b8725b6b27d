"""A measured fault, as it is reported."""

from relaywatch_analysis.results.record import Fault, FaultStage, by_phase
from relaywatch_analysis.waveform.bursts import Burst
from relaywatch_analysis.waveform.circuits import Circuit
from relaywatch_analysis.waveform.sampling import Grid
from relaywatch_analysis.waveform.stages import Stage


def describe_fault(grid: Grid, burst: Burst, stages: list[Stage], circuit: Circuit) -> Fault:
    def ms(index: float) -> float:
        return round(1000 * grid.time_s(index), 1)

    return Fault(
        type=stages[0].type,
        inception_ms=ms(burst.start) if burst.begins else None,
        cleared_ms=ms(burst.stop) if burst.ends else None,
        current_a=by_phase(stages[0].current_a),
        circuit=[channel.name for channel in circuit.currents],
        later_stages=[
            FaultStage(type=stage.type, start_ms=ms(stage.start), current_a=by_phase(stage.current_a))
            for stage in stages[1:]
        ],
    )
