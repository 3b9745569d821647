# The front of the train may by now have reached the border at km 30.0, and RBC 1 tells RBC 2.
kind: handover
version: "2.1"
NID_NRBCMESSAGE: 203  # Announcement
NID_C: 75
NID_RBC: 1  # the sender
NID_ENGINE: 50123
border: {NID_C: 75, NID_BG: 300}
T_RBC: 7310 s
M_ACK: required
# hex: CB0404B0004030F2C4B04B0002C9DE20
