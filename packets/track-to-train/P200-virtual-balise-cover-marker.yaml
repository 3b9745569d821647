# Group 420 is installed but not yet in service. A train that holds virtual balise cover 5 (see
# packet 6) ignores this telegram. From version 2.0, packet 0 does this job.
kind: balise
M_VERSION: "1.1"
N_PIG: 1st
N_TOTAL: 2 balises
NID_C: 75
NID_BG: 420
Q_LINK: unlinked
size: short
packets:
  - NID_PACKET: 200  # Virtual balise cover marker
    Q_DIR: both
    NID_VBCMK: 5  # this packet comes first
# hex: 91027F8960D232200E8BFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFC0
