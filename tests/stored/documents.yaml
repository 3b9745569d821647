--- # argument 1
kind: loop
Q_UPDOWN: up-link
M_VERSION: "1.0"
Q_MEDIA: 1  # loop
NID_C: 309
NID_LOOP: 7564
packets:
  - NID_PACKET: 255  # End of information
--- # argument 1
kind: radio
version: "1.0"
NID_MESSAGE: 159  # Session established
T_TRAIN: 4107523.39 s
NID_ENGINE: 3566056
packets:
  - NID_PACKET: 3  # On-board phone numbers
    NID_RADIO: []
--- # argument 1
kind: radio
version: "1.0"
NID_MESSAGE: 8  # Acknowledgement of train data
T_TRAIN: 0 s
M_ACK: not required
NID_LRBG: 970/13546
T_TRAIN_REF: 157800.97 s
packets: []
--- # argument 1
kind: loop
Q_UPDOWN: up-link
M_VERSION: "2.2"
Q_MEDIA: 1  # loop
NID_C: 1005
NID_LOOP: 445
packets:
  - NID_PACKET: 136  # Infill location reference
    Q_DIR: both
    Q_NEWCOUNTRY: "no"
    NID_BG: 14153
  - NID_PACKET: 49  # Balise groups of the shunting area
    Q_DIR: nominal
    groups: []
  - NID_PACKET: 255  # End of information
--- # argument 1
kind: radio
version: "2.0"
NID_MESSAGE: 15  # Conditional emergency stop
T_TRAIN: 41111647.15 s
M_ACK: not required
NID_LRBG: 313/14707
NID_EM: 6
Q_SCALE: 10 cm
D_REF: -1724.8 m
Q_DIR: reverse
D_EMERGENCYSTOP: 0 m
packets: []
--- # argument 1
kind: loop
Q_UPDOWN: up-link
M_VERSION: "1.0"
Q_MEDIA: 1  # loop
NID_C: 733
NID_LOOP: 2582
packets:
  - NID_PACKET: 136  # Infill location reference
    Q_DIR: both
    Q_NEWCOUNTRY: "no"
    NID_BG: 9112
  - NID_PACKET: 21  # Gradient profile
    Q_DIR: nominal
    Q_SCALE: 1 m
    gradients:
      - D_GRADIENT: 2952 m
        Q_GDIR: downhill
        G_A: 136 ‰
  - NID_PACKET: 255  # End of information
--- # argument 1
kind: loop
Q_UPDOWN: up-link
M_VERSION: "1.1"
Q_MEDIA: 1  # loop
NID_C: 152
NID_LOOP: 11254
packets:
  - NID_PACKET: 136  # Infill location reference
    Q_DIR: both
    Q_NEWCOUNTRY: "no"
    NID_BG: 3566
  - NID_PACKET: 68  # Track condition
    Q_DIR: both
    Q_SCALE: 10 cm
    Q_TRACKINIT: "no"
    conditions:
      - D_TRACKCOND: 0 m
        L_TRACKCOND: 3276.7 m
        M_TRACKCOND: no regenerative brake
  - NID_PACKET: 255  # End of information
--- # argument 1
kind: radio
version: "1.1"
NID_MESSAGE: 3  # Movement authority
T_TRAIN: unknown
M_ACK: required
NID_LRBG: 378/7663
packets:
  - NID_PACKET: 15  # Level 2 movement authority
    Q_DIR: reverse
    Q_SCALE: 1 m
    V_EMA: 410 km/h
    T_EMA: 709 s
    sections: []
    L_ENDSECTION: 28086 m
    Q_SECTIONTIMER: "no"
    Q_ENDTIMER: "no"
    Q_DANGERPOINT: "no"
    Q_OVERLAP: "no"
--- # argument 1
kind: loop
Q_UPDOWN: up-link
M_VERSION: "2.1"
Q_MEDIA: 1  # loop
NID_C: 143
NID_LOOP: 16383
packets:
  - NID_PACKET: 136  # Infill location reference
    Q_DIR: both
    Q_NEWCOUNTRY: "no"
    NID_BG: 7393
  - NID_PACKET: 5  # Linking
    Q_DIR: reverse
    Q_SCALE: 1 m
    links:
      - D_LINK: 27714 m
        Q_NEWCOUNTRY: "no"
        NID_BG: 1248
        Q_LINKORIENTATION: reverse
        Q_LINKREACTION: service brake
        Q_LOCACC: 32 m
  - NID_PACKET: 255  # End of information
--- # argument 1
kind: radio
version: "2.1"
NID_MESSAGE: 28  # SH authorised
T_TRAIN: 25123321.01 s
M_ACK: not required
NID_LRBG: 215/12867
T_TRAIN_REF: unknown
packets:
  - NID_PACKET: 44  # Data for other applications
    Q_DIR: nominal
    NID_XUSER: 126
    OTHER_DATA: "0xABF, 0b11"
--- # argument 1
kind: radio
version: "1.0"
NID_MESSAGE: 24  # General message
T_TRAIN: 33801017.32 s
M_ACK: required
NID_LRBG: 922/4216
packets:
  - NID_PACKET: 70  # Route suitability
    Q_DIR: reverse
    Q_SCALE: 10 cm
    Q_TRACKINIT: "no"
    changes:
      - D_SUITABILITY: 746.4 m
        Q_SUITABILITY: traction system
        M_TRACTION: 255  # not interoperable
      - D_SUITABILITY: 360.6 m
        Q_SUITABILITY: traction system
        M_TRACTION: 253  # not interoperable
  - NID_PACKET: 51  # Axle load speed profile
    Q_DIR: reverse
    Q_SCALE: 10 cm
    Q_TRACKINIT: "yes"
--- # argument 1
kind: loop
Q_UPDOWN: up-link
M_VERSION: "2.3"
Q_MEDIA: 1  # loop
NID_C: 171
NID_LOOP: 10239
packets:
  - NID_PACKET: 13  # Staff Responsible distance from loop
    Q_DIR: nominal
    Q_SCALE: 10 cm
    main_signal:
      Q_NEWCOUNTRY: "no"
      NID_BG: 10803
    references:
      - Q_NEWCOUNTRY: "no"
        NID_BG: 0
        D_SR: 0 m
      - Q_NEWCOUNTRY: "yes"
        NID_C: 183
        NID_BG: 4110
        D_SR: 1741.2 m
      - Q_NEWCOUNTRY: "no"
        NID_BG: 15761
        D_SR: 1755.5 m
  - NID_PACKET: 255  # End of information
--- # argument 1
kind: balise
Q_UPDOWN: up-link
M_VERSION: "1.0"
Q_MEDIA: 0  # balise
N_PIG: 3rd
N_TOTAL: 8 balises
M_DUP: no duplicate
M_MCOUNT: fits none
NID_C: 1023
NID_BG: 16382
Q_LINK: linked
packets:
  - NID_PACKET: 255  # End of information
size: short
--- # argument 1
kind: balise
Q_UPDOWN: up-link
M_VERSION: "1.0"
Q_MEDIA: 0  # balise
N_PIG: 6th
N_TOTAL: 7 balises
M_DUP: duplicates previous
M_MCOUNT: 161
NID_C: 127
NID_BG: 2991
Q_LINK: linked
packets:
  - NID_PACKET: 80  # Mode profile
    Q_DIR: both
    Q_SCALE: 10 cm
    areas:
      - D_MAMODE: 972 m
        M_MAMODE: On Sight
        V_MAMODE: 170 km/h
        L_MAMODE: infinite
        L_ACKMAMODE: 0 m
      - D_MAMODE: 3276.7 m
        M_MAMODE: Shunting
        V_MAMODE: 280 km/h
        L_MAMODE: 2188.2 m
        L_ACKMAMODE: 650.3 m
  - NID_PACKET: 255  # End of information
size: short
--- # argument 1
kind: balise
Q_UPDOWN: up-link
M_VERSION: "2.1"
Q_MEDIA: 0  # balise
N_PIG: 1st
N_TOTAL: 2 balises
M_DUP: no duplicate
M_MCOUNT: fits none
NID_C: 814
NID_BG: 16382
Q_LINK: unlinked
packets:
  - NID_PACKET: 46  # Conditional level transition order
    Q_DIR: reverse
    levels:
      - M_LEVELTR: Level 2
      - M_LEVELTR: Level 2
  - NID_PACKET: 135  # Stop shunting on desk opening
    Q_DIR: both
  - NID_PACKET: 255  # End of information
size: short
--- # argument 1
kind: balise
Q_UPDOWN: up-link
M_VERSION: "2.1"
Q_MEDIA: 0  # balise
N_PIG: 7th
N_TOTAL: 7 balises
M_DUP: no duplicate
M_MCOUNT: 92
NID_C: 6
NID_BG: 11125
Q_LINK: unlinked
packets:
  - NID_PACKET: 72  # Plain text
    Q_DIR: nominal
    Q_SCALE: 10 m
    Q_TEXTCLASS: auxiliary
    Q_TEXTDISPLAY: all
    start:
      D_TEXTDISPLAY: 316960 m
      M_MODETEXTDISPLAY: Limited Supervision
      M_LEVELTEXTDISPLAY: no condition
    end:
      L_TEXTDISPLAY: 84850 m
      T_TEXTDISPLAY: 490 s
      M_MODETEXTDISPLAY: Full Supervision
      M_LEVELTEXTDISPLAY: Level 1
    Q_TEXTCONFIRM: required, or emergency brake
    Q_CONFTEXTDISPLAY: acknowledgement and conditions
    Q_TEXTREPORT: "yes"
    NID_TEXTMESSAGE: 195
    NID_C: 562
    NID_RBC: 13074
    X_TEXT: ""
  - NID_PACKET: 255  # End of information
size: short
--- # argument 1
kind: balise
Q_UPDOWN: up-link
M_VERSION: "2.2"
Q_MEDIA: 0  # balise
N_PIG: 2nd
N_TOTAL: 6 balises
M_DUP: duplicates previous
M_MCOUNT: 39
NID_C: 861
NID_BG: 4347
Q_LINK: unlinked
packets:
  - NID_PACKET: 136  # Infill location reference
    Q_DIR: both
    Q_NEWCOUNTRY: "yes"
    NID_C: 288
    NID_BG: 3795
  - NID_PACKET: 52  # Permitted braking distance
    Q_DIR: reverse
    Q_SCALE: 10 m
    Q_TRACKINIT: "no"
    restrictions:
      - D_PBD: 233890 m
        Q_GDIR: uphill
        G_PBDSR: 255 ‰
        Q_PBDSR: service brake
        D_PBDSR: 257410 m
        L_PBDSR: 84300 m
  - NID_PACKET: 255  # End of information
size: short
--- # argument 1
kind: balise
Q_UPDOWN: up-link
M_VERSION: "2.3"
Q_MEDIA: 0  # balise
N_PIG: 3rd
N_TOTAL: 4 balises
M_DUP: duplicates next
M_MCOUNT: 160
NID_C: 969
NID_BG: 4634
Q_LINK: linked
packets:
  - NID_PACKET: 27  # Static speed profile
    Q_DIR: nominal
    Q_SCALE: 10 cm
    speeds:
      - D_STATIC: 3040.4 m
        V_STATIC: 95 km/h
        Q_FRONT: rear end
        categories: []
  - NID_PACKET: 45  # Radio network order
    Q_DIR: both
    NID_MN: "159"
  - NID_PACKET: 255  # End of information
size: short
--- # argument 1
kind: balise
Q_UPDOWN: up-link
M_VERSION: "2.3"
Q_MEDIA: 0  # balise
N_PIG: 5th
N_TOTAL: 5 balises
M_DUP: no duplicate
M_MCOUNT: fits all
NID_C: 963
NID_BG: 5580
Q_LINK: linked
packets:
  - NID_PACKET: 69  # Station platforms
    Q_DIR: reverse
    Q_SCALE: 1 m
    Q_TRACKINIT: "no"
    platforms:
      - D_TRACKCOND: 10981 m
        L_TRACKCOND: 19872 m
        M_PLATFORM: 1100 mm
        Q_PLATFORM: both
      - D_TRACKCOND: 32767 m
        L_TRACKCOND: 25868 m
        M_PLATFORM: 550 mm
        Q_PLATFORM: both
  - NID_PACKET: 255  # End of information
size: short
--- # argument 1
kind: loop
Q_UPDOWN: up-link
M_VERSION: "3.0"
Q_MEDIA: 1  # loop
NID_C: 0
NID_LOOP: 12873
packets:
  - NID_PACKET: 136  # Infill location reference
    Q_DIR: both
    Q_NEWCOUNTRY: "no"
    NID_BG: 9862
  - NID_PACKET: 49  # Balise groups of the shunting area
    Q_DIR: reverse
    groups: []
  - NID_PACKET: 51  # Axle load speed profile
    Q_DIR: nominal
    Q_SCALE: 1 m
    Q_TRACKINIT: "no"
    restrictions:
      - D_AXLELOAD: 11878 m
        L_AXLELOAD: 20054 m
        Q_FRONT: rear end
        loads:
          - M_AXLELOADCAT: E5
            V_AXLELOAD: 455 km/h
          - M_AXLELOADCAT: HS17
            V_AXLELOAD: 395 km/h
          - M_AXLELOADCAT: D4XL
            V_AXLELOAD: 380 km/h
  - NID_PACKET: 255  # End of information
--- # argument 1
kind: radio
version: "1.0"
NID_MESSAGE: 24  # General message
T_TRAIN: 36686281.83 s
M_ACK: required
NID_LRBG: 552/3686
packets:
  - NID_PACKET: 79  # Geographical position
    Q_DIR: nominal
    Q_SCALE: 10 m
    references:
      - Q_NEWCOUNTRY: "yes"
        NID_C: 68
        NID_BG: 2306
        D_POSOFF: 327670 m
        Q_MPOSITION: opposite
        M_POSITION: 376800 m
  - NID_PACKET: 68  # Track condition
    Q_DIR: reverse
    Q_SCALE: 10 cm
    Q_TRACKINIT: "yes"
    D_TRACKINIT: 1587 m
  - NID_PACKET: 58  # Position report parameters
    Q_DIR: reverse
    Q_SCALE: 10 cm
    T_CYCLOC: 26 s
    D_CYCLOC: 2917.1 m
    M_LOC: not at LRBGs
    locations: []
--- # argument 1
kind: radio
version: "3.0"
NID_MESSAGE: 129  # Validated train data
T_TRAIN: unknown
NID_ENGINE: 9672994
packets:
  - NID_PACKET: 0  # Position report
    Q_SCALE: 10 m
    NID_LRBG: 362/8002
    D_LRBG: 206420 m
    Q_DIRLRBG: nominal
    Q_DLRBG: unknown
    L_DOUBTOVER: 318770 m
    L_DOUBTUNDER: 98130 m
    Q_INTEGRITY: no information
    V_TRAIN: 585 km/h
    Q_DIRTRAIN: nominal
    M_MODE: Supervised Manoeuvre
    M_LEVEL: Level 0
  - NID_PACKET: 11  # Validated train data
    NC_CDTRAIN: 150 mm
    NC_TRAIN: passenger train
    L_TRAIN: 1720 m
    V_MAXTRAIN: 195 km/h
    M_LOADINGGAUGE: GB
    M_AXLELOADCAT: D2
    M_AIRTIGHT: not fitted
    N_AXLE: 747
    traction: []
    NID_NTC: []
--- # argument 1
kind: radio
version: "2.1"
NID_MESSAGE: 28  # SH authorised
T_TRAIN: 24183651.41 s
M_ACK: not required
NID_LRBG: 475/12258
T_TRAIN_REF: 2320163 s
packets:
  - NID_PACKET: 49  # Balise groups of the shunting area
    Q_DIR: nominal
    groups:
      - Q_NEWCOUNTRY: "no"
        NID_BG: 15857
      - Q_NEWCOUNTRY: "yes"
        NID_C: 354
        NID_BG: 9249
  - NID_PACKET: 3  # National values
    Q_DIR: nominal
    Q_SCALE: 1 m
    D_VALIDNV: 16903 m
    NID_C:
      - 1023
    V_NVSHUNT: 575 km/h
    V_NVSTFF: 45 km/h
    V_NVONSIGHT: 240 km/h
    V_NVLIMSUPERV: 535 km/h
    V_NVUNFIT: 65 km/h
    V_NVREL: 40 km/h
    D_NVROLL: 17812 m
    Q_NVSBTSMPERM: "no"
    Q_NVEMRRLS: at permitted speed
    Q_NVGUIPERM: "yes"
    Q_NVSBFBPERM: "yes"
    Q_NVINHSMICPERM: "yes"
    V_NVALLOWOVTRP: 555 km/h
    V_NVSUPOVTRP: 230 km/h
    D_NVOVTRP: 24953 m
    T_NVOVTRP: 65 s
    D_NVPOTRP: 18970 m
    M_NVCONTACT: train trip
    T_NVCONTACT: 144 s
    M_NVDERUN: "yes"
    D_NVSTFF: 15268 m
    Q_NVDRIVER_ADHES: "no"
    A_NVMAXREDADH1: 0.25 m/s²
    A_NVMAXREDADH2: no limit
    A_NVMAXREDADH3: no limit
    Q_NVLOCACC: 26 m
    M_NVAVADH: "0.50"
    M_NVEBCL: 99.9999 %
    Q_NVKINT: "yes"
    kv_sets:
      - Q_NVKVINTSET: freight
        steps:
          - V_NVKVINT: 0 km/h
            M_NVKVINT: "2.54"
          - V_NVKVINT: 300 km/h
            M_NVKVINT: "2.54"
    kr_steps:
      - L_NVKRINT: 0 m
        M_NVKRINT: "0.20"
    M_NVKTINT: "0.00"
--- # argument 1
kind: radio
version: "2.1"
NID_MESSAGE: 33  # MA with shifted location reference
T_TRAIN: 29641126.41 s
M_ACK: not required
NID_LRBG: 1009/1719
Q_SCALE: 10 m
D_REF: 0 m
packets:
  - NID_PACKET: 15  # Level 2 movement authority
    Q_DIR: nominal
    Q_SCALE: 10 cm
    V_EMA: 590 km/h
    T_EMA: 678 s
    sections: []
    L_ENDSECTION: 0 m
    Q_SECTIONTIMER: "yes"
    T_SECTIONTIMER: infinite
    D_SECTIONTIMERSTOPLOC: 1728.5 m
    Q_ENDTIMER: "yes"
    T_ENDTIMER: 802 s
    D_ENDTIMERSTARTLOC: 62.6 m
    Q_DANGERPOINT: "no"
    Q_OVERLAP: "no"
  - NID_PACKET: 3  # National values
    Q_DIR: both
    Q_SCALE: 10 cm
    D_VALIDNV: 2036.2 m
    NID_C:
      - 296
      - 251
    V_NVSHUNT: 0 km/h
    V_NVSTFF: 165 km/h
    V_NVONSIGHT: 480 km/h
    V_NVLIMSUPERV: 515 km/h
    V_NVUNFIT: 155 km/h
    V_NVREL: 280 km/h
    D_NVROLL: 3052.8 m
    Q_NVSBTSMPERM: "yes"
    Q_NVEMRRLS: at standstill
    Q_NVGUIPERM: "no"
    Q_NVSBFBPERM: "no"
    Q_NVINHSMICPERM: "no"
    V_NVALLOWOVTRP: 595 km/h
    V_NVSUPOVTRP: 175 km/h
    D_NVOVTRP: 1930.7 m
    T_NVOVTRP: 130 s
    D_NVPOTRP: 2056.5 m
    M_NVCONTACT: train trip
    T_NVCONTACT: 67 s
    M_NVDERUN: "yes"
    D_NVSTFF: 900.8 m
    Q_NVDRIVER_ADHES: "yes"
    A_NVMAXREDADH1: no limit, show time to indication
    A_NVMAXREDADH2: 0.45 m/s²
    A_NVMAXREDADH3: 2.2 m/s²
    Q_NVLOCACC: 27 m
    M_NVAVADH: "1.00"
    M_NVEBCL: 99.9 %
    Q_NVKINT: "yes"
    kv_sets:
      - Q_NVKVINTSET: passenger
        A_NVP12: 2.3 m/s²
        A_NVP23: 3.1 m/s²
        steps:
          - V_NVKVINT: 0 km/h
            M_NVKVINT: "0.78"
            M_NVKVINT_HIGH: "0.00"
    kr_steps:
      - L_NVKRINT: 0 m
        M_NVKRINT: "0.00"
      - L_NVKRINT: 50 m
        M_NVKRINT: "1.35"
      - L_NVKRINT: 100 m
        M_NVKRINT: "0.55"
    M_NVKTINT: "1.20"
  - NID_PACKET: 88  # Level crossing
    Q_DIR: nominal
    Q_SCALE: 10 cm
    NID_LX: 194
    D_LX: 1946.2 m
    L_LX: 1570.2 m
    Q_LXSTATUS: protected
  - NID_PACKET: 88  # Level crossing
    Q_DIR: nominal
    Q_SCALE: 10 cm
    NID_LX: 251
    D_LX: 1837.1 m
    L_LX: 173.4 m
    Q_LXSTATUS: protected
  - NID_PACKET: 180  # Lowest supervised speed display order
    Q_DIR: nominal
    Q_LSSMA: "on"
    T_LSSMA: 49 s
--- # argument 1
kind: balise
Q_UPDOWN: up-link
M_VERSION: "2.0"
Q_MEDIA: 0  # balise
N_PIG: 1st
N_TOTAL: 2 balises
M_DUP: no duplicate
M_MCOUNT: fits all
NID_C: 392
NID_BG: 2352
Q_LINK: unlinked
packets:
  - NID_PACKET: 76  # Fixed text
    Q_DIR: reverse
    Q_SCALE: 10 m
    Q_TEXTCLASS: auxiliary
    Q_TEXTDISPLAY: all
    start:
      D_TEXTDISPLAY: 4020 m
      M_MODETEXTDISPLAY: Post Trip
      M_LEVELTEXTDISPLAY: Level 0
    end:
      L_TEXTDISPLAY: 300650 m
      T_TEXTDISPLAY: 650 s
      M_MODETEXTDISPLAY: Unfitted
      M_LEVELTEXTDISPLAY: Level NTC
      NID_NTC: 170
    Q_TEXTCONFIRM: not required
    Q_TEXT: Acknowledgement
  - NID_PACKET: 255  # End of information
size: long
