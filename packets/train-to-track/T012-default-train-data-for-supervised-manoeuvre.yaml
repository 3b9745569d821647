# An engine at Birch asks for a Supervised Manoeuvre. No train data has been entered, so it sends
# the values that it is configured with.
kind: radio
version: "3.0"
NID_MESSAGE: 131  # Request for Supervised Manoeuvre
T_TRAIN: 410 s
NID_ENGINE: 50900
packets:
  - NID_PACKET: 0  # Position report
    NID_LRBG: 75/168
    D_LRBG: 90 m
    Q_DIRLRBG: nominal
    Q_DLRBG: nominal
    L_DOUBTOVER: 7 m
    L_DOUBTUNDER: 7 m
    Q_INTEGRITY: no information
    V_TRAIN: standstill
    Q_DIRTRAIN: nominal
    M_MODE: Stand By
    M_LEVEL: Level 2
  - NID_PACKET: 10  # Safe consist length
    L_CONSISTFRONTENGINENOM: 60 m  # the wagons being pushed
    L_CONSISTFRONTENGINEMIN: 58 m
    L_CONSISTFRONTENGINEMAX: 62 m
    L_CONSISTREARENGINENOM: 15 m  # from the front of the engine, so here the engine itself
    L_CONSISTREARENGINEMIN: 14 m
    L_CONSISTREARENGINEMAX: 16 m
  - NID_PACKET: 12  # Default train data for Supervised Manoeuvre
    NC_CDTRAIN: 80 mm
    NC_TRAIN: freight train in G
    V_MAXTRAIN: 60 km/h
    M_LOADINGGAUGE: G1
    M_AXLELOADCAT: D4
    M_AIRTIGHT: not fitted
    N_AXLE: 4
    traction:
      - {M_VOLTAGE: AC 25 kV 50 Hz, NID_CTRACTION: 100}
# hex: 830BC000280A0031B50000E6896054005A5000E001CFE9985017A07807407C01E01C0201805D000043004480204464
