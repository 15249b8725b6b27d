"""Phasors of evenly spaced samples. Magnitudes are RMS, and angles refer to sample 0."""

import numpy as np

from relaywatch_analysis.arrays import ComplexArray, FloatArray

_TURN = np.exp(2j * np.pi / 3)
_TO_SEQUENCE = np.array([[1, 1, 1], [1, _TURN, _TURN**2], [1, _TURN**2, _TURN]]) / 3
# The DC offset of a circuit with X/R = 1 decays with this time constant, in cycles.
_FASTEST_DECAY = 1 / (2 * np.pi)


def rotor(per_cycle: int, count: int, first: int = 0, harmonic: int = 1) -> ComplexArray:
    """exp(-j h w t) for `count` samples from index `first`."""
    one_cycle = np.exp(-2j * np.pi * harmonic * (np.arange(per_cycle) + first) / per_cycle)
    return np.resize(one_cycle, count)


def sliding_dft(samples: FloatArray, per_cycle: int, first: int = 0, harmonic: int = 1) -> ComplexArray:
    """The one-cycle Fourier phasor of the window that starts at each sample. `first` is the index of sample 0."""
    total = np.zeros((*samples.shape[:-1], samples.shape[-1] + 1), dtype=np.complex128)
    np.cumsum(samples * rotor(per_cycle, samples.shape[-1], first, harmonic), axis=-1, out=total[..., 1:])
    return np.asarray((total[..., per_cycle:] - total[..., :-per_cycle]) * (np.sqrt(2) / per_cycle))


def alternating(samples: FloatArray, per_cycle: int) -> FloatArray:
    """The samples without a slow offset, such as the tail that a CT leaves after clearing.

    A second difference over an eighth of a cycle, scaled so that the fundamental passes unchanged.
    """
    n, k = per_cycle, max(per_cycle // 8, 1)
    padded = np.concatenate([samples[..., n - k : n], samples, samples[..., -n : k - n]], axis=-1)
    return np.asarray(
        (2 * samples - padded[..., : -2 * k] - padded[..., 2 * k :]) / (2 - 2 * np.cos(2 * np.pi * k / n))
    )


def cycle_dft(samples: FloatArray, per_cycle: int) -> ComplexArray:
    """One phasor for each whole cycle."""
    cycles = samples.shape[-1] // per_cycle
    blocks = samples[..., : cycles * per_cycle].reshape(*samples.shape[:-1], cycles, per_cycle)
    turn = rotor(per_cycle, per_cycle) * (np.sqrt(2) / per_cycle)
    return np.asarray(np.einsum("...i,i", blocks, turn.real) + 1j * np.einsum("...i,i", blocks, turn.imag))


def offset_free_window(per_cycle: int) -> int:
    """How many samples one `offset_free_dft` phasor rests on."""
    return per_cycle + max(per_cycle // 4, 1)


def offset_free_dft(samples: FloatArray, per_cycle: int, first: int = 0, harmonic: int = 1) -> ComplexArray:
    """`sliding_dft` with a decaying DC offset removed.

    Harmonics sum to nothing over a cycle, so a cycle's sum S belongs to the offset A r**n alone, and two sums a
    quarter cycle apart give r. The offset adds S (1 - r) / (1 - r exp(-j h w dt)) to the Fourier sum.
    """
    shift = offset_free_window(per_cycle) - per_cycle
    sums = sliding_dft(samples, per_cycle, harmonic=0).real
    early, late = sums[..., :-shift], sums[..., shift:]
    decay = np.divide(late, early, out=np.ones_like(early), where=np.abs(early) > 1e-12)
    r = np.clip(decay, np.exp(-shift / (per_cycle * _FASTEST_DECAY)), 1.0) ** (1 / shift)
    leak = early * (1 - r) / (1 - r * np.exp(-2j * np.pi * harmonic / per_cycle))
    plain = sliding_dft(samples, per_cycle, first, harmonic)[..., :-shift]
    return np.asarray(plain - leak * rotor(per_cycle, early.shape[-1], first, harmonic))


def fitted_phasor(samples: FloatArray, per_cycle: int, first: int = 0) -> ComplexArray:
    """The least-squares sinusoid of each row, for a stretch too short for `offset_free_dft`."""
    turn = rotor(per_cycle, samples.shape[-1], first)
    cosine, sine = np.linalg.lstsq(np.column_stack([turn.real, turn.imag]), samples.T)[0]
    return np.asarray((cosine + 1j * sine) / np.sqrt(2))


def sequence(phases: ComplexArray) -> ComplexArray:
    """Zero, positive and negative sequence components of rows A, B, C."""
    return np.asarray(_TO_SEQUENCE @ phases[:3])


def unbalance(phases: ComplexArray) -> float:
    """The smaller of positive and negative sequence over the larger, so that phase rotation does not matter."""
    small, large = sorted(np.abs(sequence(phases)[1:]))
    return float(small / large) if large else 0.0
