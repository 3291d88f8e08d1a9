"""A smooth estimate of a sample's distribution, which gives better limits than the raw plot when data are few."""

import numpy as np

from .sample import Sample
from .smoothing_hazard import predictive_hazard
from .source import Smoothed
from .survival import SurvivalTable


def smooth(sample: Sample) -> Smoothed:
    table, positive = sample.table, sample.values > 0
    logs, ended = np.sort(np.log(sample.values[positive])), np.sort(np.log(sample.values[positive & sample.finished]))
    if not len(ended) or logs[-1] - logs[0] < 1e-9:
        return Smoothed(sample, table, sample.notes)
    entries = np.empty(0) if sample.entry is None else np.sort(np.log(sample.entry[sample.entry > 0]))
    edges, level = predictive_hazard(logs, ended, entries, table.complete)
    fine = np.interp(np.linspace(0, len(edges) - 1, 4 * len(edges) - 3), np.arange(len(edges)), edges)
    ages = np.insert(np.exp(fine), 0, 0.0)
    survival = table.survival[0] * np.insert(np.exp(-np.interp(fine, edges, level)), 0, 1.0)
    if table.complete:
        ages, survival = np.append(ages, 2 * ages[-1]), np.append(survival, 0.0)
    return Smoothed(sample, SurvivalTable.linear(ages, survival), sample.notes)
