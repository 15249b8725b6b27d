# MiCOM Px40. Signal (DDB) numbers and measurement addresses differ by model and software version, so extend this
# profile with `points` and `measurements` from the relay's menu database.
conditions:
  - {table: input, address: 0, bit: 0, name: out of service}
  - {table: input, address: 0, bit: 1, name: minor self-test failure}
  - {table: input, address: 0, bit: 6, name: trip}
  - {table: input, address: 0, bit: 7, name: alarm}

micom:
  # Type G12. Its validity flag is not used, as the manuals disagree on which way it reads.
  time:
    ms: {address: 0, low_byte_first: true}
    minute: {address: 1, bit: 8, bits: 6}
    hour: {address: 1, bits: 5}
    summer: {address: 1, bit: 7, bits: 1}
    day: {address: 2, bit: 8, bits: 5}
    month: {address: 2, bits: 4}
    year: {address: 3, bit: 8, bits: 7}
