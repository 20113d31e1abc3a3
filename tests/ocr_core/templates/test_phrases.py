from hypothesis import given
from hypothesis import strategies as st
from rapidfuzz.distance import Levenshtein

from ocr_core.templates.phrases import Phrase, Phrases

_KEYS = st.text("AENT", min_size=4, max_size=14)


@given(st.lists(_KEYS, min_size=1, max_size=12), _KEYS)
def test_the_index_of_phrases_loses_none_that_is_near_enough(known, word):
    fewest = min(Levenshtein.distance(word, key) for key in known)
    found = Phrases(Phrase(key, "total", "test") for key in known).find(word)
    is_near = fewest <= int(0.3 * len(word)) and len(word) <= max(map(len, known)) + 3
    assert [match.edits for match in found] == [fewest] * is_near
