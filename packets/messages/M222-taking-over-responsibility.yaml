# The train has crossed the border at km 30.0, and RBC 2 tells RBC 1 that it is now in charge.
kind: handover
version: "2.1"
NID_NRBCMESSAGE: 222  # Taking over responsibility
NID_C: 75
NID_RBC: 2  # the sender
NID_ENGINE: 50123
border: {NID_C: 75, NID_BG: 300}
T_RBC: 5512 s
M_ACK: not required
# hex: DE0404B0008030F2C4B04B00021A4800
