"""The hazard behind a few values, as the average of all the smooth hazards that could have produced them."""

import numpy as np
from scipy import special

from ..arrays import Floats

P = dict(pad=2.5, top=1.0, slope=0.5, amps=(0.15, 0.5, 1.2), lens=(0.5, 1.2), pen=0.5, shift=0.5)
CELLS, K = 120, 18


def predictive_hazard(logs: Floats, ended: Floats, entries: Floats, complete: bool) -> tuple[Floats, Floats]:
    """Edges in log age, and the cumulative hazard at each."""
    centre, spread = logs.mean(), logs.std()
    low, high = (logs[0] - centre) / spread - P["pad"], (logs[-1] - centre) / spread + P["top"] * complete
    u = 2 * np.sinh(np.linspace(np.arcsinh(low / 2), np.arcsinh(high / 2), CELLS + 1))
    edges = centre + spread * u
    edges[-1] = max(edges[-1], logs[-1])

    def total(points: Floats) -> Floats:
        rows = np.searchsorted(points, edges)
        sums = np.concatenate(([0.0], np.cumsum(points - centre)))
        return np.diff(sums[rows] + (len(points) - rows) * (edges - centre)) / spread

    exposure = np.maximum(total(logs) - total(entries), 0)
    counts = np.diff(np.searchsorted(ended, edges, "right"))
    mid = (u[1:] + u[:-1]) / 2
    z = np.linspace(0, 1, CELLS)
    span = 2 * (np.arcsinh(high / 2) - np.arcsinh(low / 2)) + 2
    freq = np.pi * np.arange(1, K + 1) / span
    basis = np.column_stack((np.ones(CELLS), mid, np.sin(np.outer(1 + z * (span - 2), freq)) * np.sqrt(2 / span)))
    bases = [1.28 * mid - 0.33, -(mid**2) / 2 - 0.92 - special.log_ndtr(-mid)]
    offsets, variances, prior = [], [], []
    for base in bases:
        for amp in P["amps"]:
            for length in P["lens"]:
                offsets.append(base)
                variances.append(
                    np.concatenate(
                        ([4.0, P["slope"] ** 2], amp**2 * 2.5 * length * np.exp(-((length * freq) ** 2) / 2) + 1e-9)
                    )
                )
                prior.append(-P["pen"] * amp)
    offset, precision = np.array(offsets), 1 / np.array(variances)
    pairs = (basis[:, :, None] * basis[:, None, :]).reshape(CELLS, -1)
    size = basis.shape[1]
    beta = np.zeros((len(offset), size))
    beta[:, 0] = np.log(counts.sum() / (np.exp(np.minimum(offset, 30)) @ exposure))
    for _ in range(30):
        rate = np.exp(np.minimum(offset + beta @ basis.T, 30)) * exposure
        hessian = (rate @ pairs).reshape(-1, size, size) + precision[:, :, None] * np.eye(size)
        step = np.linalg.solve(hessian, ((counts - rate) @ basis - precision * beta)[..., None])[..., 0]
        move = np.abs(step @ basis.T).max(axis=1, keepdims=True)
        beta += step / np.maximum(move / 2, 1)
        if move.max() < 0.01:
            break
    eta = np.minimum(offset + beta @ basis.T, 30)
    evidence = eta @ counts - np.exp(eta) @ exposure - (precision * beta**2).sum(1) / 2
    evidence += (np.log(precision).sum(1) - np.linalg.slogdet(hessian)[1]) / 2 + prior
    levels = np.cumsum(np.exp(eta) * np.diff(u), axis=1)
    level = -special.logsumexp(special.log_softmax(evidence)[:, None] - levels, axis=0)
    return edges, np.maximum.accumulate(np.insert(level, 0, 0.0))
