# A train that backs out of the tunnel may do 40 km/h, until its front is 500 m clear of the portal.
# Packet 138 says where it may begin to reverse.
kind: radio
version: "3.0"
NID_MESSAGE: 24  # General message
T_TRAIN: 1751 s
M_ACK: required
NID_LRBG: 75/200
packets:
  - NID_PACKET: 138  # Reversing area
    Q_DIR: nominal
    D_STARTREVERSE: 500 m
    L_REVERSEAREA: 3000 m
  - NID_PACKET: 139  # Reversing supervision
    Q_DIR: nominal
    D_REVERSE: 3500 m  # back from the far end of the area, so to km 20.0
    V_REVERSE: 40 km/h
# hex: 1805C000AAFF22581911480DD03E82EE22D017A36B0400
