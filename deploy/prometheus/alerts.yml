# docs/prometheus-alerts.md says what to do about each alert.

groups:
  - name: twohop
    rules:
      - alert: TwohopDown
        expr: up{job="twohop"} == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} does not answer scrapes."

      - alert: TwohopDiskRefusesWrites
        expr: twohop_storage_writable == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} refuses edges because its disk is full or failing."

      - alert: TwohopMemoryRefusesWrites
        expr: twohop_memory_full == 1
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} refuses edges because its graph has filled --max-memory."

      - alert: TwohopMemoryNearCap
        expr: twohop_memory_bytes / twohop_memory_write_limit_bytes > 0.75
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: >-
            {{ $labels.instance }} uses {{ $value | humanizePercentage }} of the memory that
            edges may fill.

      - alert: TwohopSnapshotsFailing
        expr: increase(twohop_snapshot_failures_total[1h]) > 0
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} failed to write a snapshot in the last hour."

      # Codes that blame the caller's request, such as INVALID_ARGUMENT, do not count.
      - alert: TwohopCallsFailing
        expr: |
          sum by (job, instance) (
            rate(twohop_calls_total{code=~"RESOURCE_EXHAUSTED|UNAVAILABLE|INTERNAL|DATA_LOSS|UNKNOWN"}[5m]))
          / sum by (job, instance) (rate(twohop_calls_total[5m])) > 0.05
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} fails {{ $value | humanizePercentage }} of its calls."

      - alert: TwohopEstimatesOff
        expr: |
          sum by (job, instance) (increase(twohop_audit_samples_total{outcome="missed"}[1h]))
          / (sum by (job, instance) (increase(twohop_audit_samples_total{outcome!="skipped"}[1h])) >= 100)
          > 0.25
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: >-
            On {{ $labels.instance }}, {{ $value | humanizePercentage }} of audited sizes lie outside
            their 95% intervals.

      - alert: TwohopEdgesLate
        expr: |
          sum by (job, instance) (rate(twohop_edges_total{outcome="late"}[5m]))
          / sum by (job, instance) (rate(twohop_edges_total[5m])) > 0.5
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} drops most of its edges as too old for its window."

      - alert: TwohopKafkaUnreachable
        expr: twohop_kafka_unreachable == 1
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} cannot reach Kafka, and refuses writes."

      - alert: TwohopKafkaLag
        expr: twohop_kafka_lag_seconds > 60
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} is {{ $value | humanizeDuration }} behind its topic."

      # A daemon that skips messages as it catches up has a count at its first scrape, and no increase.
      - alert: TwohopKafkaSkipsMessages
        expr: |
          increase(twohop_kafka_malformed_messages_total[15m]) > 0
          or (twohop_kafka_malformed_messages_total > 0
              unless twohop_kafka_malformed_messages_total offset 15m)
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} has skipped malformed messages, so its graph lacks their changes."

      - alert: TwohopKafkaOrderUnknown
        expr: |
          increase(twohop_kafka_ties_total[15m]) > 0
          or (twohop_kafka_ties_total > 0 unless twohop_kafka_ties_total offset 15m)
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} may have applied an insertion and a deletion out of order."
