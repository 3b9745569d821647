"""What the layouts are said to tell of other versions, against reading the bits in each."""

import pytest

from etcs_codec.codec.kinds import KINDS
from etcs_codec.codec.likeness import likeness
from etcs_codec.codec.reading import attempt
from etcs_codec.language.versions import SYSTEM_VERSIONS
from tests.schema.test_compiled import samples
from tests.schema.test_views import KIND_OF, SEEDS


@pytest.mark.parametrize("version", ["1.1", "2.1", "3.0"] if SEEDS == 1 else SYSTEM_VERSIONS)
def test_alike_versions_read_the_same_and_misfits_read_nothing(version):
    alike_count = misfit_count = 0
    for schema, data in samples(version, SEEDS):
        if (kind := KIND_OF[schema]) in ("radio", "handover"):
            message = attempt(data, kind, version)
            alike, undecided = likeness(message, data[0], KINDS[kind].versions)
            misfits = set(KINDS[kind].versions) - alike - set(undecided)
            for other in alike:
                assert vars(attempt(data, kind, other)) == vars(message), data.hex()
            for other in misfits:
                assert attempt(data, kind, other) is None, data.hex()
            alike_count, misfit_count = alike_count + len(alike), misfit_count + len(misfits)
    assert alike_count > 200
    assert misfit_count > 10
