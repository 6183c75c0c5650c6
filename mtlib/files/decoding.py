"""From the bytes of a text file to its text, in the encodings that spreadsheets write."""

import codecs
import re

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _attempt(content: bytes, encoding: str) -> str | None:
    try:
        return content.decode(encoding)
    except UnicodeError:
        return None


def _reads_as_korean(text: str) -> bool:
    """Whether most non-ASCII letters are everyday Hangul, and not stray bytes in Latin words."""
    foreign = re.findall(r"[^\x00-\x7f]", text)[:2000]
    words = re.findall(r"[가-힣]{2,}|(?<![A-Za-z])[가-힣](?![A-Za-z])", text)[:2000]
    everyday = sum(min(letter.encode("cp949")) > 0xA0 for word in words for letter in word)
    return everyday >= 0.6 * len(foreign)


def _reads_as_western(text: str) -> bool:
    """Other code pages read as runs of accented letters, and damaged UTF-8 as pairs such as Ã©."""
    return not re.search(r"[^\x00-\x7f]{4}|[ÂÃ][\xa0-\xbf]", text)


def decode(content: bytes, encoding: str | None = None) -> str:
    """Decode by `encoding`, by the byte-order mark, or by the one encoding that makes sense."""
    encoding = encoding or next((name for mark, name in _MARKS if content.startswith(mark)), None)
    head = content[:4096]
    if not encoding and head.count(0) > len(head) / 8:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    if encoding:
        try:
            return content.decode(encoding).lstrip("\ufeff")
        except LookupError:
            raise ValueError(f"encoding must name a text encoding; got {encoding!r}") from None
        except UnicodeError as error:
            raise ValueError(f"is not valid {encoding} text ({error})") from None
    if (text := _attempt(content, "utf-8")) is not None:
        return text
    if (text := _attempt(content, "cp949")) and _reads_as_korean(text):
        return text
    if (text := _attempt(content, "cp1252")) and _reads_as_western(text):
        return text
    lines = enumerate(content.splitlines(), start=1)
    row = next(number for number, line in lines if _attempt(line, "utf-8") is None)
    raise ValueError(
        f"row {row} is not UTF-8, and is not clearly CP949 or Windows-1252. Save the file as "
        "UTF-8, or give its encoding (--encoding)"
    )
