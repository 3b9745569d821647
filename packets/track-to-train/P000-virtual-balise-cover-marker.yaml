# Group 420 is installed but not yet in service. A train that holds virtual balise cover 5 (see
# packet 6) ignores this telegram.
kind: balise
M_VERSION: "3.0"
N_PIG: 1st
N_TOTAL: 2 balises
NID_C: 75
NID_BG: 420
Q_LINK: unlinked
size: short
packets:
  - NID_PACKET: 0  # Virtual balise cover marker
    NID_VBCMK: 5  # this packet comes first and has no direction
# hex: B0027F8960D20005FFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFC0
