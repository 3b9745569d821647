# The train is running on sight towards the exit signal of Birch. Over the last 150 m, the driver is
# asked to confirm that nothing stands between the train and the signal.
---
# From 2.0: D_REF can shift the point from which the distance counts.
kind: radio
version: "3.0"
NID_MESSAGE: 34  # Track ahead free request
T_TRAIN: 75 s
M_ACK: not required
NID_LRBG: 75/165
D_REF: 0 m
Q_DIR: nominal
D_TAFDISPLAY: 350 m
L_TAFDISPLAY: 150 m
# hex: 220400000753025814A80002057804B0
---
# 1.0 and 1.1: it always counts from the LRBG.
kind: radio
version: "1.1"
NID_MESSAGE: 34  # Track ahead free request
T_TRAIN: 75 s
M_ACK: not required
NID_LRBG: 75/165
Q_DIR: nominal
D_TAFDISPLAY: 350 m
L_TAFDISPLAY: 150 m
# hex: 220380000753025814AA057804B0
