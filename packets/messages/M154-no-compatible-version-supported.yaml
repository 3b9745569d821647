# The on-board cannot operate the system version named in message 32, and gives up the session.
kind: radio
version: "3.0"
NID_MESSAGE: 154  # No compatible version supported
T_TRAIN: 13 s
NID_ENGINE: 50123
# hex: 9A02800001450030F2C0
