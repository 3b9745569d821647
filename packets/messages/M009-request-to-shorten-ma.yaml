# The signaller wants to take back the route into Birch. RBC 1 asks whether the train can still stop
# at the entry signal; the answer is message 137 or 138.
kind: radio
version: "3.0"
NID_MESSAGE: 9  # Request to shorten MA
T_TRAIN: 1330 s
M_ACK: not required
NID_LRBG: 75/140
packets:
  - NID_PACKET: 15  # Level 2 movement authority
    Q_DIR: nominal
    V_EMA: 0 km/h
    T_EMA: infinite
    L_ENDSECTION: 2000 m  # the proposed end, at km 16.0
    D_DP: 100 m
    V_RELEASEDP: calculated on board
# hex: 0905400081E202581181E816101FF803E8100C9F80
