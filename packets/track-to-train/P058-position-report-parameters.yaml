# RBC 1 wants a position report every six seconds, at each balise group, and when the tail of the
# train has cleared the points at Birch.
kind: radio
version: "3.0"
NID_MESSAGE: 24  # General message
T_TRAIN: 50 s
M_ACK: required
NID_LRBG: 75/165
packets:
  - NID_PACKET: 58  # Position report parameters
    Q_DIR: nominal
    T_CYCLOC: 6 s
    D_CYCLOC: no cyclic report
    M_LOC: at every LRBG
    locations:
      - {D_LOC: 900 m, Q_LGTLOC: min safe rear end}  # km 17.4
# hex: 1804C00004E2225814A74812106FFFE420E100
