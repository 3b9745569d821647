"""One HTML file from a template, styles, scripts and data."""

import gzip
from base64 import b64encode
from collections.abc import Iterable
from hashlib import sha256
from importlib.resources import files
from typing import Any

import jinja2
import orjson


def assemble(
    template: str, styles: Iterable[str], scripts: Iterable[str], data: object, **values: Any
) -> str:
    """The policy lets just these styles and scripts run, and forbids every request."""
    style = "\n".join(_resource(f"{name}.css") for name in styles)
    script = "\n".join(_resource(f"{name}.js") for name in scripts)
    policy = (
        f"default-src 'none'; style-src {_digest(style)}; script-src {_digest(script)}; "
        "img-src data:; base-uri 'none'; form-action 'none'"
    )
    packed = b64encode(gzip.compress(orjson.dumps(data), 4, mtime=0)).decode()
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    page = environment.from_string(_resource(f"{template}.html"))
    return page.render(values, style=style, script=script, policy=policy, data=packed)


def _resource(name: str) -> str:
    return (files(__package__) / "page" / name).read_text(encoding="utf-8")


def _digest(text: str) -> str:
    return f"'sha256-{b64encode(sha256(text.encode()).digest()).decode()}'"
