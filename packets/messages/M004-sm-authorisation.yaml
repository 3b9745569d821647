# RBC 1 grants the engine at Birch a Supervised Manoeuvre along a siding, at up to 25 km/h.
kind: radio
version: "3.0"
NID_MESSAGE: 4  # SM authorisation
T_TRAIN: 410.5 s
M_ACK: required
NID_LRBG: 75/168
T_TRAIN_REF: 410 s  # of the request, message 131
D_REF: 0 m  # the packets count from the LRBG itself
V_SM: 25 km/h
packets:
  - NID_PACKET: 15  # Level 2 movement authority
    Q_DIR: nominal
    V_EMA: 0 km/h
    T_EMA: infinite
    L_ENDSECTION: 450 m  # to the buffer stop
  - NID_PACKET: 21  # Gradient profile
    Q_DIR: nominal
    gradients:
      - {D_GRADIENT: 0 m, Q_GDIR: uphill, G_A: 0 ‰}
      - {D_GRADIENT: 460 m, Q_GDIR: uphill, G_A: end of profile}
  - NID_PACKET: 27  # Static speed profile
    Q_DIR: nominal
    speeds:
      - {D_STATIC: 0 m, V_STATIC: 40 km/h, Q_FRONT: rear end}
      - {D_STATIC: 460 m, V_STATIC: end of profile, Q_FRONT: rear end}
# hex: 040B80002816A258150000140508000050F408480FFC00708055027200020010399FF1B40AC8000100040E67F000
