# The track beyond the entry signal of Birch has become occupied. The train is to stop at that
# signal, unless it has already passed it.
---
# From 2.0: D_REF can shift the point from which the distance counts.
kind: radio
version: "3.0"
NID_MESSAGE: 15  # Conditional emergency stop
T_TRAIN: 1335 s
M_ACK: not required
NID_LRBG: 75/140
NID_EM: 1
D_REF: 0 m
Q_DIR: nominal
D_EMERGENCYSTOP: 2000 m
# hex: 0F03C000825F02581182800021F400
---
# 1.0 and 1.1: it always counts from the LRBG.
kind: radio
version: "1.1"
NID_MESSAGE: 15  # Conditional emergency stop
T_TRAIN: 1335 s
M_ACK: not required
NID_LRBG: 75/140
NID_EM: 1
Q_DIR: nominal
D_EMERGENCYSTOP: 2000 m
# hex: 0F034000825F02581182A1F400
