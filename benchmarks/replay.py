"""How much faster than real time the VDE 8 journey replays. See docs/performance.md."""

from common import ETCS, best_seconds, run

from etcs_codec.session import replay

if __name__ == "__main__":
    journey = replay("vde8")
    jobs = {"library": lambda: replay("vde8"), "command": lambda: run([ETCS, "replay", "vde8"])}
    print(f"journey: {journey.seconds:,.0f} s, {len(journey.steps):,} steps")
    for name, seconds in zip(jobs, best_seconds(*jobs.values()), strict=True):
        print(f"{name}: {journey.seconds / seconds:,.0f} times real time ({seconds:.2f} s)")
