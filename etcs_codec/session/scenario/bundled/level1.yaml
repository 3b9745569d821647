# A run in level 1. Each signal drives the balise group beside it, and signal C has an infill group.
# The line and the train are invented.
format: 1
title: A run in level 1, with a stop at a signal
version: "2.1"

national_values: {V_NVREL: 20 km/h}

line:
  speeds:
    - {from: 0 m, speed: 60 km/h}
    - {from: 900 m, speed: 120 km/h}
  gradients:
    - {from: 0 m, gradient: 0 ‰}
    - {from: 2500 m, gradient: -6 ‰}
  groups:
    - {id: 1/1, at: 50 m}
    - {id: 1/2, at: 190 m, count: 4, every: 1500 m, reaction: service brake}
    - {id: 1/6, at: 2500 m}
  signals:
    - {name: A, at: 200 m}
    - {name: B, at: 1700 m, danger_point: 100 m}
    - {name: C, at: 3200 m, danger_point: 100 m, infill: 1/6, aspect: stop}
    - {name: D, at: 4700 m, danger_point: 100 m, aspect: stop}
  restrictions:
    - {from: 3600 m, to: 3800 m, speed: 60 km/h}
  stations:
    - {name: Platform 1, at: 4500 m}

train:
  engine: 1001
  level: "1"
  antenna: 4 m
  data: {L_TRAIN: 150 m, V_MAXTRAIN: 140 km/h}
  brakes: {percentage: 135 %, position: passenger P}

events:
  - at: 0 s
    driver: [open desk, train data, start]
  - at: 1900 m  # too late for the group of signal B, so only the infill group can tell
    clear: C

expect:
  - {event: mode SR}
  - {balise: 1/2, packets: [12, 5, 21, 27]}
  - {event: mode FS}
  - {event: signal C clears}
  - {balise: 1/6, packets: [136, 12]}
  - {event: passes signal C}
  - {event: passes Platform 1}
  - {event: intervention, never: true}
  - {event: at a standstill}
  - {event: passes signal D, never: true}
