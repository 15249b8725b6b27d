# GE UR family: its disturbance records, as binary COMTRADE. No manual that was seen confirms the word order of these
# floats, or gives the address of phase C.
measurements:
  ia_a: {address: 0x1800, type: f32}
  ib_a: {address: 0x1802, type: f32}

ur:
  table: holding
  digits: [1, 3, 4]    # the manuals differ on how a record's number is padded in its name, so each is tried
