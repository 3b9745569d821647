# RBC 2 has sent nothing for a while, and shows RBC 1 that the link between them still works.
---
# 2.0 and 2.1: tied to no handover.
kind: handover
version: "2.1"
NID_NRBCMESSAGE: 223  # Life sign
NID_C: 75
NID_RBC: 2  # the sender
T_RBC: 5420 s
# hex: DF0284B0008002114C00
---
# 1.0 and 1.1: the full header, and only from the accepting RBC.
kind: handover
version: "1.1"
NID_NRBCMESSAGE: 223  # Life sign
NID_C: 75
NID_RBC: 2  # the sender
NID_ENGINE: 50123
border: {NID_C: 75, NID_BG: 300}
T_RBC: 5420 s
M_ACK: not required
# hex: DF0404B0008030F2C4B04B0002114C00
