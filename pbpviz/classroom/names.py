"""Students' names: which may be used, and which two would look like one."""

import re
import unicodedata
from collections.abc import Iterable

from pbpviz.errors import InputError

LONGEST_NAME = 30

# Unicode files these as letters or symbols, but they are drawn as a gap.
_GAPS = re.compile("[\u2800\u3164\uffa0\U0001d159]")
# Beside the format characters, these have no shape: fillers, variation selectors and tags.
_SHAPELESS = re.compile(
    "[\u034f\u115f\u1160\u17b4\u17b5\u180b-\u180f\u2065\ufe00-\ufe0f\ufff0-\ufffc"
    "\U000e0000-\U000e0fff]"
)
# These would turn round the text that follows a name.
_DIRECTIONS = re.compile("[\u202a-\u202e\u2066-\u2069]")
# A phone may know emoji and ideographs that are newer than this Python.
_GROWING = re.compile("[\U0001f000-\U0001faff\U00020000-\U0003fffd]")
# Only their tags tell apart the flags of England, Scotland and Wales.
_FLAG_OR_CHARACTER = re.compile("\U0001f3f4[\U000e0061-\U000e007a]{5}\U000e007f|.", re.DOTALL)
# Keyboards choose among these by themselves.
_PLAIN_PUNCTUATION = str.maketrans("\u2018\u2019\u02bc\u2010\u2013", "'''--")


def checked_name(written: str, taken: Iterable[str]) -> str:
    """Only its spacing is changed, since many scripts need their joiners and variant forms."""
    name = " ".join(_GAPS.sub(" ", written).split())
    look = _look_of(name)
    if all(unicodedata.category(each)[0] in "MZ" for each in look):
        raise InputError("Type a name first.")
    if (length := len(unicodedata.normalize("NFC", name))) > LONGEST_NAME:
        raise InputError(f"A name may have {LONGEST_NAME} characters, and that has {length:,}.")
    if look in map(_look_of, taken):
        raise InputError("Someone in the class has that name. Add an initial.")
    if _DIRECTIONS.search(name) or not all(map(_can_be_shown, name)):
        raise InputError("That name has a character that cannot be shown.")
    return name


def _look_of(name: str) -> str:
    """The same for names that differ only in case, spacing, Unicode form or what is invisible."""
    folded = unicodedata.normalize("NFKD", _visible(name)).casefold()
    folded = unicodedata.normalize("NFKD", folded).translate(_PLAIN_PUNCTUATION)
    return " ".join(folded.replace("i\N{COMBINING DOT ABOVE}", "i").split())


def _visible(name: str) -> str:
    return "".join(
        part
        for part in _FLAG_OR_CHARACTER.findall(name)
        if len(part) > 1 or not _is_invisible(part)
    )


def _is_invisible(character: str) -> bool:
    return unicodedata.category(character) == "Cf" or bool(_SHAPELESS.match(character))


def _can_be_shown(character: str) -> bool:
    return character.isprintable() or _is_invisible(character) or bool(_GROWING.match(character))
