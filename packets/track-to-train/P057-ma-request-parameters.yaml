# RBC 1 wants the train to ask for more authority early enough to run on without slowing, and to
# keep asking every ten seconds.
kind: radio
version: "3.0"
NID_MESSAGE: 24  # General message
T_TRAIN: 49 s
M_ACK: required
NID_LRBG: 75/165
packets:
  - NID_PACKET: 57  # MA request parameters
    Q_DIR: both
    T_MAR: 25 s  # before the train would have to prepare for braking
    T_TIMEOUTRQST: 20 s  # before a section timer runs out
    T_CYCRQST: 10 s
# hex: 1804000004C9225814A7300C464140A0
