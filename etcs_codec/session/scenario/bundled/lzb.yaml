# From PZB through LZB into level 2. The line, the guidance and all figures of the section "lzb" are
# invented: they are not those of DB, whose documents on them are not public.
format: 1
title: From PZB through LZB into level 2
version: "2.1"

line:
  speeds:
    - {from: 0 m, speed: 200 km/h}
  groups:
    - id: 1/1  # early, so that the position reports draw the whole run
      at: 50 m
      packets:
        - NID_PACKET: 42
          Q_DIR: nominal
          Q_RBC: establish
          NID_C: 1
          NID_RBC: 1
          NID_RADIO: "1"
          Q_SLEEPSESSION: ignore
    - {id: 1/2, at: 500 m, count: 11, every: 500 m}
  signals:
    - {name: a, at: 600 m, kind: distant}
    - name: A
      at: 1600 m
      kind: main
      aspect: stop
      danger_point: 200 m
      protection: {length: 400 m}
    - {name: B, at: 9 km, danger_point: 50 m}
  transitions:
    - {at: 5 km, levels: ["2"]}

rbcs:
  - {id: 1/1}

train:
  level: NTC 9
  data: {V_MAXTRAIN: 200 km/h}

driver:
  acceleration: 1 m/s2

pzb:
  magnets:
    - {at: 600 m, frequency: 1000 Hz, signal: a}
    - {at: 1340 m, frequency: 500 Hz, signal: A}
    - {at: 1600 m, frequency: 2000 Hz, signal: A}

lzb:
  deceleration: 0.6 m/s2
  warning_margin: 2 km/h
  brake_margin: 7 km/h

events:
  - at: 0 s
    driver: [open desk, train data, start]
  - at: 900 m
    clear: A
  - at: 1700 m
    lzb: {permitted_speed: 180 km/h, block: full, target_speed: 140 km/h, target_distance: 3 km}
  - at: 5600 m
    end: true

expect:
  - {event: PZB supervises start program}
  - {event: PZB supervises 1000 Hz}
  - {message: 3, packets: [15, 41]}
  - {event: influence of, never: true}
  - {event: LZB guides in full block}
  - {event: "shows B on, Ü on"}
  - {event: brake applied, never: true}
  - {event: LZB tells the centre of an orderly abort}
  - {event: mode FS}
  - {event: brake applied, never: true}
