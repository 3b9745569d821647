# The journey over the VDE 8 from Halle to Unterleiterbach, after chapter 9 of Sven Herzfeld's
# "ETCS für alle" (2024). The book alters its phone and balise numbers on purpose.
#
# "book" marks what the chapter states. Everything else is invented: among it all gradients, all
# national values, the timing, and the line beyond the first RBC border apart from its RBCs.
format: 1
title: VDE 8, Halle to Unterleiterbach (after Sven Herzfeld, ETCS für alle, chapter 9)
version: "1.1"  # book
start: 2025-01-01T08:00:00Z

line:
  speeds:
    - {from: 0 m, speed: 40 km/h}  # book
    - {from: 1352 m, speed: 130 km/h}  # book: 52 m beyond group 75/2
    - {from: 4126 m, speed: 160 km/h}  # book: from signal 94A, though its second packet 27 omits it
    - {from: 7500 m, speed: 300 km/h}  # book: from point 69W41
    - {from: 88 km, speed: 160 km/h}
    - {from: 92 km, speed: 100 km/h}
    - {from: 97 km, speed: 160 km/h}
    - {from: 101 km, speed: 300 km/h}
    - {from: 194 km, speed: 160 km/h}
  gradients:
    - {from: 0 m, gradient: 0 ‰}
    - {from: 3 km, gradient: 4 ‰}
    - {from: 9 km, gradient: 0 ‰}
    - {from: 30 km, gradient: 8 ‰}
    - {from: 58 km, gradient: -6 ‰}
    - {from: 90 km, gradient: 0 ‰}
    - {from: 102 km, gradient: 12 ‰}
    - {from: 146 km, gradient: -11 ‰}
    - {from: 188 km, gradient: 0 ‰}
  groups:
    - id: 75/1  # book, with packets 3 and 45
      at: 300 m
      packets:
        - &national_values
          NID_PACKET: 3
          Q_DIR: both
          D_VALIDNV: 0 m
          NID_C: [75]  # book
          V_NVSHUNT: 40 km/h
          V_NVSTFF: 40 km/h
          V_NVONSIGHT: 40 km/h
          V_NVUNFIT: 50 km/h
          V_NVREL: 40 km/h
          D_NVROLL: 5 m
          Q_NVSBTSMPERM: "no"
          Q_NVEMRRLS: at permitted speed
          V_NVALLOWOVTRP: 40 km/h
          V_NVSUPOVTRP: 40 km/h
          D_NVOVTRP: 400 m
          T_NVOVTRP: 255 s
          D_NVPOTRP: 0 m
          M_NVCONTACT: service brake  # book
          T_NVCONTACT: 40 s
          M_NVDERUN: "yes"
          D_NVSTFF: infinite
          Q_NVDRIVER_ADHES: "yes"
        - {NID_PACKET: 45, Q_DIR: nominal, NID_MN: "000001"}  # book
    - id: 75/2  # book: about a kilometre on, with packet 42
      at: 1300 m
      packets:
        - NID_PACKET: 42
          Q_DIR: nominal
          Q_RBC: establish
          NID_C: 75
          NID_RBC: 1
          NID_RADIO: "0049183500000001"
          Q_SLEEPSESSION: ignore
    # The book names the next five groups, nominal and without a linking reaction. The places of
    # 75/3 and 78/1 follow from its distances. The accuracies are chosen to give its intervals.
    - {id: 75/3, at: 1911 m, accuracy: 2 m}
    - {id: 75/4, at: 3000 m}
    - {id: 75/5, at: 4100 m}
    - {id: 75/6, at: 6865 m}
    - id: 78/1
      at: 6965 m
      accuracy: 4 m
      packets:
        - {<<: *national_values, NID_C: [78, 101]}
    - {id: 78/2, at: 8 km, count: 89, every: 2 km}
    - {id: 101/1, at: 186 km, count: 7, every: 2 km}
  signals:
    # book: 2826 m beyond 75/2 and 5054 m beyond 75/3, with these danger points and release speeds
    - {name: 94A, at: 4126 m, danger_point: 0 m, release_speed: 10 km/h, aspect: stop}
    - {name: "69104", at: 6965 m, danger_point: 66 m, release_speed: 10 km/h}
    - {name: Block, at: 12 km, count: 38, every: 5 km, danger_point: 50 m}
    - {name: Distant, at: 198 km, kind: distant}
    - {name: Exit, at: 199 km, danger_point: 200 m, kind: main, protection: {length: 400 m}}
  stations:  # book: the names, in this order. Their places are invented.
    - {name: Halle-Ammendorf, at: 4500 m}
    - {name: the Saale-Elster viaduct, at: 6500 m}
    - {name: point 69W41, at: 7500 m}
    - {name: Dörstewitz, at: 15 km}
    - {name: Jüdendorf, at: 31 km}
    - {name: Saubachtal, at: 50 km}
    - {name: Großbrembach, at: 68 km}
    - {name: Erfurt, at: 94 km}
    - {name: Unterleiterbach, at: 195 km}
  transitions:
    # book: 822 m beyond 75/2, to be acknowledged 822 m before, with these fall-backs. Its appendix
    # gives NID_NTC 9 for PZB/LZB; "Indusi" is taken as 6.
    - {at: 2122 m, levels: ["2", NTC 9, NTC 6, "0"], acknowledge: 822 m}
    - {at: 196 km, levels: [NTC 9, NTC 6], acknowledge: 800 m}  # book: the levels

rbcs:  # book: the identities in this order, the first two phone numbers, and the parameters
  - id: 75/1
    phone: "0049183500000001"
    packets: &parameters
      - {NID_PACKET: 57, Q_DIR: both, T_MAR: 45 s, T_TIMEOUTRQST: no request, T_CYCRQST: 20 s}
      - {NID_PACKET: 58, Q_DIR: both, T_CYCLOC: 6 s, D_CYCLOC: none, M_LOC: at every LRBG}
  - {id: 78/1, border: 78/1, phone: "0049183500000002", packets: *parameters}
  - {id: 78/2, border: 78/41, phone: "0049183500000003", packets: *parameters}
  - {id: 78/1, border: 78/50}
  - {id: 101/1, border: 101/1, phone: "0049183500000004", packets: *parameters}

train:
  engine: 1187064  # book
  running_number: "1234"  # book
  level: NTC 9  # book
  # book. An on-board of version 1.1 lists its traction systems; a later one would send none
  # (SUBSET-026 6.6.3.4.5). The table of M_TRACTION has no value for "Germany, 1000 A" or for
  # Austria: 14 and 51 are invented, and mean "not interoperable".
  data:
    NC_TRAIN: passenger train + cant deficiency 150 mm
    L_TRAIN: 190 m
    V_MAXTRAIN: 230 km/h
    M_LOADINGGAUGE: none
    M_AXLELOAD: 17 t
    M_AIRTIGHT: not fitted
    M_TRACTION: [11, 12, 13, 14, 15, 41, 42, 43, 44, 45, 46, 51]
    NID_NTC: [9]
  phones: ["0049183570000001", "0049183570000002"]
  antenna: 5 m
  over_reading: 2 %
  under_reading: 2.35 %

driver:
  acceleration: 1.5 m/s2  # more than an ICE T has, but the book's 40 and 130 km/h are 422 m apart

pzb:  # The book has the train under PZB at both ends. Its type and all magnets are invented.
  type: O
  magnets:
    - {at: 200 m, frequency: 1000 Hz}  # a signal in Halle that clears as the train comes near
    - {at: 940 m, frequency: 500 Hz}
    # The signal Exit is taken to be at stop.
    - {at: 198 km, frequency: 1000 Hz, signal: Distant, always_active: true}
    - {at: 198740 m, frequency: 500 Hz, signal: Exit, always_active: true}
    - {at: 199 km, frequency: 2000 Hz, signal: Exit, always_active: true}

radio:
  set_up: 34.28 s  # gives the book's 400 m

events:
  - at: 0 s
    driver: [open desk, train data, start]
    speed: 40 km/h
  - after: {message: 129}
    speed: 230 km/h
  - after: {message: 136, where: {M_LEVEL: Level 2}}  # book: the interlocking darkens the signal
    delay: 2 s
    clear: 94A
  - at: 198900 m
    speed: 0 km/h
  - after: {event: PZB supervises restrictive 500 Hz}
    delay: 1 s
    end: true

# Where the specification departs from the book:
# - The on-board acknowledges with message 146, and the RBCs with 205; the book leaves them out.
# - The first authority waits in the transition buffer until level 2 begins (SUBSET-026 4.8.5).
# - The on-board reports to both RBCs as soon as its max safe front end is at the border
#   (3.15.1.3.1). Messages 203 and 222 answer that report, and the book's follows it at once.
# - The book has no message 132, which its own packet 57 calls for. During a handover that goes to
#   the supervising RBC alone; only position reports go to both (3.15.1.3.4).
expect:
  - {event: PZB supervises start program}
  - {balise: 75/1, packets: [3, 45], fields: {NID_MN: "000001"}}
  - {balise: 75/2, packets: 42, fields: {NID_RADIO: "0049183500000001"}}
  - {message: 155, to: 75/1, fields: {NID_ENGINE: 1187064}}
  - {message: 32, fields: {M_VERSION: "1.1"}}
  - {message: 159}
  - message: 129
    fields: {NID_LRBG: 75/2, D_LRBG: 400 m, L_DOUBTOVER: 20 m, L_DOUBTUNDER: 22 m, V_TRAIN: 40 km/h}
  - {message: 8}
  - {message: 24, packets: [57, 58], fields: {T_MAR: 45 s, T_CYCRQST: 20 s, T_CYCLOC: 6 s}}
  - message: 3
    packets: [15, 5, 21, 27, 41]
    fields: {NID_LRBG: 75/2, L_ENDSECTION: 2826 m, D_DP: 0 m, NID_BG: [3, 4, 5], D_LEVELTR: 822 m}
  - message: 136
    where: {M_LEVEL: Level 2}
    fields: {NID_LRBG: 75/3, D_LRBG: 211 m, L_DOUBTOVER: 7 m, L_DOUBTUNDER: 7 m, V_TRAIN: 130 km/h}
  - {event: signal 94A clears}
  - {event: route set to signal 69104}
  - {message: 3, fields: {NID_LRBG: 75/3, L_ENDSECTION: 5054 m, D_DP: 66 m, NID_BG: [4, 5, 6, 1]}}
  - {message: 201, to: 78/1}
  - {message: 202}
  - {message: 221}
  - {message: 3, fields: {NID_LRBG: 75/3}}
  - {message: 24, packets: 131, fields: {NID_LRBG: 75/3, NID_RADIO: "0049183500000002"}}
  - {message: 155, to: 78/1}
  - {message: 129, to: 78/1}
  - {message: 24, from: 78/1, packets: [57, 58]}
  - message: 136
    to: 75/1
    where: {NID_LRBG: 78/1}
    fields: &at_the_border {D_LRBG: 8 m, L_DOUBTOVER: 5 m, L_DOUBTUNDER: 5 m, V_TRAIN: 160 km/h}
  - {message: 136, to: 78/1, fields: *at_the_border}
  - {message: 203}
  - {message: 222}
  - {message: 24, from: 75/1, packets: 42}
  - {message: 156, to: 75/1}
  - {message: 39, from: 75/1}
  - {message: 222, from: 78/2}
  - {message: 222, from: 78/1}
  - {message: 222, from: 101/1}
  - {message: 24, from: 101/1, packets: 41}
  - {event: STM 9 reports hot standby}
  - {event: STM 9 reports data available}
  - {message: 136, where: {M_LEVEL: Level NTC}, fields: {NID_NTC: 9}}
  - {message: 39, from: 101/1}
  - {event: PZB supervises 1000 Hz}
  - {event: PZB supervises restrictive 500 Hz}
