# The values are invented. They describe no real vehicle.
title: An invented freight train
train:
  length: 650 m
  max_speed: 100 km/h
  antenna: 4 m
  brakes:
    percentage: 80 %
    position: freight G
    traction_cut_off: 2 s
