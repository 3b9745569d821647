# At the platform in Birch, the driver has entered the running number of the service.
kind: radio
version: "3.0"
NID_MESSAGE: 136  # Train position report
T_TRAIN: 40 s
NID_ENGINE: 50123
packets:
  - NID_PACKET: 0  # Position report
    NID_LRBG: 75/165
    D_LRBG: 230 m
    Q_DIRLRBG: nominal
    Q_DLRBG: nominal
    L_DOUBTOVER: 10 m
    L_DOUBTUNDER: 10 m
    Q_INTEGRITY: no information
    V_TRAIN: standstill
    Q_DIRTRAIN: nominal
    M_MODE: Stand By
    M_LEVEL: Level 2
  - NID_PACKET: 5  # Train running number
    NID_OPERATIONAL: "8421"
# hex: 8807C00003E80030F2C000E689605280E6500140028FE998280D61087FFFC0
