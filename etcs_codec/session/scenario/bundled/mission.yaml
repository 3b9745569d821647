# A short mission in level 2: start, two authorities, a stop at the platform, and the end.
# It is the default of `etcs rbc` and `etcs obu`, and a starting point for your own scenario.
format: 1
title: A short mission in level 2
version: "2.1"

line:
  speeds:
    - {from: 0 m, speed: 100 km/h}
  groups:
    - {id: 1/1, at: 0 m, count: 4, every: 300 m}
  signals:
    - {name: A, at: 700 m, danger_point: 50 m, aspect: stop}
    - {name: B, at: 1100 m, danger_point: 50 m, aspect: stop}

rbcs:
  - {id: 1/1}

train:
  engine: 1001
  at: 50 m

driver:
  acceleration: 1 m/s2

events:
  - at: 0 s
    driver: open desk
  - after: {message: 157}
    driver: train data
  - after: {message: 8}
    delay: 2 s
    driver: start
  - after: {message: 136, where: {NID_LRBG: 1/2}}
    delay: 2 s
    clear: A
  - after: {event: at a standstill}
    delay: 2 s
    driver: close desk
  - after: {message: 39}
    delay: 1 s
    end: true

expect:
  - {message: 159}
  - {message: 157, fields: {Q_STATUSLRBG: valid, D_LRBG: 50 m}}
  - {message: 3, fields: {NID_LRBG: 1/1, L_ENDSECTION: 700 m}}
  - {message: 136, where: {M_MODE: Full Supervision}}
  - {message: 3}
  - {message: 150}
  - {message: 156}
  - {message: 39}
