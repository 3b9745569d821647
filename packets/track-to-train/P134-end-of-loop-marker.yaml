# Group 30 announces the loop that runs from km 3.05 up to signal B, and the code needed to receive
# it.
kind: balise
M_VERSION: "3.0"
N_PIG: 1st
N_TOTAL: 2 balises
NID_C: 75
NID_BG: 30
Q_LINK: linked
size: short
packets:
  - NID_PACKET: 134  # End-of-loop marker
    Q_DIR: nominal
    NID_LOOP: 35
    D_LOOP: 50 m
    L_LOOP: 450 m
    Q_LOOPDIR: same
    Q_SSCODE: 3
# hex: B0027F89600F6190252011803203853FFFFFFFFFFFFFFFFFFFFFC0
