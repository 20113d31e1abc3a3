from hypothesis import given
from hypothesis import strategies as st

from ocr_core.load.text import decode


@given(
    st.text("abcäß€;\n", min_size=1), st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"])
)
def test_text_in_common_encodings(text, encoding):
    text = f"id;{text}".replace("ß€", "ß €")
    assert decode(text.replace("\n", "\r\n").encode(encoding)) == text.replace("\r", "")
