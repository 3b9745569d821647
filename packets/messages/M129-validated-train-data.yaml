# At Birch, the driver has confirmed the train data. The RBC answers with message 8.
kind: radio
version: "3.0"
NID_MESSAGE: 129  # Validated train data
T_TRAIN: 48 s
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
  - NID_PACKET: 11  # Validated train data
    NC_CDTRAIN: 150 mm
    NC_TRAIN: passenger train
    L_TRAIN: 200 m
    V_MAXTRAIN: 160 km/h
    M_LOADINGGAUGE: G1
    M_AXLELOADCAT: B1
    M_AIRTIGHT: fitted
    N_AXLE: 24
    traction:
      - {M_VOLTAGE: AC 25 kV 50 Hz, NID_CTRACTION: 100}
      - {M_VOLTAGE: DC 1.5 kV, NID_CTRACTION: 101}
    NID_NTC: [20]  # the national systems on board
# hex: 810A400004B00030F2C000E689605280E6500140028FE99858210C0020642001048302119106508A00
