# After its end of mission at Cedar, the on-board closes the session. The RBC answers with message
# 39.
kind: radio
version: "3.0"
NID_MESSAGE: 156  # Termination of a session
T_TRAIN: 2402 s
NID_ENGINE: 50123
# hex: 9C028000EA920030F2C0
