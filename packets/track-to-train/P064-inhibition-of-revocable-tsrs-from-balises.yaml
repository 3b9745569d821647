# RBC 1 sends temporary speed restrictions itself. The train is to disregard the revocable ones in
# balises, which are there for level 1 trains.
kind: radio
version: "3.0"
NID_MESSAGE: 24  # General message
T_TRAIN: 1250 s
M_ACK: required
NID_LRBG: 75/100
packets:
  - NID_PACKET: 64  # Inhibition of revocable TSRs from balises
    Q_DIR: both
# hex: 180340007A1222580C881005C0
