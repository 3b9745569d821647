# The route out of Birch is set. RBC 1 authorises the train to km 20.0 and describes the track, with
# a curve at 130 km/h from km 18.2 to 19.0.
kind: radio
version: "3.0"
NID_MESSAGE: 3  # Movement authority
T_TRAIN: 60.5 s
M_ACK: required
NID_LRBG: 75/165
packets:
  - NID_PACKET: 15  # Level 2 movement authority
    Q_DIR: nominal
    V_EMA: 0 km/h
    T_EMA: infinite
    L_ENDSECTION: 3500 m  # from the LRBG, not from the train
    D_DP: 100 m
    V_RELEASEDP: calculated on board
  - NID_PACKET: 5  # Linking
    Q_DIR: nominal
    links:
      - D_LINK: 300 m
        NID_BG: 168
        Q_LINKORIENTATION: nominal
        Q_LINKREACTION: no reaction
        Q_LOCACC: 2 m
      - D_LINK: 200 m
        NID_BG: 170
        Q_LINKORIENTATION: nominal
        Q_LINKREACTION: service brake
        Q_LOCACC: 2 m
      - D_LINK: 1500 m
        NID_BG: 185
        Q_LINKORIENTATION: nominal
        Q_LINKREACTION: no reaction
        Q_LOCACC: 5 m
      - D_LINK: 1500 m
        NID_BG: 200
        Q_LINKORIENTATION: nominal
        Q_LINKREACTION: service brake
        Q_LOCACC: 2 m
  - NID_PACKET: 21  # Gradient profile
    Q_DIR: nominal
    gradients:
      - {D_GRADIENT: 0 m, Q_GDIR: uphill, G_A: 0 ‰}
      - {D_GRADIENT: 1000 m, Q_GDIR: uphill, G_A: 6 ‰}
      - {D_GRADIENT: 2700 m, Q_GDIR: uphill, G_A: end of profile}
  - NID_PACKET: 27  # Static speed profile
    Q_DIR: nominal
    speeds:
      - {D_STATIC: 0 m, V_STATIC: 100 km/h, Q_FRONT: rear end}
      - {D_STATIC: 900 m, V_STATIC: 160 km/h, Q_FRONT: rear end}
      - {D_STATIC: 800 m, V_STATIC: 130 km/h, Q_FRONT: rear end}
      - {D_STATIC: 800 m, V_STATIC: 160 km/h, Q_FRONT: rear end}
      - {D_STATIC: 1200 m, V_STATIC: end of profile, Q_FRONT: rear end}
# hex: 0313800005E8A25814A1E816101FF806D6100C9F80A82E9025802A3043019002AA84177005CE142EE00C8A10AA066400040040FA20C2A33FE3682A90000500203844000320340032040004B0FE00
