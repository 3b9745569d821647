"""Makes a Python target into a command, or puts it on loopback.

python fuzz/targets/serve.py fuzz/targets/faulty_rbcs.py:TrustsLPacket --port 7911
"""

import argparse
import asyncio
import sys
import traceback
from contextlib import suppress

from etcs_codec import EtcsError
from etcs_codec.airgap import euroradio
from etcs_codec.fuzzing.campaign.targets import CALLS, read_call
from etcs_codec.fuzzing.campaign.targets.python import load_factory

LOOPBACK = "127.0.0.1"
TRAIN, RBC = euroradio.Identity.engine(1001), euroradio.Identity.rbc(1, 1)


def on_lines(factory):
    target = None
    for line in sys.stdin:
        request, _, data = line.partition(" ")
        try:
            if request == "radio":
                replies = target.receive(bytes.fromhex(data))
            elif request == "balise":
                replies = target.balise(bytes.fromhex(data))
            elif request.strip() in CALLS:
                name, arguments = read_call(line.strip())
                replies = getattr(target, name)(*arguments)
            else:
                target = factory()
                replies = target.start() if hasattr(target, "start") else []
                if hasattr(target, "balise"):
                    print("balises")
                for name in CALLS:
                    if hasattr(target, name):
                        print(name)
            for reply in replies:
                print(reply.hex())
        except ConnectionError:
            print("drop")
        print(flush=True)


async def attend(target, connection):
    """A crash costs the connection, as if a watchdog had restarted the unit."""
    try:
        for reply in target.start() if hasattr(target, "start") else ():
            await connection.send(reply)
        async for event in connection:
            if isinstance(event, euroradio.Received):
                for reply in target.receive(event.message):
                    await connection.send(reply)
    except (ConnectionError, euroradio.DisconnectedError):
        pass
    except Exception as error:
        print("crashed:", *traceback.format_exception_only(error), end="", file=sys.stderr)


async def as_rbc(factory, port, keys):
    def new_link():
        return euroradio.Responder(RBC, keys) if keys else euroradio.BareLink()

    async def handle(connection):
        await attend(factory(), connection)

    async with await euroradio.serve(handle, new_link, LOOPBACK, port) as server:
        print(f"listening on {LOOPBACK}:{server.address[1]}", flush=True)
        await server.serve_forever()


async def as_obu(factory, port, keys):
    while True:
        link = euroradio.Initiator(TRAIN, RBC, keys) if keys else euroradio.BareLink()
        try:
            async with await euroradio.connect(link, LOOPBACK, port) as connection:
                await attend(factory(), connection)
        except euroradio.DisconnectedError:
            await asyncio.sleep(0.2)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("target", help="file.py:name")
    parser.add_argument("--port", type=int, help="an RBC listens here; an on-board calls it")
    parser.add_argument("--keys", help="a file of Euroradio keys; without it, bare messages")
    given = parser.parse_args()
    try:
        factory = load_factory(given.target)
        keys = given.keys and euroradio.Keys.from_file(given.keys)
        if given.port is None:
            on_lines(factory)
        else:
            play = as_obu if hasattr(factory(), "start") else as_rbc
            with suppress(KeyboardInterrupt):
                asyncio.run(play(factory, given.port, keys))
    except (EtcsError, OSError) as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
