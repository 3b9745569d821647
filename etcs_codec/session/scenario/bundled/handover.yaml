# A start of mission shortly before the border between two RBCs. It is the default of `etcs fuzz`.
format: 1
title: A handover in level 2
version: "2.1"

line:
  groups:
    - {id: 1/1, at: 0 m, count: 5, every: 300 m}
  signals:
    - {name: A, at: 350 m}
    - {name: B, at: 700 m}
    - {name: C, at: 1150 m, aspect: stop}

rbcs:
  - {id: 1/1, reach: 540 m}
  - {id: 1/2, border: 1/3}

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
