# The simulated relays of `relaywatch demo`. No real relay has this map; copy it as a start for your own.
# Addresses are those on the wire, counted from 0.
measurements:
  ia_a: {address: 0, type: u32, scale: 0.1}
  ib_a: {address: 2, type: u32, scale: 0.1}
  ic_a: {address: 4, type: u32, scale: 0.1}
breaker_closed: {address: 6, bit: 0}
clock:
  address: 97
  time:
    unix_s: {address: 0, type: u32}
    ms: {address: 2}

event_log:
  counter: {address: 100}
  first_address: 110
  slots: 32
  slot_size: 6
  # These addresses count from the start of a slot.
  code: {address: 0}
  time:
    unix_s: {address: 1, type: u32}
    ms: {address: 3}
  current_a: {address: 4, type: u32, scale: 0.1}
  codes:
    1: {kind: pickup, element: 51P}
    2: {kind: dropout, element: 51P}
    3: {kind: trip, element: 51P}
    4: {kind: pickup, element: 51N}
    5: {kind: dropout, element: 51N}
    6: {kind: trip, element: 51N}
    7: {kind: breaker_open}
    8: {kind: breaker_closed}
