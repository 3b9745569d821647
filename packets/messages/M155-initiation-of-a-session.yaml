# The desk has been opened at Birch and the safe connection is up. The on-board opens a session with
# RBC 1, which answers with message 32.
kind: radio
version: "3.0"
NID_MESSAGE: 155  # Initiation of a session
T_TRAIN: 12 s
NID_ENGINE: 50123
# hex: 9B028000012C0030F2C0
