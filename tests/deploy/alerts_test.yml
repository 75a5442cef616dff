# For `promtool test rules`. Instance a is in trouble, and b comes close to each threshold but stays below it.

rule_files: [../../deploy/prometheus/alerts.yml]
evaluation_interval: 1m

tests:
  - name: a short restart is not an outage
    interval: 1m
    input_series:
      - {series: 'up{job="twohop", instance="a"}', values: 1 1 0x10}
      - {series: 'up{job="twohop", instance="b"}', values: 1 1 1 1 0 0 1x6}
      - {series: 'up{job="other", instance="c"}', values: 0x12}
    alert_rule_test:
      - {alertname: TwohopDown, eval_time: 3m, exp_alerts: []}
      - alertname: TwohopDown
        eval_time: 5m
        exp_alerts:
          - exp_labels: {job: twohop, instance: a, severity: critical}
            exp_annotations: {summary: a does not answer scrapes.}

  - name: a disk fault must last
    interval: 1m
    input_series:
      - {series: 'twohop_storage_writable{job="twohop", instance="a"}', values: 1 1 0x5}
      - {series: 'twohop_storage_writable{job="twohop", instance="b"}', values: 1 1 1 0 1x3}
    alert_rule_test:
      - {alertname: TwohopDiskRefusesWrites, eval_time: 2m, exp_alerts: []}
      - alertname: TwohopDiskRefusesWrites
        eval_time: 3m
        exp_alerts:
          - exp_labels: {job: twohop, instance: a, severity: critical}
            exp_annotations: {summary: a refuses edges because its disk is full or failing.}

  - name: refusals for memory fire after a minute, and end
    interval: 1m
    input_series:
      - {series: 'twohop_memory_full{job="twohop", instance="a"}', values: 0 0 1 1 1 0}
      - {series: 'twohop_memory_full{job="twohop", instance="b"}', values: 0 0 1 0 0 0}
    alert_rule_test:
      - {alertname: TwohopMemoryRefusesWrites, eval_time: 2m, exp_alerts: []}
      - alertname: TwohopMemoryRefusesWrites
        eval_time: 3m
        exp_alerts:
          - exp_labels: {job: twohop, instance: a, severity: critical}
            exp_annotations: {summary: a refuses edges because its graph has filled --max-memory.}
      - {alertname: TwohopMemoryRefusesWrites, eval_time: 5m, exp_alerts: []}

  - name: memory warns before edges are refused
    interval: 1m
    input_series:
      - {series: 'twohop_memory_bytes{job="twohop", instance="a"}', values: 50 50 76x10}
      - {series: 'twohop_memory_bytes{job="twohop", instance="b"}', values: 74x12}
      - {series: 'twohop_memory_write_limit_bytes{job="twohop", instance="a"}', values: 100x12}
      - {series: 'twohop_memory_write_limit_bytes{job="twohop", instance="b"}', values: 100x12}
    alert_rule_test:
      - {alertname: TwohopMemoryNearCap, eval_time: 6m, exp_alerts: []}
      - alertname: TwohopMemoryNearCap
        eval_time: 7m
        exp_alerts:
          - exp_labels: {job: twohop, instance: a, severity: warning}
            exp_annotations: {summary: "a uses 76% of the memory that edges may fill."}

  - name: a failed snapshot is remembered for an hour
    interval: 1m
    input_series:
      - {series: 'twohop_snapshot_failures_total{job="twohop", instance="a"}', values: 0x4 1x90}
      - {series: 'twohop_snapshot_failures_total{job="twohop", instance="b"}', values: 3x4 0x90}
    alert_rule_test:
      - {alertname: TwohopSnapshotsFailing, eval_time: 4m, exp_alerts: []}
      - alertname: TwohopSnapshotsFailing
        eval_time: 60m
        exp_alerts:
          - exp_labels: {job: twohop, instance: a, severity: warning}
            exp_annotations: {summary: a failed to write a snapshot in the last hour.}
      - {alertname: TwohopSnapshotsFailing, eval_time: 70m, exp_alerts: []}

  - name: bad requests are not failures
    interval: 1m
    input_series:
      - {series: 'twohop_calls_total{job="twohop", instance="a", code="OK"}', values: 0+90x20}
      - series: twohop_calls_total{job="twohop", instance="a", code="RESOURCE_EXHAUSTED"}
        values: 0+10x20
      - {series: 'twohop_calls_total{job="twohop", instance="b", code="OK"}', values: 0+46x20}
      - {series: 'twohop_calls_total{job="twohop", instance="b", code="UNAVAILABLE"}', values: 0+4x20}
      - series: twohop_calls_total{job="twohop", instance="b", code="INVALID_ARGUMENT"}
        values: 0+50x20
    alert_rule_test:
      - {alertname: TwohopCallsFailing, eval_time: 9m, exp_alerts: []}
      - alertname: TwohopCallsFailing
        eval_time: 15m
        exp_alerts:
          - exp_labels: {job: twohop, instance: a, severity: warning}
            exp_annotations: {summary: a fails 10% of its calls.}

  - name: misses count only when they are many and the samples enough
    interval: 1m
    input_series:
      - {series: 'twohop_audit_samples_total{job="twohop", instance="a", outcome="covered"}', values: 0+70x90}
      - {series: 'twohop_audit_samples_total{job="twohop", instance="a", outcome="missed"}', values: 0+30x90}
      - {series: 'twohop_audit_samples_total{job="twohop", instance="a", outcome="skipped"}', values: 0+500x90}
      - {series: 'twohop_audit_samples_total{job="twohop", instance="b", outcome="covered"}', values: 0+80x90}
      - {series: 'twohop_audit_samples_total{job="twohop", instance="b", outcome="missed"}', values: 0+20x90}
      - {series: 'twohop_audit_samples_total{job="twohop", instance="c", outcome="missed"}', values: 0+1x90}
    alert_rule_test:
      - {alertname: TwohopEstimatesOff, eval_time: 20m, exp_alerts: []}
      - alertname: TwohopEstimatesOff
        eval_time: 80m
        exp_alerts:
          - exp_labels: {job: twohop, instance: a, severity: warning}
            exp_annotations: {summary: "On a, 30% of audited sizes lie outside their 95% intervals."}

  - name: a broker's quick restart is no outage
    interval: 30s
    input_series:
      - {series: 'twohop_kafka_unreachable{job="twohop", instance="a"}', values: 0 1 0 0 1x10}
    alert_rule_test:
      - {alertname: TwohopKafkaUnreachable, eval_time: 2m30s, exp_alerts: []}
      - alertname: TwohopKafkaUnreachable
        eval_time: 4m
        exp_alerts:
          - exp_labels: {job: twohop, instance: a, severity: critical}
            exp_annotations: {summary: "a cannot reach Kafka, and refuses writes."}

  - name: lag counts once it is long and lasts
    interval: 1m
    input_series:
      - {series: 'twohop_kafka_lag_seconds{job="twohop", instance="a"}', values: 90x10}
      - {series: 'twohop_kafka_lag_seconds{job="twohop", instance="b"}', values: 50x10}
    alert_rule_test:
      - {alertname: TwohopKafkaLag, eval_time: 4m, exp_alerts: []}
      - alertname: TwohopKafkaLag
        eval_time: 6m
        exp_alerts:
          - exp_labels: {job: twohop, instance: a, severity: warning}
            exp_annotations: {summary: a is 1m 30s behind its topic.}

  - name: skipped messages count while their number rises, or when it is first seen
    interval: 1m
    input_series:
      - {series: 'twohop_kafka_malformed_messages_total{job="twohop", instance="a"}', values: 0x20 3x40}
      - {series: 'twohop_kafka_malformed_messages_total{job="twohop", instance="b"}', values: _x20 9x40}
    alert_rule_test:
      - {alertname: TwohopKafkaSkipsMessages, eval_time: 10m, exp_alerts: []}
      - alertname: TwohopKafkaSkipsMessages
        eval_time: 25m
        exp_alerts:
          - exp_labels: {job: twohop, instance: a, severity: warning}
            exp_annotations: {summary: "a has skipped malformed messages, so its graph lacks their changes."}
          - exp_labels: {job: twohop, instance: b, severity: warning}
            exp_annotations: {summary: "b has skipped malformed messages, so its graph lacks their changes."}
      - {alertname: TwohopKafkaSkipsMessages, eval_time: 50m, exp_alerts: []}

  - name: ties count while their number rises
    interval: 1m
    input_series:
      - {series: 'twohop_kafka_ties_total{job="twohop", instance="a"}', values: 0x20 1x40}
    alert_rule_test:
      - {alertname: TwohopKafkaOrderUnknown, eval_time: 10m, exp_alerts: []}
      - alertname: TwohopKafkaOrderUnknown
        eval_time: 25m
        exp_alerts:
          - exp_labels: {job: twohop, instance: a, severity: warning}
            exp_annotations: {summary: a may have applied an insertion and a deletion out of order.}
      - {alertname: TwohopKafkaOrderUnknown, eval_time: 50m, exp_alerts: []}

  - name: late edges count when they are most of the stream
    interval: 1m
    input_series:
      - {series: 'twohop_edges_total{job="twohop", instance="a", outcome="inserted"}', values: 0+100x60}
      - {series: 'twohop_edges_total{job="twohop", instance="a", outcome="late"}', values: 0+10x29 300+900x30}
    alert_rule_test:
      - {alertname: TwohopEdgesLate, eval_time: 29m, exp_alerts: []}
      - alertname: TwohopEdgesLate
        eval_time: 55m
        exp_alerts:
          - exp_labels: {job: twohop, instance: a, severity: warning}
            exp_annotations: {summary: a drops most of its edges as too old for its window.}
