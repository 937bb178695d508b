"""From a file's bytes to its text."""

import codecs

from pbpviz.errors import InputError

LARGEST_FILE_MB = 50
# UTF-32 comes first, since its little-endian mark begins like UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_ARCHIVES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b")  # zip and xlsx, xls, gzip


def decode(name: str, content: bytes) -> tuple[str, list[str]]:
    """The text, and a note if its encoding had to be assumed."""
    if len(content) > LARGEST_FILE_MB * 2**20:
        raise InputError(f"{name} is larger than the limit of {LARGEST_FILE_MB} MB.")
    if content.startswith(_ARCHIVES):
        raise InputError(f"{name} is a workbook or an archive. Save its table as CSV.")
    notes = []
    try:
        text = content.decode(_unicode_encoding(content))
    except UnicodeDecodeError as error:
        # Text in an old code page is almost never valid UTF-8 by chance.
        if error.encoding != "utf-8" or not content.decode(errors="ignore").isascii():
            line = content.count(b"\n", 0, error.start) + 1
            raise InputError(
                f"{name}, line {line}: this is not valid {error.encoding.upper()}. "
                "Save the file again as UTF-8."
            ) from None
        text = content.decode("cp1252", errors="backslashreplace")
        notes.append(f"{name} is not Unicode, so it was read as Windows-1252.")
    if "\0" in text:
        raise InputError(f"{name} is not a text file. Save its table as CSV.")
    # Old DOS programs end a file with Ctrl-Z.
    return text.lstrip("\ufeff").rstrip("\x1a"), notes


def _unicode_encoding(content: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    # With no mark, UTF-16 still shows itself: every other byte of plain text is zero.
    opening = content[:200]
    if opening[1::2].count(0) > len(opening) / 4:
        return "utf-16-le"
    if opening[0::2].count(0) > len(opening) / 4:
        return "utf-16-be"
    return "utf-8"
