# RBC 1 answers message 155 with the system version that it operates. The train has not yet said
# where it is.
kind: radio
version: "3.0"
NID_MESSAGE: 32  # RBC/RIU system version
T_TRAIN: 12.4 s
M_ACK: not required
NID_LRBG: unknown
M_VERSION: "3.0"
# hex: 2002C00001361FFFFFEC00
