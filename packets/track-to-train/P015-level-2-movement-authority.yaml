# RBC 1 lets the train into Birch, up to the exit signal at km 17.0. The overlap beyond that signal
# is released a minute after the train has entered the platform track.
kind: radio
version: "3.0"
NID_MESSAGE: 3  # Movement authority
T_TRAIN: 1310 s
M_ACK: required
NID_LRBG: 75/140
packets:
  - NID_PACKET: 15  # Level 2 movement authority
    Q_DIR: nominal
    V_EMA: 0 km/h
    T_EMA: infinite
    sections:
      - L_SECTION: 2000 m  # from the LRBG to the entry signal
    L_ENDSECTION: 1000 m
    D_DP: 50 m  # beyond the end of authority
    V_RELEASEDP: 15 km/h
    D_STARTOL: 500 m  # before the end of authority
    T_OL: 60 s
    D_OL: 200 m
    V_RELEASEOL: calculated on board
# hex: 030740007FEE22581181E825D01FF843E801F4100640E07D03C0191F80
