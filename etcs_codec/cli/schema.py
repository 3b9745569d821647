"""`etcs schema`."""

import json

import click

from etcs_codec.cli import options
from etcs_codec.cli.console import output_to
from etcs_codec.codec.notation.json_schema import document_schema


@click.command("schema")
@click.argument("subject", type=click.Choice(["document", "scenario"]), default="document")
@options.output
def command(subject: str, output: str | None) -> None:
    """Write the JSON Schema of message documents or of scenarios, for an editor.

    Save it with -o, and begin a YAML file with: # yaml-language-server: $schema=FILE
    """
    if subject == "scenario":
        from etcs_codec.session.scenario.json_schema import scenario_schema  # slow to import

    schema = scenario_schema() if subject == "scenario" else document_schema()
    with output_to(output) as out:
        out.lines([json.dumps(schema, indent=1)])
