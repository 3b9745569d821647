# A train whose brakes fail passes a signal at danger, and is tripped. The line is invented.
format: 1
title: A signal passed at danger

line:
  groups:
    - {id: 81/1, at: 0 m, count: 4, every: 600 m}
  signals:
    - {name: A, at: 2 km, aspect: stop}

rbcs:
  - {id: 81/1}

train: {engine: 4781, at: 50 m}

events:
  - {at: 0 s, driver: [open desk, train data], speed: 80 km/h}
  - {after: {message: 8}, delay: 1 s, driver: start}
  - {at: 1 km, brakes: fail}
  - {after: {event: mode TR}, brakes: work}

expect:
  - {event: emergency brake applied}
  - {event: passes signal A}
  - {message: 136, where: {M_MODE: Trip}}
