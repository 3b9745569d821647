# The platform track at Birch is occupied by a unit that the train is to couple to, so it runs on
# sight from the entry signal.
---
# From 2.0.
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
    L_ENDSECTION: 3000 m  # to the exit signal
    D_DP: 50 m
    V_RELEASEDP: calculated on board
  - NID_PACKET: 80  # Mode profile
    Q_DIR: nominal
    areas:
      - D_MAMODE: 2000 m  # the entry signal
        M_MAMODE: On Sight
        V_MAMODE: national value
        L_MAMODE: 1000 m
        L_ACKMAMODE: 300 m  # the driver is asked this far ahead
        Q_MAMODE: yes  # the start of the area is supervised as a place not to be overrun
# hex: 0307C0007FEE22581181E816101FF805DC10065F8A081550FA07F07D004B20
---
# 1.0 and 1.1: no Q_MAMODE.
kind: radio
version: "1.1"
NID_MESSAGE: 3  # Movement authority
T_TRAIN: 1310 s
M_ACK: required
NID_LRBG: 75/140
packets:
  - NID_PACKET: 15  # Level 2 movement authority
    Q_DIR: nominal
    V_EMA: 0 km/h
    T_EMA: infinite
    L_ENDSECTION: 3000 m  # to the exit signal
    D_DP: 50 m
    V_RELEASEDP: calculated on board
  - NID_PACKET: 80  # Mode profile
    Q_DIR: nominal
    areas:
      - D_MAMODE: 2000 m  # the entry signal
        M_MAMODE: On Sight
        V_MAMODE: national value
        L_MAMODE: 1000 m
        L_ACKMAMODE: 300 m  # the driver is asked this far ahead
# hex: 0307C0007FEE22581181E816101FF805DC10065F8A081510FA07F07D004B00
