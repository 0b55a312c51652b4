"""Where the bundled files are, and how a file is written whole or not at all."""

import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from xlreliab.core.errors import InputError


def bundled_folder(name: str) -> Path:
    """`macros` or `workbook_templates`: inside the package when installed, beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    installed = package / "_bundled" / name
    return installed if installed.is_dir() else package.parent / name


@contextmanager
def replacing(target: Path) -> Iterator[Path]:
    """Yield a draft path, which takes the target's place only if the block ends without an error."""
    target = target.resolve()
    draft = target.with_name(f".{uuid.uuid4().hex[:12]}.part")
    try:
        draft.touch()
        yield draft
        with draft.open("rb+") as written:
            os.fsync(written.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise InputError(
            f"{target} cannot be written ({error.strerror or error})",
            "Close it if it is open in Excel, and check that its folder exists and has room",
        ) from error
    finally:
        if draft.exists():
            draft.unlink()


def write_whole(target: Path, content: bytes) -> None:
    with replacing(target) as draft:
        draft.write_bytes(content)
