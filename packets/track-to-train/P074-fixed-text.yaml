# The barriers at km 13.0 have failed. The driver gets a standard warning, in the language chosen in
# the cab. In versions 2.0 and 2.1 this packet has the number 76.
kind: balise
M_VERSION: "3.0"
N_PIG: 1st
N_TOTAL: 2 balises
M_MCOUNT: 3
NID_C: 75
NID_BG: 120
Q_LINK: linked
size: short
packets:
  - NID_PACKET: 74  # Fixed text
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
# hex: B0020189603C52902F2C0007C07D1FFFC400FFFFFFFFFFFFFFFFC0
