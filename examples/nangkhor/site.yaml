# The Nangkhor 132/33/11 kV substation with its 11 kV coupler open, as graded by Tshering (2022).
# `relaywatch demo` runs on this site. Two settings, marked below, are spoilt on purpose.
# The names, the number of feeders, the breaker times and the Modbus links are the demo's own.
site: nangkhor
frequency_hz: 50
timezone: Asia/Thimphu
grading_margin_s: 0.3
simulated: true

buses:
  - {id: B132, kv: 132}
  - {id: B33, kv: 33}
  - {id: B33-END, kv: 33}
  - {id: B33-TSEBAR, kv: 33}
  - {id: B11-A, kv: 11}
  - {id: B11-B, kv: 11}
  - {id: END1, kv: 11}
  - {id: END2, kv: 11}
  - {id: END3, kv: 11}
sources:
  - {id: grid, bus: B132, fault_mva: 1031.8}
branches:
  - {id: T1, kind: transformer, from: B132, to: B33, mva: 5, impedance_percent: 8.27, vector_group: YNd1}
  - {id: T2, kind: transformer, from: B132, to: B33, mva: 5, impedance_percent: 8.27, vector_group: YNd1}
  - {id: L33, kind: line, from: B33, to: B33-END}
  - {id: TIE, kind: coupler, from: B33, to: B33-TSEBAR}
  - {id: T3, kind: transformer, from: B33-TSEBAR, to: B11-A, mva: 2.5, impedance_percent: 6.05, vector_group: Dyn11}
  - {id: T4, kind: transformer, from: B33-TSEBAR, to: B11-B, mva: 2.5, impedance_percent: 6.05, vector_group: Dyn11}
  - {id: BC, kind: coupler, from: B11-A, to: B11-B, normally_open: true}
  - {id: L1, kind: line, from: B11-A, to: END1}
  - {id: L2, kind: line, from: B11-A, to: END2}
  - {id: L3, kind: line, from: B11-B, to: END3}

relays:
  - id: T1-HV
    branch: T1
    bus: B132
    ct: 25/1
    breaker: {id: CB-T1-HV, interrupting_ms: 60}
    modbus: {host: 127.0.0.1, port: 5020, unit: 1, profile: simulator}
    elements:
      - {id: 51P, kind: inverse_time, measures: phase, pickup_a: 25, curve: iec_si, tms: 0.62}
  - id: T2-HV
    branch: T2
    bus: B132
    ct: 25/1
    breaker: {id: CB-T2-HV, interrupting_ms: 60}
    modbus: {host: 127.0.0.1, port: 5021, unit: 1, profile: simulator}
    elements:
      - {id: 51P, kind: inverse_time, measures: phase, pickup_a: 25, curve: iec_si, tms: 0.62}
  - id: T1-LV
    branch: T1
    bus: B33
    ct: 100/1
    breaker: {id: CB-T1-LV, interrupting_ms: 60}
    modbus: {host: 127.0.0.1, port: 5022, unit: 1, profile: simulator}
    elements:
      - {id: 51P, kind: inverse_time, measures: phase, pickup_a: 100, curve: iec_si, tms: 0.53}
  - id: T2-LV
    branch: T2
    bus: B33
    ct: 100/1
    breaker: {id: CB-T2-LV, interrupting_ms: 60}
    modbus: {host: 127.0.0.1, port: 5023, unit: 1, profile: simulator}
    elements:
      - {id: 51P, kind: inverse_time, measures: phase, pickup_a: 100, curve: iec_si, tms: 0.53}
  - id: F33
    branch: L33
    bus: B33
    ct: 30/1
    breaker: {id: CB-F33, interrupting_ms: 60}
    modbus: {host: 127.0.0.1, port: 5024, unit: 1, profile: simulator}
    elements:
      - {id: 51P, kind: inverse_time, measures: phase, pickup_a: 33, curve: iec_si, tms: 0.06}
  - id: TSEBAR
    branch: TIE
    bus: B33
    ct: 150/1
    breaker: {id: CB-TSEBAR, interrupting_ms: 60}
    elements:
      - {id: 51P, kind: inverse_time, measures: phase, pickup_a: 96, curve: iec_si, tms: 0.57}
  - id: T3-HV
    branch: T3
    bus: B33-TSEBAR
    ct: 50/1
    breaker: {id: CB-T3-HV, interrupting_ms: 60}
    elements:
      - {id: 51P, kind: inverse_time, measures: phase, pickup_a: 50, curve: iec_si, tms: 0.34}
  # Spoilt: graded at TMS 0.34. This puts it 0.1 s ahead of its LV relay, a fault that the study found in service.
  - id: T4-HV
    branch: T4
    bus: B33-TSEBAR
    ct: 50/1
    breaker: {id: CB-T4-HV, interrupting_ms: 60}
    elements:
      - {id: 51P, kind: inverse_time, measures: phase, pickup_a: 50, curve: iec_si, tms: 0.203}
  - id: T3-LV
    branch: T3
    bus: B11-A
    ct: 150/5
    breaker: {id: CB-T3-LV, interrupting_ms: 60}
    elements:
      - {id: 51P, kind: inverse_time, measures: phase, pickup_a: 150, curve: cdg_1_3s, tms: 0.55, max_multiple: 20}
      - {id: 51N, kind: inverse_time, measures: earth, pickup_a: 45, curve: cdg_1_3s, tms: 0.91, max_multiple: 20}
  - id: T4-LV
    branch: T4
    bus: B11-B
    ct: 150/5
    breaker: {id: CB-T4-LV, interrupting_ms: 60}
    elements:
      - {id: 51P, kind: inverse_time, measures: phase, pickup_a: 150, curve: cdg_1_3s, tms: 0.55, max_multiple: 20}
      - {id: 51N, kind: inverse_time, measures: earth, pickup_a: 45, curve: cdg_1_3s, tms: 0.91, max_multiple: 20}
  - id: F1
    branch: L1
    bus: B11-A
    ct: 100/5
    breaker: {id: CB-F1, interrupting_ms: 60}
    elements:
      - {id: 51P, kind: inverse_time, measures: phase, pickup_a: 100, curve: cdg_1_3s, tms: 0.1, max_multiple: 20}
      - {id: 51N, kind: inverse_time, measures: earth, pickup_a: 30, curve: cdg_1_3s, tms: 0.15, max_multiple: 20}
  # Spoilt: 51P is graded at TMS 0.10. This leaves too little margin behind it.
  - id: F2
    branch: L2
    bus: B11-A
    ct: 100/5
    breaker: {id: CB-F2, interrupting_ms: 60}
    elements:
      - {id: 51P, kind: inverse_time, measures: phase, pickup_a: 100, curve: cdg_1_3s, tms: 0.48, max_multiple: 20}
      - {id: 51N, kind: inverse_time, measures: earth, pickup_a: 30, curve: cdg_1_3s, tms: 0.15, max_multiple: 20}
  - id: F3
    branch: L3
    bus: B11-B
    ct: 100/5
    breaker: {id: CB-F3, interrupting_ms: 60}
    elements:
      - {id: 51P, kind: inverse_time, measures: phase, pickup_a: 100, curve: cdg_1_3s, tms: 0.1, max_multiple: 20}
      - {id: 51N, kind: inverse_time, measures: earth, pickup_a: 30, curve: cdg_1_3s, tms: 0.15, max_multiple: 20}
