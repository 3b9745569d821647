# An engine in the sidings at Birch is about to push three wagons. It reports how far the consist
# reaches ahead and behind.
kind: radio
version: "3.0"
NID_MESSAGE: 133  # Safe consist length
T_TRAIN: 400 s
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
# hex: 8509000027100031B50000E6896054005A5000E001CFE9985017A07807407C01E01C0200
