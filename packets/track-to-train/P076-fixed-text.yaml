# The barriers at km 13.0 have failed. The driver gets a standard warning, in the language chosen in
# the cab. From version 2.2 this packet has the number 74.
kind: balise
M_VERSION: "2.1"
N_PIG: 1st
N_TOTAL: 2 balises
M_MCOUNT: 3
NID_C: 75
NID_BG: 120
Q_LINK: linked
size: short
packets:
  - NID_PACKET: 76  # Fixed text
    Q_DIR: nominal
    Q_TEXTCLASS: important
    Q_TEXTDISPLAY: all
    start:
      D_TEXTDISPLAY: 0 m
      M_MODETEXTDISPLAY: no condition
      M_LEVELTEXTDISPLAY: no condition
    end:
      L_TEXTDISPLAY: 1000 m  # from where the text appeared
      T_TEXTDISPLAY: no condition
      M_MODETEXTDISPLAY: no condition
      M_LEVELTEXTDISPLAY: no condition
    Q_TEXTCONFIRM: required
    Q_CONFTEXTDISPLAY: acknowledgement alone
    Q_TEXT: Level crossing not protected
# hex: A1020189603C53102F2C0007D07D1FFFD400FFFFFFFFFFFFFFFFC0
