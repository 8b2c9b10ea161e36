"""The definitions in plain NumPy."""

import numpy as np


def distances(ground, members):
    differences = np.asarray(ground, float)[:, None] - np.asarray(members, float)
    return np.square(differences).sum(axis=2)


def loss(ground, members, weights=None):
    return np.average(distances(ground, members).min(axis=1, initial=np.inf), weights=weights)


def value(ground, members):
    e0 = np.zeros((1, ground.shape[1]))
    return loss(ground, e0) - loss(ground, np.vstack([members, e0]))


def greedy(matrix, k, weights=None):
    picks, nearest = [], np.full(len(matrix), np.inf)
    for _ in range(k):
        losses = np.average(np.minimum(matrix, nearest[:, None]), axis=0, weights=weights)
        picks.append(int(losses.argmin()))
        nearest = np.minimum(nearest, matrix[:, picks[-1]])
    return picks
