# Schneider Sepam series 20, S, T and M types. Provisional: the time layout is that of another Schneider product, and
# no manual confirms that an event names its point by bit address.
measurements:
  ia_a: {address: 0x106, scale: 0.1}
  ib_a: {address: 0x107, scale: 0.1}
  ic_a: {address: 0x108, scale: 0.1}
  in_a: {address: 0x109, scale: 0.1}
setting_group: {address: 0x100, bit: 6, bits: 2, values: {2: 1, 1: 2}}    # A is 1, and B is 2
conditions:
  - {address: 0x100, bit: 13, name: clock not synchronised}
  - {address: 0x100, bit: 12, name: clock wrong}
  - {address: 0x100, bit: 9, name: major fault}
  - {address: 0x100, bit: 8, name: partial fault}
  - {address: 0x100, bit: 4, name: tripped by protection}
clock:
  address: 2
  time:
    year: {address: 0, bits: 7}
    month: {address: 1, bit: 8, bits: 4}
    day: {address: 1, bits: 5}
    hour: {address: 2, bit: 8, bits: 5}
    minute: {address: 2, bits: 6}
    ms: {address: 3}

sepam:
  table: 2    # use the one that SCADA does not
  time:
    year: {address: 4, bits: 7}
    month: {address: 5, bit: 8, bits: 4}
    day: {address: 5, bits: 5}
    hour: {address: 6, bit: 8, bits: 5}
    minute: {address: 6, bits: 6}
    ms: {address: 7}

# Each bit means that the stage operated. The relay reports no pickups.
points:
  - {address: 0x1010, name: 51P1 group A, rising: trip, element: 51P1}
  - {address: 0x1011, name: 51P2 group A, rising: trip, element: 51P2}
  - {address: 0x1012, name: 51P1 group B, rising: trip, element: 51P1}
  - {address: 0x1013, name: 51P2 group B, rising: trip, element: 51P2}
  - {address: 0x1014, name: 51N1 group A, rising: trip, element: 51N1}
  - {address: 0x1015, name: 51N2 group A, rising: trip, element: 51N2}
  - {address: 0x1016, name: 51N1 group B, rising: trip, element: 51N1}
  - {address: 0x1017, name: 51N2 group B, rising: trip, element: 51N2}
  - {address: 0x1018, name: thermal alarm}
  - {address: 0x1019, name: 49 thermal, rising: trip, element: 49 thermal}
  - {address: 0x101A, name: 37 undercurrent, rising: trip, element: 37 undercurrent}
  - {address: 0x101B, name: 46 unbalance, rising: trip, element: 46 unbalance}
  - {address: 0x101C, name: locked rotor, rising: trip, element: locked rotor}
  - {address: 0x101D, name: locked at start, rising: trip, element: locked at start}
  - {address: 0x101E, name: long start, rising: trip, element: long start}
  - {address: 0x101F, name: starts per hour}
