"""Speed of the codec and of a cold start, as ratios in one run. See docs/performance.md."""

import sys
import time

from common import ETCS, VERSION, best_seconds, children_time, each, radio_mix, run

import etcs_codec as etcs
from etcs_codec.language.messages import RADIO


def library():
    mix = radio_mix(1000)
    schemas = {data[0]: RADIO.get(data[0], VERSION).bytewise for data in mix}
    messages = [etcs.decode(data, "radio", VERSION) for data in mix]
    print(f"mix: {sum(map(len, mix)) / len(mix):.1f} bytes on average")
    pairs = {
        "decode": (
            each(lambda data: etcs.decode(data, "radio", VERSION), mix),
            each(lambda data: schemas[data[0]].parse(data, version=VERSION), mix),
        ),
        "encode": (
            each(lambda message: etcs.encode(message), messages),
            each(lambda node: schemas[node.NID_MESSAGE].build(node, version=VERSION), messages),
        ),
    }
    for name, jobs in pairs.items():
        ours, interpreter = best_seconds(*jobs, rounds=15, clock=time.process_time)
        rates = f"{len(mix) / ours:,.0f}/s against {len(mix) / interpreter:,.0f}/s"
        print(f"{name}: {interpreter / ours:.1f} times construct's interpreter ({rates})")


def cold_start():
    message = radio_mix(1)[0].hex()
    ours, floor = best_seconds(
        lambda: run([ETCS, "decode", message]),
        lambda: run([sys.executable, "-c", "import construct"]),
        rounds=15,
        clock=children_time,
    )
    print(f"cold start: {ours / floor:.2f} times importing construct ({ours * 1000:.0f} ms)")


if __name__ == "__main__":
    library()
    cold_start()
