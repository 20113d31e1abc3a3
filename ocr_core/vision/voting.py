"""Several views of one run of text, and the reading that they support best."""

from dataclasses import replace

import numpy as np

from ocr_core.arrays import Floats
from ocr_core.vision.ctc import likelihood
from ocr_core.vision.row import View


def elected(views: list[View]) -> View:
    """The view that reads the likeliest text, with the doubt of all of them."""
    texts = [tuple(view.path.classes.tolist()) for view in views]
    odds = {
        text: np.array([likelihood(view.probabilities, text) for view in views])
        for text in dict.fromkeys(texts)
        if text
    }
    if not odds:
        return views[0]
    # By the mean of square roots, so that one bad cut weighs less than in a plain mean.
    winner = max(odds, key=lambda text: float(np.sqrt(odds[text]).sum()))
    own = odds[winner]
    clearest = max((i for i, text in enumerate(texts) if text == winner), key=own.__getitem__)
    support, against = (np.sqrt(share.clip(0)).sum() ** 2 for share in (own, 1 - own))
    return replace(views[clearest], agreement=float(support / (support + against)))


def tempered(certainties: Floats, agreement: float) -> Floats:
    """So that together they are no surer than the views were. The least sure lose most."""
    doubts = -np.log(certainties.clip(1e-6, 1 - 1e-7))
    excess = max(0.0, -np.log(max(agreement, 1e-6)) - doubts.sum())
    shares = np.sqrt(doubts)
    return np.asarray(np.exp(-doubts - excess * shares / shares.sum()))
