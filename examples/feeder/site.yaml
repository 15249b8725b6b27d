# The smallest useful site: a feeder and its incomer, with no network. It is made up, as are the events beside it.
site: riverside
frequency_hz: 50
timezone: Europe/London
simulated: true
relays:
  - id: F1
    ct: 400/5
    breaker: {id: CB-F1, interrupting_ms: 60}
    backed_up_by: [LV]
    elements:
      - {id: 51P, kind: inverse_time, measures: phase, pickup_a: 320, curve: iec_si, tms: 0.16, max_multiple: 20}
      - {id: 50N, kind: definite_time, measures: earth, pickup_a: 900, delay_s: 0.05}
  - id: LV
    ct: 800/5
    breaker: {id: CB-LV, interrupting_ms: 60}
    elements:
      - {id: 51P, kind: inverse_time, measures: phase, pickup_a: 650, curve: iec_si, tms: 0.17, max_multiple: 20}
