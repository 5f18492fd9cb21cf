"""Text that is safe and pleasant on a terminal."""

import math


def printable(text: str) -> str:
    """Crawled text must not move the cursor or retitle the window."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def duration(seconds: float) -> str:
    return f"{seconds * 1000:.1f} ms" if seconds < 1 else f"{seconds:.1f} s"


def percent(share: float) -> str:
    """To about two figures, however small."""
    if share == 0:
        return "0%"
    return f"{share:.{min(max(1, -1 - math.floor(math.log10(abs(share)))), 8)}%}"


def without_origin(text: str, origin: str) -> str:
    return text.replace(f"{origin}/", "/")


def byte_size(count: int) -> str:
    for unit, size in (("GB", 1e9), ("MB", 1e6), ("kB", 1e3)):
        if count >= size:
            return f"{count / size:,.1f} {unit}"
    return counted(count, "byte")
