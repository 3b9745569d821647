# Ahead lie the tunnel, which needs the air intakes closed, the bridge, where a train should not
# stop, and a neutral section in the overhead line.
kind: radio
version: "3.0"
NID_MESSAGE: 24  # General message
T_TRAIN: 1750 s
M_ACK: required
NID_LRBG: 75/200
packets:
  - NID_PACKET: 68  # Track condition
    Q_DIR: nominal
    conditions:  # each distance counts from the start of the entry before
      - {D_TRACKCOND: 500 m, L_TRACKCOND: 3000 m, M_TRACKCOND: air tightness}  # km 20.5
      - {D_TRACKCOND: 4700 m, L_TRACKCOND: 200 m, M_TRACKCOND: non-stopping area}  # km 25.2
      - {D_TRACKCOND: 1800 m, L_TRACKCOND: 150 m, M_TRACKCOND: main power switch off}  # km 27.0
# hex: 18068000AAE6225819088821501F41770A224B80320038400969
