"""No student is nameless or passes for another, and every real name is taken as it is written."""

import sys
import unicodedata

import pytest

from pbpviz.classroom.names import checked_name
from pbpviz.errors import InputError

FORMAT = [c for c in map(chr, range(sys.maxunicode + 1)) if unicodedata.category(c) == "Cf"]
INVISIBLE = [*FORMAT, *"\u034f\u115f\u1160\u17b4\u180b\u2800\u3164\ufe0f\uffa0\U000e0100"]


def flag(region):
    return "🏴" + "".join(chr(0xE0000 + ord(letter)) for letter in region) + "\U000e007f"


def test_a_name_with_nothing_to_see_is_blank():
    for unseen in [*INVISIBLE, "\u0301", "\u00a0\u3000"]:
        for name in (unseen, f" {unseen} {unseen}"):
            with pytest.raises(InputError, match="Type a name"):
                checked_name(name, [])


def test_an_invisible_character_makes_no_new_name():
    for unseen in INVISIBLE:
        for name in (f"Ann Lee{unseen}", f"{unseen} Ann Lee", f"Ann {unseen} Lee"):
            with pytest.raises(InputError, match="has that name"):
                checked_name(name, ["Ann Lee"])


@pytest.mark.parametrize(
    "pair",
    [
        ("Ann", "A\u200cn\u00adn"), ("Ann Lee", "Ann\u00a0\u2009Lee"), ("Ann Lee", "Ann\u3164Lee"),
        ("Zoë", "ZOE\u0308"), ("Zoë", "Zoe\u034f\u0308"), ("Ann", "\uff21\uff4e\uff4e"),
        ("Ann", "\U0001d400nn"), ("Strauß", "STRAUSS"), ("İpek", "ipek"), ("Νίκος", "ΝΊΚΟΣ"),
        ("O'Neil", "O\u2019Neil"), ("민", "\u1106\u1175\u11ab"), ("❤", "❤\ufe0f"),
    ],
)  # fmt: skip
def test_names_that_look_alike_are_one(pair):
    for first, second in (pair, reversed(pair)):
        with pytest.raises(InputError, match="has that name"):
            checked_name(second, [checked_name(first, [])])


def test_real_names_are_all_taken_unchanged():
    names = [
        "Jose", "José", "Jo Ann", "Joann", "Nguyễn", "Nguyên", "علی\u200cرضا", "שרה\u200f",
        "ශ්\u200dරී", "कमल", "कमला", "น้ำ", "李", "\ufa19田", "葛\U000e0100城", "민준", "👍", "👍🏽",
        "👩\u200d🔬", "👨\u200d🔬", "🇫🇷", "🇮🇪", flag("gbsct"), flag("gbwls"), "\U0001fae9", "1️⃣",
        "e\u0301" * 30,
    ]  # fmt: skip
    for place, name in enumerate(names):
        assert checked_name(name, names[:place]) == name


@pytest.mark.parametrize("name", ["a\x00b", "a\u2067b", "a\ue000"])
def test_controls_and_private_characters_are_refused(name):
    with pytest.raises(InputError, match="cannot be shown"):
        checked_name(name, [])
