# On a line of version 1.1, newer trains are told of a safe place to stop in the tunnel. They read
# this packet in place of packet 68, so it repeats the air tightness.
kind: radio
version: "1.1"
NID_MESSAGE: 24  # General message
T_TRAIN: 1750 s
M_ACK: required
NID_LRBG: 75/200
packets:
  - NID_PACKET: 68  # Track condition
    Q_DIR: nominal
    conditions:
      - {D_TRACKCOND: 500 m, L_TRACKCOND: 3000 m, M_TRACKCOND: air tightness}
  - NID_PACKET: 206  # Track condition
    Q_DIR: nominal
    conditions:
      - {D_TRACKCOND: 500 m, L_TRACKCOND: 3000 m, M_TRACKCONDBC: air tightness}
      - {D_TRACKCOND: 1300 m, L_TRACKCOND: 400 m, M_TRACKCONDBC: tunnel stopping area}  # km 21.8
# hex: 18078000AAE6225819088810501F41770A0CE40C680FA0BB850851403202
