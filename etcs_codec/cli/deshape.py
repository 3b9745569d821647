"""`etcs deshape`."""

from collections.abc import Iterable, Iterator

import click

from etcs_codec.airgap import CodingError, Receiver, ShapedTelegram
from etcs_codec.capture.textfile import UnreadableError, text_lines
from etcs_codec.cli import conversion, guard, options
from etcs_codec.cli.console import complain
from etcs_codec.cli.conversion import Place, Results
from etcs_codec.cli.inputs import open_input, or_standard_input, source_name
from etcs_codec.cli.progress import progress
from etcs_codec.cli.telegram_lines import Columns
from etcs_codec.codec.hexadecimal import from_hex
from etcs_codec.errors import EtcsError


@click.command("deshape")
@click.argument("inputs", nargs=-1, metavar="[BITS|FILE]...", callback=guard.read)
@click.option(
    "--stream",
    type=click.Choice(["bits", "hex", "binary"]),
    help="Run the receiver on each input, a raw bit stream written in this way.",
)
@conversion.pairs_option
@conversion.format_option
@options.output
def command(
    inputs: tuple[str, ...], stream: str | None, pairs: bool, form: str, output: str | None
) -> None:
    """Check shaped balise telegrams, and give their user bits.

    Each argument, or line of a file, is hex, base64 or a string of 0 and 1. Both halves of a
    `user;shaped` line must agree. A telegram that breaks any coding condition is an error;
    with --stream, only one that a receiver refuses.
    """
    with conversion.results_to(output, form, ["user"] + ["shaped"] * pairs) as results:
        if not stream:
            conversion.convert_lines(inputs, _deshaped, results)
            return
        for index, argument in enumerate(or_standard_input(inputs), 1):
            if stream != "binary" and conversion.is_data(argument):
                _receive(f"argument {index}", _pieces([argument], stream), results)
            else:
                _receive(source_name(argument), _file_pieces(argument, stream), results)


def _deshaped(place: Place, line: Columns) -> list[ShapedTelegram]:
    if line.shaped is None:
        raise EtcsError("expected a shaped telegram, found user bits; use etcs shape")
    return [conversion.checked(place, line.shaped, line.user)]


def _receive(source: str, pieces: Iterator[str | bytes], results: Results) -> None:
    """One balise passage. A line that is not bits ends it, since skipping it would be a slip."""
    receiver = Receiver()
    count = number = found = 0
    with progress(None, "bits") as advance:
        try:
            for piece in pieces:
                for reception in receiver.feed(piece):
                    found += 1
                    place = Place(source, f"bit {reception.offset}")
                    _report(place, reception.inverted, reception.telegram, results)
                bits = len(piece) * (8 if isinstance(piece, bytes) else 1)
                count, number = count + bits, number + 1
                advance(bits)
        except UnreadableError:
            raise
        except EtcsError as error:
            results.fail(Place(source, f"line {number + 1}"), error)
            return
    if not found:
        results.fail(Place(source, ""), EtcsError(f"no telegram in {count:,} bits"))


def _report(
    place: Place, inverted: bool, telegram: ShapedTelegram | None, results: Results
) -> None:
    if inverted:
        conversion.note_inversion(place)
    if telegram is None:
        results.fail(place, CodingError("control bits", "unknown telegram format"))
        return
    if telegram.fault:
        complain(f"{place}: received, but badly shaped: {telegram.fault}")
    results.write(place, telegram)


def _file_pieces(path: str, notation: str) -> Iterator[str | bytes]:
    with open_input(path) as stream:
        if notation == "binary":
            yield from iter(stream.read1, b"")
        else:
            yield from _pieces(text_lines(stream), notation)


def _pieces(lines: Iterable[str], notation: str) -> Iterator[str | bytes]:
    for line in lines:
        text = line.partition("#")[0]
        yield from_hex(text) if notation == "hex" else "".join(text.split())
