# The train has changed ends at Birch to return towards Alder. Its front, at km 16.53, has yet to
# reach the LRBG, so RBC 1 moves the origin of the distances to a point behind the train.
kind: radio
version: "3.0"
NID_MESSAGE: 33  # MA with shifted location reference
T_TRAIN: 900 s
M_ACK: required
NID_LRBG: 75/165
D_REF: 250 m  # in the nominal direction of the LRBG, so km 16.75
packets:
  - NID_PACKET: 15  # Level 2 movement authority
    Q_DIR: reverse
    V_EMA: 0 km/h
    T_EMA: infinite
    L_ENDSECTION: 2750 m  # to km 14.0
    D_DP: 100 m
    V_RELEASEDP: calculated on board
  - NID_PACKET: 21  # Gradient profile
    Q_DIR: reverse
    gradients:
      - {D_GRADIENT: 0 m, Q_GDIR: uphill, G_A: 0 ‰}
      - {D_GRADIENT: 2950 m, Q_GDIR: uphill, G_A: end of profile}
  - NID_PACKET: 27  # Static speed profile
    Q_DIR: reverse
    speeds:
      - {D_STATIC: 0 m, V_STATIC: 100 km/h, Q_FRONT: rear end}
      - {D_STATIC: 750 m, V_STATIC: 160 km/h, Q_FRONT: rear end}
      - {D_STATIC: 2200 m, V_STATIC: end of profile, Q_FRONT: rear end}
# hex: 210BC00057E4225814A807D078058407FE0157C40327E0A804E400040022E1BFE3601C90000500102EE4000898FE00
