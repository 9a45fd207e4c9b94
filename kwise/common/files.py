"""Files are written whole or not at all."""

import os
import secrets
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, TypeAlias

from kwise.common.errors import InputError

PathLike: TypeAlias = str | os.PathLike[str]


@contextmanager
def write_whole(path: PathLike, *, private: bool = False, overwrite: bool = True) -> Iterator[BinaryIO]:
    """Yield a stream whose bytes appear at ``path`` only if the block ends without an error.

    A ``private`` file is readable by its owner alone from its first byte.
    """
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".kwise-{secrets.token_hex(8)}.tmp")
    try:
        if os.path.exists(path):
            if not overwrite:
                raise FileExistsError
            if not os.path.isfile(path):
                raise InputError(f"cannot write {path}: it is not a regular file")
        flags = os.O_WRONLY | os.O_CREAT | os.O_EXCL | getattr(os, "O_BINARY", 0)
        with os.fdopen(os.open(draft, flags, 0o600 if private else 0o666), "wb") as stream:
            if target.exists() and not private:
                draft.chmod(stat.S_IMODE(target.stat().st_mode))
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        if overwrite:
            os.replace(draft, target)
        else:
            # Unlike a rename, a link fails if the name was taken in the meantime.
            os.link(draft, target)
    except FileExistsError as error:
        raise InputError(f"{path} already exists, and is never overwritten") from error
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from error
    finally:
        if draft.exists():
            draft.unlink()


def write_text(path: PathLike, text: str, *, private: bool = False, overwrite: bool = True) -> None:
    """Write UTF-8 text whole or not at all."""
    with write_whole(path, private=private, overwrite=overwrite) as stream:
        stream.write(text.encode())
