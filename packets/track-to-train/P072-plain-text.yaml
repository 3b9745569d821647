# RBC 1 warns the driver of track works ahead and asks for an acknowledgement. From version 2.2 this
# packet has the number 73.
---
# 2.0 and 2.1.
kind: radio
version: "2.1"
NID_MESSAGE: 24  # General message
T_TRAIN: 100 s
M_ACK: required
NID_LRBG: 75/170
packets:
  - NID_PACKET: 72  # Plain text
    Q_DIR: nominal
    Q_TEXTCLASS: important
    Q_TEXTDISPLAY: all
    start:
      D_TEXTDISPLAY: 400 m
      M_MODETEXTDISPLAY: no condition
      M_LEVELTEXTDISPLAY: no condition
    end:
      L_TEXTDISPLAY: 2000 m  # from where the text appeared
      T_TEXTDISPLAY: no condition
      M_MODETEXTDISPLAY: no condition
      M_LEVELTEXTDISPLAY: no condition
    Q_TEXTCONFIRM: required
    Q_CONFTEXTDISPLAY: acknowledgement alone
    NID_TEXTMESSAGE: 7  # comes back in message 158, to the RBC below
    NID_C: 75
    NID_RBC: 1
    X_TEXT: "Track works at km 19.4"
# hex: 180C000009C422581549084B960643E87D0FFFEA838960008B2A3930B1B5903BB7B935B99030BA1035B690189C971A00
---
# 1.0 and 1.1: the acknowledgement cannot be reported to an RBC.
kind: radio
version: "1.1"
NID_MESSAGE: 24  # General message
T_TRAIN: 100 s
M_ACK: required
NID_LRBG: 75/170
packets:
  - NID_PACKET: 72  # Plain text
    Q_DIR: nominal
    Q_TEXTCLASS: important
    Q_TEXTDISPLAY: all
    start:
      D_TEXTDISPLAY: 400 m
      M_MODETEXTDISPLAY: no condition
      M_LEVELTEXTDISPLAY: no condition
    end:
      L_TEXTDISPLAY: 2000 m  # from where the text appeared
      T_TEXTDISPLAY: no condition
      M_MODETEXTDISPLAY: no condition
      M_LEVELTEXTDISPLAY: no condition
    Q_TEXTCONFIRM: required
    X_TEXT: "Track works at km 19.4"
# hex: 180AC00009C4225815490843160643E87D0FFFEA2CA8E4C2C6D640EEDEE4D6E640C2E840D6DA4062725C68
