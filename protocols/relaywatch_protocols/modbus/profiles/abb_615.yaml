# ABB Relion 615 and 620, IEC variants. Addresses are the manuals' register numbers; those of points are bit addresses.
measurements:
  ia_a: {address: 138, scale: 0.001, per: ct}
  ib_a: {address: 139, scale: 0.001, per: ct}
  ic_a: {address: 140, scale: 0.001, per: ct}
setting_group: {address: 129, bit: 3, bits: 3}
conditions:
  - {address: 128, bit: 0, name: warning}
  - {address: 128, bit: 1, name: internal error}
  - {address: 129, bit: 0, name: test mode}
  - {address: 129, bit: 6, name: clock not synchronised}

abb:
  time:
    year: {address: 2, bit: 8, bits: 8}
    month: {address: 2, bits: 8}
    day: {address: 3, bit: 8, bits: 8}
    hour: {address: 3, bits: 8}
    minute: {address: 4, bit: 8, bits: 8}
    second: {address: 4, bits: 8}
    ms: {address: 5}
    year_base: 2000    # not confirmed by a manual

# From the point lists of sibling models. None that was seen gives the breaker's position: add its CLOSE bit.
points:
  # No manual confirms this element's two addresses.
  - {address: 2880, name: PHLPTOC1 START, rising: pickup, falling: dropout, element: PHLPTOC1}
  - {address: 2888, name: PHLPTOC1 OPERATE, rising: trip, element: PHLPTOC1}
  # These are from manuals.
  - {address: 2890, name: PHHPTOC1 START, rising: pickup, falling: dropout, element: PHHPTOC1}
  - {address: 2892, name: PHHPTOC1 phase A}
  - {address: 2894, name: PHHPTOC1 phase B}
  - {address: 2896, name: PHHPTOC1 phase C}
  - {address: 2898, name: PHHPTOC1 OPERATE, rising: trip, element: PHHPTOC1}
  - {address: 2900, name: PHIPTOC1 START, rising: pickup, falling: dropout, element: PHIPTOC1}
  - {address: 2902, name: PHIPTOC1 phase A}
  - {address: 2904, name: PHIPTOC1 phase B}
  - {address: 2906, name: PHIPTOC1 phase C}
  - {address: 2908, name: PHIPTOC1 OPERATE, rising: trip, element: PHIPTOC1}
  - {address: 3936, name: FPHLPTOC1 START, rising: pickup, falling: dropout, element: FPHLPTOC1}
  - {address: 3938, name: FPHLPTOC1 phase A}
  - {address: 3940, name: FPHLPTOC1 phase B}
  - {address: 3942, name: FPHLPTOC1 phase C}
  - {address: 3944, name: FPHLPTOC1 OPERATE, rising: trip, element: FPHLPTOC1}
  - {address: 2944, name: EFIPTOC1 START, rising: pickup, falling: dropout, element: EFIPTOC1}
  - {address: 2946, name: EFIPTOC1 OPERATE, rising: trip, element: EFIPTOC1}
  - {address: 2920, name: DEFLPDEF1 START, rising: pickup, falling: dropout, element: DEFLPDEF1}
  - {address: 2922, name: DEFLPDEF1 OPERATE, rising: trip, element: DEFLPDEF1}
  - {address: 2924, name: DEFLPDEF2 START, rising: pickup, falling: dropout, element: DEFLPDEF2}
  - {address: 2926, name: DEFLPDEF2 OPERATE, rising: trip, element: DEFLPDEF2}
  - {address: 2952, name: PDNSPTOC1 START, rising: pickup, falling: dropout, element: PDNSPTOC1}
  - {address: 2954, name: PDNSPTOC1 OPERATE, rising: trip, element: PDNSPTOC1}
  - {address: 3168, name: ROVPTOV1 START, rising: pickup, falling: dropout, element: ROVPTOV1}
  - {address: 3170, name: ROVPTOV1 OPERATE, rising: trip, element: ROVPTOV1}
  - {address: 2742, name: TRPPTRC1 TRIP, rising: trip}
  - {address: 2746, name: TRPPTRC2 TRIP, rising: trip}
  - {address: 2722, name: disturbance record made}
  - {address: 2728, name: settings changed}
