# The train's route now leads to the border at km 30.0. RBC 1 starts the handover by telling RBC 2
# which train is coming.
kind: handover
version: "2.1"
NID_NRBCMESSAGE: 201  # Pre-announcement
NID_C: 75
NID_RBC: 1  # the sender
NID_ENGINE: 50123
border: {NID_C: 75, NID_BG: 300}
T_RBC: 7200 s
M_ACK: required
M_MODE: Full Supervision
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
  - NID_PACKET: 5  # Train running number
    NID_OPERATIONAL: "8421"
# hex: C909C4B0004030F2C4B04B0002BF202016084300081908004120C0846441942280A0358421FFFF
