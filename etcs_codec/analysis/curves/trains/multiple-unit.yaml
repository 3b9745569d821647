# The values are invented. They describe no real vehicle.
title: An invented electric multiple unit
train:
  length: 150 m
  max_speed: 160 km/h
  antenna: 5 m
  brakes:
    emergency:
      deceleration: {0 km/h: 1.2 m/s2, 100 km/h: 1.1 m/s2}
      kdry: 0.85
      kwet: 0.9
      reaction: 0.7 s
      build_up: 2 s
    service: {deceleration: 0.9 m/s2, reaction: 1 s, build_up: 3 s}
    normal_service: 0.6 m/s2
    rotating_mass: 8 %
    traction_cut_off: 1 s
    commands_cut_off: yes
