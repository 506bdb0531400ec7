"""The lecturer's secret, from which every student's numbers derive."""

import hmac
import json
import os
import secrets
from pathlib import Path

from seirlib.io.text_files import encoding_of

_SHORTEST = 32


def read_secret(path: Path) -> str:
    """The secret in a file, which may have passed through an editor or an email."""
    content = path.read_bytes()
    secret = content.decode(encoding_of(content), errors="replace").strip()
    if len(secret) < _SHORTEST:
        raise ValueError(
            f"The secret in {path} has fewer than {_SHORTEST} characters, so a student could guess "
            "it. Restore the file, or delete it if no handouts have gone out."
        )
    return secret


def make_private_folder(folder: Path) -> None:
    """A folder that other users of the machine cannot read, and that git leaves out."""
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    (folder / ".gitignore").write_text("*\n")


def make_secret(path: Path) -> None:
    """Write a new secret, and never over an old one."""
    make_private_folder(path.parent)
    with os.fdopen(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600), "w") as file:
        file.write(f"{secrets.token_hex(32)}\n")


def seal(secret: str, *data: object) -> str:
    """A short checksum that cannot be made, or tried against a guess, without the secret."""
    return hmac.digest(secret.encode(), json.dumps({"seal": data}).encode(), "sha256").hex()[:12]
