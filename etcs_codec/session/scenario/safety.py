"""The links of a train or an RBC that talks over TCP."""

from dataclasses import dataclass

from etcs_codec.airgap import euroradio
from etcs_codec.airgap.euroradio import Identity, Keys, Settings


@dataclass(frozen=True)
class Safety:
    """How messages travel: in the safety layer with `keys`, or bare without."""

    keys: Keys | None
    check_macs: bool = True

    def calling(self, engine: str, rbc: str) -> euroradio.Link:
        if self.keys is None:
            return euroradio.BareLink()
        parties = Identity.parse(engine), Identity.parse(rbc)
        return euroradio.Initiator(*parties, self.keys, Settings(check_macs=self.check_macs))

    def answering(self, rbc: str) -> euroradio.Link:
        if self.keys is None:
            return euroradio.BareLink()
        settings = Settings(check_macs=self.check_macs)
        return euroradio.Responder(Identity.parse(rbc), self.keys, settings)
