# A train that leaves Alder yard receives the national values of region 75.
---
# From 2.0.
kind: balise
M_VERSION: "3.0"
N_PIG: 1st
N_TOTAL: 2 balises
NID_C: 75
NID_BG: 5
Q_LINK: linked
size: long
packets:
  - NID_PACKET: 3  # National values
    Q_DIR: nominal
    D_VALIDNV: now
    NID_C: [75]  # the regions in which the set holds
    V_NVSHUNT: 25 km/h
    V_NVSTFF: 40 km/h
    V_NVONSIGHT: 30 km/h
    V_NVLIMSUPERV: 120 km/h
    V_NVUNFIT: 100 km/h
    V_NVREL: 20 km/h
    D_NVROLL: 2 m
    Q_NVSBTSMPERM: yes
    Q_NVEMRRLS: at standstill
    Q_NVGUIPERM: no
    Q_NVSBFBPERM: no
    Q_NVINHSMICPERM: no
    V_NVALLOWOVTRP: 0 km/h  # override only at standstill
    V_NVSUPOVTRP: 30 km/h
    D_NVOVTRP: 200 m
    T_NVOVTRP: 60 s
    D_NVPOTRP: 200 m
    M_NVCONTACT: service brake
    T_NVCONTACT: 40 s  # of radio silence, then the reaction above
    M_NVDERUN: yes
    D_NVSTFF: infinite
    Q_NVDRIVER_ADHES: no
    A_NVMAXREDADH1: 1 m/s²
    A_NVMAXREDADH2: 0.7 m/s²
    A_NVMAXREDADH3: 0.7 m/s²
    Q_NVLOCACC: 12 m
    M_NVAVADH: 0.0
    M_NVEBCL: 99.9999999 %
    kv_sets:  # corrections by speed, for trains described by their brake percentage
      - Q_NVKVINTSET: freight
        steps:
          - {V_NVKVINT: 0 km/h, M_NVKVINT: 0.7}
      - Q_NVKVINTSET: passenger
        A_NVP12: 1 m/s²
        A_NVP23: 1.4 m/s²
        steps:  # the first factor holds below A_NVP12, the second above A_NVP23
          - {V_NVKVINT: 0 km/h, M_NVKVINT: 0.8, M_NVKVINT_HIGH: 0.76}
          - {V_NVKVINT: 140 km/h, M_NVKVINT: 0.74, M_NVKVINT_HIGH: 0.7}
    kr_steps:  # corrections by train length
      - {L_NVKRINT: 0 m, M_NVKRINT: 0.9}
    M_NVKTINT: 1.1
# hex: B0027F896002C0D0A8BFFFC4B0051018C1408000A000300C83C0190947FFF9438E3013002300551C00A1304E25460902DFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFC
---
# 1.0 and 1.1: no "now", no Limited Supervision, and the braking values are left to packet 203.
kind: balise
M_VERSION: "1.1"
N_PIG: 1st
N_TOTAL: 2 balises
NID_C: 75
NID_BG: 5
Q_LINK: linked
size: long
packets:
  - NID_PACKET: 3  # National values
    Q_DIR: nominal
    D_VALIDNV: 0 m
    NID_C: [75]  # the regions in which the set holds
    V_NVSHUNT: 25 km/h
    V_NVSTFF: 40 km/h
    V_NVONSIGHT: 30 km/h
    V_NVUNFIT: 100 km/h
    V_NVREL: 20 km/h
    D_NVROLL: 2 m
    Q_NVSBTSMPERM: yes
    Q_NVEMRRLS: at standstill
    V_NVALLOWOVTRP: 0 km/h  # override only at standstill
    V_NVSUPOVTRP: 30 km/h
    D_NVOVTRP: 200 m
    T_NVOVTRP: 60 s
    D_NVPOTRP: 200 m
    M_NVCONTACT: service brake
    T_NVCONTACT: 40 s  # of radio silence, then the reaction above
    M_NVDERUN: yes
    D_NVSTFF: infinite
    Q_NVDRIVER_ADHES: no
# hex: 91027F896002C0D05D20000225851018A040005000C0320F0064251FFFEFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFC
