# The line near the tunnel has been found clear, and RBC 1 lifts its emergency stop.
kind: radio
version: "3.0"
NID_MESSAGE: 18  # Revocation of emergency stop
T_TRAIN: 790 s
M_ACK: required
NID_LRBG: 75/185
NID_EM: 2  # as in message 16
# hex: 120280004D2622581724
