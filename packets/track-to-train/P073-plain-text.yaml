# RBC 1 warns the driver of track works ahead and wants to hear when the warning has been
# acknowledged. Up to version 2.1 this packet has the number 72.
kind: radio
version: "3.0"
NID_MESSAGE: 24  # General message
T_TRAIN: 100 s
M_ACK: required
NID_LRBG: 75/170
packets:
  - NID_PACKET: 73  # Plain text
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
# hex: 180C000009C422581549284B960643E07D0FFFE2838960008B2A3930B1B5903BB7B935B99030BA1035B690189C971A00
