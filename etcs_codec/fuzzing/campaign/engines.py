"""Several connections at once. Each has a thread, and they take turns while one waits."""

import threading
from collections.abc import Callable, Sequence

from etcs_codec.fuzzing.campaign.targets import Target


def play_in_turns(
    targets: Sequence[Target], play: Callable[[Target], None], stop: Callable[[], None]
) -> None:
    """`stop` makes each `play` return. The first error of any is raised."""
    if len(targets) == 1:
        play(targets[0])
        return
    turn, errors = threading.Lock(), list[BaseException]()

    def run(target: Target) -> None:
        target.turn = turn
        try:
            with turn:
                play(target)
        except BaseException as error:
            errors.append(error)
            stop()

    threads = [threading.Thread(target=run, args=[each], daemon=True) for each in targets]
    for thread in threads:
        thread.start()
    try:
        while alive := [each for each in threads if each.is_alive()]:
            alive[0].join(0.1)  # Windows takes no Ctrl-C in an endless wait
    finally:
        stop()
        turn.acquire(timeout=1)  # kept, so that the counts stand still
    if errors:
        raise errors[0]
