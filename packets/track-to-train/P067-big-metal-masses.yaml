# The steel bridge from km 25.2 to 25.4 can upset the self-test of the balise antenna, so the train
# is to ignore such alarms there.
kind: balise
M_VERSION: "3.0"
N_PIG: 1st
N_TOTAL: 2 balises
NID_C: 75
NID_BG: 240
Q_LINK: linked
size: short
packets:
  - NID_PACKET: 67  # Big metal masses
    Q_DIR: nominal
    areas:
      - {D_TRACKCOND: 1190 m, L_TRACKCOND: 220 m}  # 10 m to spare at each end
# hex: B0027F89607850D01E2129806E03FFFFFFFFFFFFFFFFFFFFFFFFC0
