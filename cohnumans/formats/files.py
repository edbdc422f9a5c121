"""The one place where bytes are read and written."""

import codecs
import os
import tempfile
from pathlib import Path

from cohnumans.errors import InputError
from cohnumans.resources import check_limit, limit

PathName = str | os.PathLike[str]


def read_bytes(path: PathName) -> bytes:
    try:
        with open(path, "rb") as file:
            check_limit("file_size", os.fstat(file.fileno()).st_size, "the size of the file")
            content = file.read(limit("file_size") + 1)
    except OSError as error:
        raise InputError(f"the file cannot be read: {error.strerror}") from None
    check_limit("file_size", len(content), "the size of the file")
    return content


def decode(content: bytes) -> str:
    """Text in UTF-8, in UTF-16 with a byte-order mark, or else in Windows-1252, with \\n for every line end."""
    is_wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    for encoding in ("utf-16",) if is_wide else ("utf-8-sig", "cp1252"):
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError:
            continue
        if not text.strip():
            raise InputError("the file is empty")
        return text.replace("\r\n", "\n").replace("\r", "\n")
    raise InputError("the file is not text in UTF-8, UTF-16 or Windows-1252")


def write_atomically(path: PathName, content: str | bytes) -> None:
    """Replace the file in one step, so that a failure leaves the old one as it was."""
    data, target = content.encode("utf-8") if isinstance(content, str) else content, Path(path).resolve()
    try:
        if target.exists() and not target.is_file():  # A device or a pipe cannot be replaced.
            target.write_bytes(data)
            return
        with tempfile.TemporaryDirectory(dir=target.parent, prefix=".cohnumans-") as folder:
            with open(draft := Path(folder, "draft"), "wb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                draft.chmod(target.stat().st_mode)
            draft.replace(target)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}") from None
