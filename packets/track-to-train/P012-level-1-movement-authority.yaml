# Signal A at Alder clears for the 2.5 km to signal B. The route through the station is held only
# for a limited time. For a whole signal telegram, see ../balise.yaml.
kind: balise
M_VERSION: "3.0"
N_PIG: 1st
N_TOTAL: 2 balises
M_MCOUNT: 12
NID_C: 75
NID_BG: 10
Q_LINK: linked
size: short
packets:
  - NID_PACKET: 12  # Level 1 movement authority
    Q_DIR: nominal
    V_MAIN: 120 km/h  # what the aspect allows; 0 km/h would trip the train
    V_EMA: 0 km/h
    T_EMA: infinite
    sections:
      - L_SECTION: 400 m  # the station throat
        T_SECTIONTIMER: 120 s
        D_SECTIONTIMERSTOPLOC: 50 m  # the timer stops once the train is this far in
    L_ENDSECTION: 2100 m
    D_DP: 100 m
    V_RELEASEDP: 20 km/h  # lets the train draw up to the balises of signal B
# hex: B0020609600543104426007FE103211E001908342019023FFFFFC0
