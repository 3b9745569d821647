# The barriers at km 13.0 have failed. The train must stop in front of the crossing, then pass it at
# 10 km/h.
kind: radio
version: "3.0"
NID_MESSAGE: 24  # General message
T_TRAIN: 1251 s
M_ACK: required
NID_LRBG: 75/100
packets:
  - NID_PACKET: 88  # Level crossing
    Q_DIR: nominal
    NID_LX: 131  # 127 to 255 belong to RBCs
    D_LX: 3000 m
    L_LX: 20 m
    Q_LXSTATUS: not protected
    V_LX: 10 km/h
    Q_STOPLX: yes
    L_STOPLX: 50 m  # the stop counts if it is this close to the crossing
# hex: 180540007A2B22580C8B0815D83177000520A00C80
