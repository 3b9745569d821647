# During the handover the train has sent its data again, and RBC 1 passes it on to RBC 2.
kind: handover
version: "2.1"
NID_NRBCMESSAGE: 207  # Train data
NID_C: 75
NID_RBC: 1  # the sender
NID_ENGINE: 50123
border: {NID_C: 75, NID_BG: 300}
T_RBC: 7220 s
M_ACK: required
packets:
  - NID_PACKET: 11  # Validated train data
    NC_CDTRAIN: 150 mm
    NC_TRAIN: passenger train
    L_TRAIN: 200 m
    V_MAXTRAIN: 160 km/h
    M_LOADINGGAUGE: G1
    M_AXLELOADCAT: B1
    M_AIRTIGHT: fitted
    N_AXLE: 24
    traction:
      - {M_VOLTAGE: AC 25 kV 50 Hz, NID_CTRACTION: 100}
      - {M_VOLTAGE: DC 1.5 kV, NID_CTRACTION: 101}
    NID_NTC: [20]  # the national systems on board
# hex: CF0804B0004030F2C4B04B0002C114216084300081908004120C084644194228
