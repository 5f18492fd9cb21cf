"""The real sites that `make sites` unpacks."""

from pathlib import Path

CHECKOUT = Path(__file__).parent.parent
DOCS = ("postgresql-doc-15", "python3.11-doc", "openjdk-17-doc")
_WEB_ROOTS = {
    "postgresql-doc-15": "postgresql-doc-15/html",
    "python3.11-doc": "python3.11/html",
    "openjdk-17-doc": "openjdk-17-jre-headless/api",
    "rust-doc": "rust-doc/html",
    "python-statsmodels-doc": "python-statsmodels-doc/html",
    "python-sklearn-doc": "python-sklearn-doc/html",
    "libgtkmm-3.0-doc": "libgtkmm-3.0-doc/reference/html",
    "python-django-doc": "python-django-doc/html",
    "scala-doc": "scala-2.11/api/library",
}


def web_root(package: str) -> Path:
    return CHECKOUT / ".sites" / package / "usr/share/doc" / _WEB_ROOTS[package]
