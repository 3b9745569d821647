# Beyond km 41, new balises are being installed. For 30 days the train is to ignore the telegrams of
# region 75 that carry marker 5 (see packet 0).
kind: balise
M_VERSION: "3.0"
N_PIG: 1st
N_TOTAL: 2 balises
NID_C: 75
NID_BG: 410
Q_LINK: unlinked
size: short
packets:
  - NID_PACKET: 6  # Virtual balise cover order
    Q_DIR: nominal
    Q_VBCO: set
    NID_VBCMK: 5
    NID_C: 75
    T_VBC: 30 d
# hex: B0027F8960CD0190184512C7BFFFFFFFFFFFFFFFFFFFFFFFFFFFC0
