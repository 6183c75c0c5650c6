"""Which rows are failures. Words speak for themselves; 1 and 0 mean what the heading says."""

import re
from typing import Any

from mtlib.files.table import Sheet, fold, spellings, split_heading

ONE_MEANS_FAILED = spellings(
    "failed, failure, fail, event, status, event observed, observed, is failed, has failed, "
    "is failure, failure status, event status, failure indicator, event indicator, broken, dead, "
    "고장, 고장 여부, 상태"
)
ONE_MEANS_RUNNING = spellings(
    "censored, censor, is censored, right censored, suspended, is suspended, suspension, survived, "
    "running, still running, 중도절단, 중도절단 여부, 관측중단"
)
# Tools differ on what 1 means under these, so they are read only if they hold words.
NEEDS_WORDS = spellings("state, outcome, result, censoring, cens, censoring indicator, f or s, f/s")

_FAILED = spellings("f, fail, failed, failure, failures, event, broken, dead, exact, 고장")
_RUNNING = spellings(
    "s, c, susp, suspended, suspension, censored, right censored, running, still running, "
    "survived, survivor, working, in service, alive, ok, 정상, 가동, 중도절단, 관측중단"
)
_YES = spellings("1, yes, y, true, t, 예")
_NO = spellings("0, no, n, false, 아니오, 아니요")


def _word(cell: Any) -> str:
    text = str(cell)
    if found := re.fullmatch(r"([01])[.,]0+", text):
        return found[1]
    # Folding would turn −1 or 0.1 into something that looks valid.
    return text if re.search(r"\d", text) else fold(text).replace(" ", "")


def _meaning_of_one(heading: str) -> bool | None:
    """Whether 1 means failed, going by a key in the heading, such as (1 = failed), or its name."""
    name, remark = split_heading(heading)
    for digit, word in re.findall(r"([01])\s*[=:]\s*(\w+)", remark):
        if _word(word) in _FAILED | _RUNNING:
            return (_word(word) in _FAILED) == (digit == "1")
    name = name.replace(" ", "")
    return True if name in ONE_MEANS_FAILED else False if name in ONE_MEANS_RUNNING else None


def read_status(sheet: Sheet, one_means_failed: bool | None) -> tuple[list[bool], str]:
    """Whether each row failed, and how the column was read. The user's word beats the heading's."""
    cells, heading = sheet.cells["status"], sheet.headings["status"]
    if one_means_failed is None:
        one_means_failed = _meaning_of_one(heading)
    words = {cell: _word(cell) for cell in dict.fromkeys(cells)}
    used = set(words.values())
    f_is_false = "t" in used
    asks = split_heading(heading)[0] not in ("status", "상태") and one_means_failed
    meanings = {}
    for cell, word in words.items():
        cause = None
        if word == "f" and (used & _RUNNING if f_is_false else asks and not used & _RUNNING):
            cause = f"{cell!r} could mean failed or false; write the word out"
        elif word in _YES | _NO or (word == "f" and f_is_false):
            meanings[cell] = (word in _YES) == one_means_failed
            if one_means_failed is None:
                cause = (
                    f"the heading does not say whether {cell!r} means failed. Call the column "
                    "'failed' or 'censored', or use --failed-column or --censored-column"
                )
        elif word in _FAILED | _RUNNING:
            meanings[cell] = word in _FAILED
        else:
            found = "the cell is empty" if cell == "" else f"{str(cell)!r} is not a status"
            cause = f"{found}; use 1/0, F/S, failed/suspended or yes/no"
        if cause:
            raise sheet.error("status", cells.index(cell), cause)
    key = ", ".join(
        f"{cell} = {'failed' if failed else 'still running'}"
        for cell, failed in sorted(meanings.items(), key=lambda pair: (not pair[1], str(pair[0])))
    )
    return [meanings[cell] for cell in cells], key
