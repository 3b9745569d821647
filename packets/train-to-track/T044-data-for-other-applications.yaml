# An application on the train sends a few bytes to its trackside partner along with a position
# report. ETCS does not read them; these ones are made up.
kind: radio
version: "3.0"
NID_MESSAGE: 136  # Train position report
T_TRAIN: 1306 s
NID_ENGINE: 50123
packets:
  - NID_PACKET: 0  # Position report
    NID_LRBG: 75/120
    D_LRBG: 1110 m
    Q_DIRLRBG: nominal
    Q_DLRBG: nominal
    L_DOUBTOVER: 27 m
    L_DOUBTUNDER: 27 m
    Q_INTEGRITY: no information
    V_TRAIN: 155 km/h
    Q_DIRTRAIN: nominal
    M_MODE: Full Supervision
    M_LEVEL: Level 2
  - NID_PACKET: 44  # Data for other applications
    NID_XUSER: 300
    OTHER_DATA: "0x0107E4"
# hex: 8807C0007F8A0030F2C000E689603C045650036006C3E819600DA58020FC80
