# The values are invented. They describe no real vehicle.
title: An invented high-speed train
train:
  length: 400 m
  max_speed: 300 km/h
  antenna: 8 m
  brakes:
    emergency:
      deceleration: {0 km/h: 1.15 m/s2, 160 km/h: 1.05 m/s2, 250 km/h: 0.9 m/s2}
      kdry: 0.85
      kwet: {0 km/h: 0.9, 160 km/h: 0.85}
      reaction: 0.8 s
      build_up: 2.5 s
    service:
      deceleration: {0 km/h: 0.9 m/s2, 160 km/h: 0.75 m/s2, 250 km/h: 0.6 m/s2}
      reaction: 1 s
      build_up: 3.5 s
    normal_service: {0 km/h: 0.55 m/s2, 160 km/h: 0.45 m/s2}
    without:
      - brakes: [eddy current]
        emergency:
          deceleration: {0 km/h: 1.1 m/s2, 160 km/h: 0.85 m/s2, 250 km/h: 0.7 m/s2}
          kdry: 0.85
          kwet: {0 km/h: 0.9, 160 km/h: 0.85}
          reaction: 0.8 s
          build_up: 2.5 s
        service:
          deceleration: {0 km/h: 0.85 m/s2, 160 km/h: 0.6 m/s2, 250 km/h: 0.5 m/s2}
          reaction: 1 s
          build_up: 3.5 s
        normal_service: {0 km/h: 0.5 m/s2, 160 km/h: 0.4 m/s2}
    traction_cut_off: 1 s
    commands_cut_off: yes
    adhesion_free_brake: yes
