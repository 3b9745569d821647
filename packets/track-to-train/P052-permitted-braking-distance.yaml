# On the approach to the level crossing at km 13.0, each train works out the speed from which its
# emergency brake would stop it within 700 m.
kind: radio
version: "3.0"
NID_MESSAGE: 24  # General message
T_TRAIN: 1250 s
M_ACK: required
NID_LRBG: 75/100
packets:
  - NID_PACKET: 52  # Permitted braking distance
    Q_DIR: nominal
    restrictions:
      - D_PBD: 700 m
        Q_GDIR: downhill
        G_PBDSR: 4 ‰
        Q_PBDSR: emergency brake
        D_PBDSR: 2300 m  # the restriction runs from km 12.3 to the crossing
        L_PBDSR: 700 m
# hex: 180540007A1222580C868815902BC02047E02BC000
