"""Who handed in each file. The code inside it decides only where its name cannot."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum

from mtlib.coursework.key import Assignment
from mtlib.coursework.labels import FOLDER, Account, Label, is_zip, labels
from mtlib.coursework.notebook import Submission
from mtlib.coursework.roll import SHORTEST_ID, Roll


class Basis(IntEnum):
    """How a file is known to be a student's, the surest first."""

    ACCOUNT = 0
    CONTESTED_ACCOUNT = 1
    CODE_OR_HANDOUT = 2
    CHOSEN_NAME = 3


@dataclass(frozen=True)
class Sender:
    """Who handed a file in.

    Attributes:
        student: The submitter's code; empty if that cannot be told.
        doubt: What the instructor should know about how it was told, or why it was not.
        concerns: The other students whose file it may be.
    """

    student: str
    basis: Basis = Basis.ACCOUNT
    doubt: str = ""
    concerns: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Returned:
    """A file, with what its name says."""

    submission: Submission
    sender: Sender
    label: Label | None = None

    @property
    def path(self) -> str:
        """Where it is in the download."""
        return self.submission.path.as_posix()

    @property
    def attempt(self) -> str:
        """When it was handed in, if its name says."""
        return self.label.attempt if self.label else ""


def _by_codes(fits: dict[Account, set[str]], codes: dict[Account, set[str]]) -> dict[Account, str]:
    """Give each account to the one student whom it fits and whose code it holds."""
    settled: dict[Account, str] = {}
    while True:
        taken = {(account.system, student) for account, student in settled.items()}
        claims = {
            account: {x for x in codes[account] & students if (account.system, x) not in taken}
            for account, students in fits.items()
            if account not in settled
        }
        if not (single := {x: min(claim) for x, claim in claims.items() if len(claim) == 1}):
            return settled
        settled |= single


def _in_doubt(
    account: Account, peers: list[Account], settled: dict[Account, str], held: set[str]
) -> Iterator[Sender]:
    """Whose an account is, when its name fits several students or none. `peers` fit the same."""
    kind = "the folder" if account.system == FOLDER else f"the {account.system} account"
    why = "whose name is shared" if account.students else "which fits nobody on the roster"
    origin = f"It came from {kind} {account.name}, {why}"
    student, claims = settled.get(account, ""), Counter(map(settled.get, peers))
    left = frozenset(x for x in account.students if x not in claims)
    # If every namesake handed something in, then so did the one whose code is nowhere.
    last = min(left) if len(left) == 1 and len(peers) == len(account.students) else ""
    if not student:
        is_last = last and claims[None] == 1
        yield (
            Sender(last, doubt=f"{origin}, and no other is left for this student.")
            if is_last
            else Sender("", doubt=f"{origin}.", concerns=left | held)
        )
    elif claims[student] == 1:
        yield Sender(student, doubt=f"{origin}, and is known by its code.", concerns=left)
    else:
        doubt = f"{claims[student]} accounts handed in one code, and no name says whose is which."
        yield Sender(student, Basis.CONTESTED_ACCOUNT, doubt, frozenset() if last else left)
        if last:
            yield Sender(last, Basis.CONTESTED_ACCOUNT, doubt)


def _senders(codes: dict[Account, set[str]], roll: Roll) -> dict[Account, list[Sender]]:
    """Whose each account is, given the codes that its files hold."""
    peers = defaultdict(list)
    for account in codes:
        peers[account.system, account.students].append(account)
    sure = {
        x: min(x.students)
        for x in codes
        if len(x.students) == 1 and (x.is_exact or len(peers[x.system, x.students]) == 1)
    }
    # Where the roster has a system's own ids, an account that is not on it is a stranger's.
    has_ids = {"Canvas": bool(roll.canvas), "Blackboard": roll.has_usernames}
    closed = {x.system for x in sure if has_ids.get(x.system)}
    unseen = roll.by_code.keys() - {student for x, student in sure.items() if x.system != FOLDER}
    fits = {
        x: set(x.students) or (set() if x.system in closed else unseen)
        for x in codes
        if x not in sure
    }
    settled = _by_codes(fits, codes)
    return {x: [Sender(student)] for x, student in sure.items()} | {
        x: [*_in_doubt(x, peers[x.system, x.students], settled, codes[x])] for x in fits
    }


def _unlabelled(submission: Submission, roll: Roll) -> Sender:
    """Whose a file is that has only the name that a student gave it."""
    *above, name = submission.path.parts
    tails = re.findall(r"(?<![0-9a-f])[0-9a-f]{8}(?![0-9a-f])", name)
    handout = next((roll.handouts[x] for x in tails if x in roll.handouts), None)
    rest = name.replace(handout.file.removesuffix(".ipynb"), " ") if handout else name
    # A sender's name may have been put beside the hand-out's, or on a zip around it.
    texts = [*(x[:-4] for x in above if is_zip(x)), rest.rpartition(".")[0] or rest]
    found = (roll.mentioned(x) for x in texts if len(x) >= SHORTEST_ID or not x.isdigit())
    named = next(filter(None, found), frozenset([handout.code] if handout else []))
    codes = roll.codes(submission)
    if codes and (not named or codes[0] in named):
        return Sender(codes[0], Basis.CODE_OR_HANDOUT)
    if len(named) == 1:
        is_as_handed_out = handout is not None and handout.file == name
        return Sender(min(named), Basis.CODE_OR_HANDOUT if is_as_handed_out else Basis.CHOSEN_NAME)
    doubt = "Its name fits several students." if named else ""
    return Sender("", Basis.CHOSEN_NAME, doubt, named | set(codes))


def identify(students: Sequence[Assignment], files: Sequence[Submission]) -> list[Returned]:
    """Say who handed in each file. One that may be either of two namesakes' is listed for both."""
    roll = Roll(students)
    labelled = list(zip(files, labels(files, roll), strict=True))
    codes = defaultdict[Account, set[str]](set)
    for each, label in labelled:
        if label:
            codes[label.account].update(roll.codes(each)[:1])
    senders = _senders(codes, roll)
    return [
        Returned(each, sender, label)
        for each, label in labelled
        for sender in (senders[label.account] if label else [_unlabelled(each, roll)])
    ]
