# SEL-751A, by its manual of 2010. The SEL-751 has another map.
measurements:
  ia_a: {address: 650}
  ib_a: {address: 652}
  ic_a: {address: 654}
  in_a: {address: 656}
  ig_a: {address: 658}
  vab_v: {address: 667}
  vbc_v: {address: 669}
  vca_v: {address: 671}
  frequency_hz: {address: 689, scale: 0.01}
breaker_closed: {address: 1806, bit: 0}
conditions:
  - {address: 1805, bit: 7, inverted: true, name: relay disabled}

# Trip bits stay set until the targets are reset, so until then a second trip by the same element does not show.
status:
  - {address: 1806, bit: 0, rising: breaker_closed, falling: breaker_open}
  - {address: 1780, bit: 0, name: 50A target, rising: trip, element: 50A}
  - {address: 1780, bit: 1, name: 50B target, rising: trip, element: 50B}
  - {address: 1780, bit: 2, name: 50C target, rising: trip, element: 50C}
  - {address: 1780, bit: 3, name: 50P1 target, rising: trip, element: 50P1}
  - {address: 1780, bit: 4, name: 50G1 target, rising: trip, element: 50G1}
  - {address: 1780, bit: 5, name: 50N1 target, rising: trip, element: 50N1}
  - {address: 1780, bit: 6, name: 50Q1 target, rising: trip, element: 50Q1}
  - {address: 1780, bit: 7, name: 51A target, rising: trip, element: 51A}
  - {address: 1780, bit: 8, name: 51B target, rising: trip, element: 51B}
  - {address: 1780, bit: 9, name: 51C target, rising: trip, element: 51C}
  - {address: 1780, bit: 10, name: 51P1 target, rising: trip, element: 51P1}
  - {address: 1780, bit: 11, name: 51G1 target, rising: trip, element: 51G1}
  - {address: 1780, bit: 12, name: 51N1 target, rising: trip, element: 51N1}
  - {address: 1780, bit: 13, name: 51Q target, rising: trip, element: 51Q}
  - {address: 1780, bit: 14, name: 27P1 target, rising: trip, element: 27P1}
  - {address: 1780, bit: 15, name: 59P1 target, rising: trip, element: 59P1}
  - {address: 1781, bit: 0, name: power factor 55 target, rising: trip, element: power factor 55}
  - {address: 1781, bit: 1, name: 81D1 target, rising: trip, element: 81D1}
  - {address: 1781, bit: 2, name: 81D2 target, rising: trip, element: 81D2}
  - {address: 1781, bit: 3, name: RTD bit 3 target, rising: trip, element: RTD bit 3}
  - {address: 1781, bit: 4, name: RTD bit 4 target, rising: trip, element: RTD bit 4}
  - {address: 1781, bit: 5, name: RTD bit 5 target, rising: trip, element: RTD bit 5}
  - {address: 1781, bit: 6, name: RTD bit 6 target, rising: trip, element: RTD bit 6}
  - {address: 1781, bit: 7, name: 32 power target, rising: trip, element: 32 power}
  - {address: 1781, bit: 8, name: link idle target, rising: trip, element: link idle}
  - {address: 1781, bit: 9, name: link lost target, rising: trip, element: link lost}
  - {address: 1781, bit: 10, name: remote trip target, rising: trip, element: remote trip}
  - {address: 1781, bit: 11, name: link fault target, rising: trip, element: link fault}
  - {address: 1781, bit: 12, name: configuration fault target, rising: trip, element: configuration fault}
  - {address: 1781, bit: 15, name: 50BF target, rising: trip, element: 50BF}

settings:
  ct_ratio_address: 273
  curves: [sel_u1, sel_u2, sel_u3, sel_u4_751, sel_u5, sel_c1, sel_c2, sel_c3, sel_c4, sel_c5]
  elements:
    - {id: 50P1, kind: definite_time, measures: phase, address: 284}
    - {id: 50P2, kind: definite_time, measures: phase, address: 287}
    - {id: 50P3, kind: definite_time, measures: phase, address: 290}
    - {id: 50P4, kind: definite_time, measures: phase, address: 293}
    - {id: 50G1, kind: definite_time, measures: earth, address: 312}
    - {id: 50G2, kind: definite_time, measures: earth, address: 315}
    - {id: 50G3, kind: definite_time, measures: earth, address: 318}
    - {id: 50G4, kind: definite_time, measures: earth, address: 321}
    # These two addresses follow from the stride of their neighbours.
    - {id: 51P1, kind: inverse_time, measures: phase, address: 357}
    - {id: 51P2, kind: inverse_time, measures: phase, address: 364}
    - {id: 51G1, kind: inverse_time, measures: earth, address: 394}
    - {id: 51G2, kind: inverse_time, measures: earth, address: 401}
