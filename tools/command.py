"""Runs the fcg command: $FCG, or else the checkout's release build."""

import os
import subprocess
import sys
from pathlib import Path

RELEASE_BUILD = Path(__file__).resolve().parent.parent / "target/release/fcg"


def run(arguments: list[str], text: str) -> tuple[int, list[str]]:
    """The exit status and the lines of output."""
    done = finished(arguments, text, None)
    return done.returncode, done.stdout.splitlines()


def complaints(arguments: list[str]) -> str:
    """What it writes to standard error."""
    return finished(arguments, "", subprocess.PIPE).stderr


def finished(
    arguments: list[str], text: str, stderr: int | None
) -> subprocess.CompletedProcess[str]:
    fcg = os.environ.get("FCG", str(RELEASE_BUILD))
    try:
        return subprocess.run(
            [fcg, *arguments], input=text, stdout=subprocess.PIPE, stderr=stderr, encoding="utf-8"
        )
    except OSError as error:
        sys.exit(f"cannot run {fcg}: {error.strerror}; run `cargo build --release`, or set FCG")
