"""Several views of one text segment, and the reading that they support best."""

from dataclasses import replace

import numpy as np
from rapidfuzz.distance import Levenshtein

from ocr_core.arrays import Floats
from ocr_core.recognition.alphabet import BLANK, Alphabet
from ocr_core.recognition.ctc import likelihood
from ocr_core.recognition.row import View, Vote

_DISSENT = 4  # how much more a character's doubt weighs where all other views differ


def elected(views: list[View], alphabet: Alphabet) -> View:
    """Return the view that reads the likeliest text, with a record of how the others voted."""
    views = [_stripped(view, alphabet.classes[" "]) for view in views]
    texts = [tuple(view.path.classes.tolist()) for view in views]
    likelihoods = {
        text: np.array([likelihood(view.probabilities, text) for view in views])
        for text in dict.fromkeys(texts)
        if text
    }
    if not likelihoods:
        return views[0]
    # By the mean of square roots, so that one bad cut weighs less than in a plain mean.
    winner = max(likelihoods, key=lambda text: float(np.sqrt(likelihoods[text]).sum()))
    own = likelihoods[winner]
    clearest = max((i for i, text in enumerate(texts) if text == winner), key=own.__getitem__)
    support, against = (np.sqrt(share.clip(0)).sum() ** 2 for share in (own, 1 - own))
    view, agreement = views[clearest], float(support / (support + against))
    places = [
        min(edit.src_pos, len(winner) - 1)
        for text in texts
        for edit in Levenshtein.editops(winner, text)
    ]
    disputed = view.xs[view.path.steps[places].astype(int)]
    return replace(view, vote=Vote(agreement, disputed, len(views)))


def _stripped(view: View, space: int) -> View:
    """Turn spaces at either end into blanks, since they would split the vote."""
    best = view.probabilities.argmax(axis=1)
    printed = (best != BLANK) & (best != space)
    outside = (printed.cumsum() == 0) | (printed[::-1].cumsum()[::-1] == 0)
    probabilities = view.probabilities.copy()
    probabilities[outside, BLANK] += probabilities[outside, space]
    probabilities[outside, space] = 0
    return replace(view, probabilities=probabilities, known_path=None)


def tempered(certainties: Floats, xs: Floats, vote: Vote) -> Floats:
    """Lower the certainties to the views' agreement. Disputed characters lose most."""
    doubts = -np.log(certainties.clip(1e-6, 1 - 1e-7))
    excess = max(0.0, -np.log(max(vote.agreement, 1e-6)) - doubts.sum())
    nearest = np.abs(xs[:, None] - vote.disputed).argmin(axis=0)
    shares = np.sqrt(doubts) + _DISSENT * np.bincount(nearest, minlength=len(xs)) / vote.voters
    return np.asarray(np.exp(-doubts - excess * shares / shares.sum()))
