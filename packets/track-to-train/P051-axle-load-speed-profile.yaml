# Heavy trains must slow down for the steel bridge from km 25.2 to 25.4.
---
# From 2.0. In 3.0 an entry is for that category alone; in 2.x it covers heavier ones too.
kind: radio
version: "3.0"
NID_MESSAGE: 24  # General message
T_TRAIN: 1900 s
M_ACK: required
NID_LRBG: 75/240
packets:
  - NID_PACKET: 51  # Axle load speed profile
    Q_DIR: nominal
    restrictions:
      - D_AXLELOAD: 1200 m
        L_AXLELOAD: 200 m
        Q_FRONT: rear end
        loads:
          - {M_AXLELOADCAT: D2, V_AXLELOAD: 80 km/h}
          - {M_AXLELOADCAT: D3, V_AXLELOAD: 80 km/h}
          - {M_AXLELOADCAT: D4, V_AXLELOAD: 80 km/h}
          - {M_AXLELOADCAT: D4XL, V_AXLELOAD: 80 km/h}
          - {M_AXLELOADCAT: E4, V_AXLELOAD: 50 km/h}
          - {M_AXLELOADCAT: E5, V_AXLELOAD: 50 km/h}
# hex: 18074000B98C22581E066825D04B001903072020809202880B14305000
---
# 1.0 and 1.1: tonnes in place of categories. An entry is for that load and above.
kind: radio
version: "1.1"
NID_MESSAGE: 24  # General message
T_TRAIN: 1900 s
M_ACK: required
NID_LRBG: 75/240
packets:
  - NID_PACKET: 51  # Axle load speed profile
    Q_DIR: nominal
    restrictions:
      - D_AXLELOAD: 1200 m
        L_AXLELOAD: 200 m
        Q_FRONT: rear end
        loads:
          - {M_AXLELOAD: 22.5 t, V_AXLELOAD: 80 km/h}
          - {M_AXLELOAD: 25 t, V_AXLELOAD: 50 km/h}
# hex: 18058000B98C22581E066817D04B0019012D20C85000
