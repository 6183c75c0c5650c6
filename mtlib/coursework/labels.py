"""The names and folders that learning systems give to what students hand in."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from mtlib.coursework.notebook import Submission
from mtlib.coursework.roll import SHORTEST_ID, Roll

FOLDER = "folder"

# name[_LATE]_user_file_original. Anonymous marking has no name, and anon_XXXXX for the user.
_CANVAS = re.compile(
    r"(?:(?P<name>.*?)[_-])??(?P<late>(?:LATE|late)_)?(?<![^_])(?P<user>\d+|anon_[^\W_]+)"
    r"_(?:(?P<file>\d+)_|(?:text|link)\.html$)"
)
_MOODLE = re.compile(r"(?P<name>.*?)_(?P<user>\d+)_assignsubmission_")
# title_username_attempt_time[_original]. Any word will do, in case a course translates "attempt".
_BLACKBOARD = re.compile(r"(?P<lead>[^_]*_.+?)_[^\W\d_]+_(?P<time>\d{4}(?:-\d\d){5})")
_MOST_CODES_IN_OWN_FOLDER = 2


@dataclass(frozen=True)
class Account:
    """One person who handed files in.

    Attributes:
        system: The learning system that named them, or `FOLDER`.
        name: What it calls this person.
        students: The codes of those whom that fits.
        is_exact: Whether it goes by an id, and not by a name that others may share.
    """

    system: str
    name: str
    students: frozenset[str]
    is_exact: bool = False


@dataclass(frozen=True)
class Label:
    """What a system's name for a file says.

    Attributes:
        attempt: When it was handed in, if it says.
        shown: The name of the person or the group, as it is written there.
        reply: What to call a file in a zip of feedback, for the system to match it to this one.
    """

    account: Account
    is_late: bool = False
    attempt: str = ""
    shown: str = ""
    reply: str = ""


def _moodle(found: re.Match[str], roll: Roll) -> Label:
    students = roll.named(found["name"]) or roll.mentioned(found["name"])
    # Only the grading worksheet has this number, and it is another in each assignment.
    listed = roll.with_id(f"participant {found['user']}")
    is_exact = bool(listed) and (listed <= students or not students)
    account = Account("Moodle", found["user"], listed if is_exact else students, is_exact)
    # Its folders end in "file" from version 4.1. Until then, it needs an underscore after that.
    gap = "/" if found.string == f"{found[0]}file" else "_"
    return Label(account, shown=found["name"], reply=f"{found[0]}file{gap}feedback.html")


def _splits(lead: str) -> list[tuple[str, str]]:
    return [(lead[: gap.start()], lead[gap.end() :]) for gap in re.finditer("_", lead)]


def _blackboard(found: re.Match[str], roll: Roll, titles: Counter[str]) -> Label:
    # Both a title and a username may hold underscores, but the title is the same for everyone.
    title, user = max(_splits(found["lead"]), key=lambda split: titles[split[0]])
    name = user if titles[title] else found["lead"]
    students = roll.with_id(user)
    account = Account("Blackboard", name, students, len(students) == 1)
    return Label(account, attempt=found["time"], shown=user)


def _titles(files: Iterable[Submission], roll: Roll) -> Counter[str]:
    """For how many students each text comes before the username in a Blackboard name."""
    found = (_BLACKBOARD.match(part) for each in files for part in each.path.parts)
    leads = {x["lead"] for x in found if x}
    return Counter(title for x in leads for title, user in _splits(x) if roll.with_id(user))


def _canvas(found: re.Match[str], roll: Roll) -> Label | None:
    name, user, is_late = found["name"] or "", found["user"], bool(found["late"])
    named, numbered = roll.named(name), roll.with_id(user)
    if user in roll.canvas:
        exact = frozenset([roll.canvas[user]])
    else:
        exact = numbered & named if named or len(user) < SHORTEST_ID else numbered
    # Canvas finds the user and the attachment in the name, so one with no attachment gets no reply.
    said = {"shown": name, "reply": found.string if found["file"] else ""}
    if exact:
        return Label(Account("Canvas", user, exact, is_exact=True), is_late, **said)
    if name != name.lower() or (not named and min(len(user), len(found["file"] or user)) < 3):
        return None  # Such as a student's own IE_301_2_final.ipynb.
    return Label(Account("Canvas", user, frozenset() if roll.canvas else named), is_late, **said)


def is_zip(part: str) -> bool:
    """Whether a part of a path is named as a zip."""
    return part.lower().endswith(".zip")


def _system_label(part: str, is_file: bool, roll: Roll, titles: Counter[str]) -> Label | None:
    """A system's words come before the student's own, which may look like another system's."""
    read: list[tuple[int, Label]] = []
    if found := _MOODLE.match(part):
        read.append((found.end(), _moodle(found, roll)))
    if is_file and (found := _BLACKBOARD.match(part)):
        read.append((found.end(), _blackboard(found, roll, titles)))
    if is_file and (found := _CANVAS.match(part)) and (label := _canvas(found, roll)):
        read.append((found.end(), label))
    if fitting := [each for each in read if each[1].account.students]:
        return min(fitting, key=lambda each: each[0])[1]
    return read[0][1] if read else None


def _own_folders(files: Sequence[Submission], roll: Roll) -> dict[tuple[str, ...], Account]:
    """The folders that are one student's each, and not a section's that has such a name."""
    held = defaultdict(set)
    for each in files:
        for folder in each.path.parents[:-1]:
            if not any(map(is_zip, folder.parts)):
                held[folder.parts].update(roll.codes(each)[:1])
    named = {parts: students for parts in held if (students := roll.mentioned(parts[-1]))}
    vague = {x for x in named if x[-1].isdigit() and len(x[-1]) < SHORTEST_ID}
    # A folder with many students' work in it is one student's only among others that are.
    parents = {x[:-1] for x in named if len(held[x]) <= _MOST_CODES_IN_OWN_FOLDER}
    return {
        parts: Account(FOLDER, "/".join(parts), students, len(students) == 1)
        for parts, students in named.items()
        if parts[:-1] in parents and (parts not in vague or len(held[parts]) <= 1)
    }


def labels(files: Sequence[Submission], roll: Roll) -> list[Label | None]:
    """For each file, the outermost name that says whose it is. Inner ones are the student's."""
    titles, folders = _titles(files, roll), _own_folders(files, roll)

    def label(parts: tuple[str, ...]) -> Label | None:
        for depth, part in enumerate(parts, start=1):
            if found := _system_label(part, depth == len(parts) or is_zip(part), roll, titles):
                return found
            if parts[:depth] in folders:
                return Label(folders[parts[:depth]])
        return None

    found = [label(each.path.parts) for each in files]
    canvas = defaultdict(set)
    for each, named in zip(files, found, strict=True):
        if named and named.account.system == "Canvas":
            canvas[named.account].update(roll.codes(each)[:1])
    if any(account.students or not account.name.isdigit() for account in canvas):
        return found
    # Names such as ie_301_2026_kim are not Canvas's, if none of them fits and several share one.
    return [None if x and len(canvas.get(x.account, ())) > 1 else x for x in found]
