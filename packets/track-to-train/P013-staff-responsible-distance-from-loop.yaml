# The loop at signal B tells a train in Staff Responsible how far it may run: as far as signal C.
kind: loop
M_VERSION: "3.0"
NID_C: 75
NID_LOOP: 35
packets:
  - NID_PACKET: 13  # Staff Responsible distance from loop
    Q_DIR: nominal
    main_signal: {NID_BG: 35}
    references:  # the train takes the entry for its last relevant balise group
      - {NID_BG: 30, D_SR: 3000 m}
      - {NID_BG: 25, D_SR: 3500 m}
# hex: B089601186A0694011801E17701003236B3FFF
