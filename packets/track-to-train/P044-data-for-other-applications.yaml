# At the end of the ETCS line, a balise carries data for national system 20. ETCS passes the bits on
# without reading them; these ones are made up.
---
# From 2.0.
kind: balise
M_VERSION: "3.0"
N_PIG: 1st
N_TOTAL: 2 balises
NID_C: 75
NID_BG: 400
Q_LINK: linked
size: short
packets:
  - NID_PACKET: 44  # Data for other applications
    Q_DIR: nominal
    NID_XUSER: 102  # for a national system, which is named next
    NID_NTC: 20
    OTHER_DATA: "0x2A50"
# hex: B0027F8960C84B101C19850A943FFFFFFFFFFFFFFFFFFFFFFFFFC0
---
# 1.0 and 1.1: NID_NTC never follows, so NID_XUSER alone names the receiver.
kind: balise
M_VERSION: "1.1"
N_PIG: 1st
N_TOTAL: 2 balises
NID_C: 75
NID_BG: 400
Q_LINK: linked
size: short
packets:
  - NID_PACKET: 44  # Data for other applications
    Q_DIR: nominal
    NID_XUSER: 300
    OTHER_DATA: "0x2A50"
# hex: 91027F8960C84B10184B0A943FFFFFFFFFFFFFFFFFFFFFFFFFFFC0
