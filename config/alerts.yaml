# Example Prometheus alert rules. docs/operate.md says what to do about each.
# They expect a scrape job named `kulkutie`. Tune the thresholds to your own traffic.

groups:
  - name: kulkutie
    rules:
      - alert: KulkutieUnreachable
        expr: max(up{job="kulkutie"}) == 0 or absent(up{job="kulkutie"})
        for: 1m
        labels: { severity: page }
        annotations:
          summary: No api answers, so the other alerts are blind

      - alert: KulkutieNatsDown
        expr: max by (cause) (kulkutie_problem{cause="nats"}) == 1
        for: 30s
        labels: { severity: page }
        annotations:
          summary: NATS or JetStream does not answer, so no message gets through

      - alert: KulkutieWrongLog
        expr: max by (cause) (kulkutie_problem{cause="wrong-log"}) == 1
        labels: { severity: page }
        annotations:
          summary: A replica's event log is another one, or an older copy

      - alert: KulkutieWritesRefused
        expr: max by (cause) (kulkutie_problem{cause=~"log-write|stream-write|stuck"}) == 1
        for: 30s
        labels: { severity: page }
        annotations:
          summary: The event log or an input queue takes no writes ({{ $labels.cause }})

      - alert: KulkutieClockWrong
        expr: max by (cause) (kulkutie_problem{cause="clock"}) == 1
        for: 1m
        labels: { severity: page }
        annotations:
          summary: A service's clock differs from that of NATS

      - alert: KulkutieEventsExpired
        expr: max by (cause) (kulkutie_problem{cause="expired"}) == 1
        labels: { severity: page }
        annotations:
          summary: A subscriber's events have expired unread, or are about to

      - alert: KulkutieServiceDown
        expr: max by (service) (kulkutie_service_up) == 0
        for: 30s
        labels: { severity: page }
        annotations:
          summary: No replica of {{ $labels.service }} works

      - alert: KulkutieServiceBehind
        expr: max by (service) (kulkutie_service_lag_seconds) > 10
        for: 1m
        labels: { severity: page }
        annotations:
          summary: Messages wait over 10 seconds for {{ $labels.service }}

      - alert: KulkutieQueueFilling
        expr: max by (stream) (kulkutie_queue_bytes / kulkutie_queue_max_bytes) > 0.5
        for: 1m
        labels: { severity: page }
        annotations:
          summary: '{{ $labels.stream }} is over half full, and refuses senders when it is full'

      - alert: KulkutieDegraded
        expr: max by (cause) (kulkutie_problem) == 1
        for: 2m
        labels: { severity: page }
        annotations:
          summary: kulkutie status reports a problem of the kind {{ $labels.cause }}

      - alert: KulkutieSubscriberBehind
        expr: max by (destination, consumer) (kulkutie_consumer_lag_messages) > 100
        for: 5m
        labels: { severity: page }
        annotations:
          summary: '{{ $labels.consumer }} is not keeping up with {{ $labels.destination }}'

      - alert: KulkutieDiskFilling
        expr: >
          min by (host, folder) (predict_linear(kulkutie_disk_free_bytes[1d], 7 * 86400) < 0
          and kulkutie_disk_free_bytes / kulkutie_disk_size_bytes < 0.5)
        for: 10m
        labels: { severity: ticket }
        annotations:
          summary: At this rate the disk of {{ $labels.folder }} on {{ $labels.host }} is full within a week

      - alert: KulkutieCtcSilent
        expr: min by (client_system) (kulkutie_client_system_silence_seconds) > 1800
        labels: { severity: ticket }
        annotations:
          summary: '{{ $labels.client_system }} has sent no route set for 30 minutes'

      - alert: KulkutieManyRejections
        expr: >
          sum by (sender) (rate(kulkutie_verdicts_total{status="rejected"}[10m]))
          / sum by (sender) (rate(kulkutie_verdicts_total[10m])) > 0.05
        for: 5m
        labels: { severity: ticket }
        annotations:
          summary: Over 5% of the messages from {{ $labels.sender }} are rejected

      - alert: KulkutieSlowDelivery
        expr: histogram_quantile(0.99, sum by (le) (rate(kulkutie_delivery_latency_seconds_bucket[5m]))) > 1
        for: 5m
        labels: { severity: ticket }
        annotations:
          summary: One delivery in a hundred takes over a second

      # These counters are compared with their past, because increase() misses a new replica's first counts.
      - alert: KulkutieEventSetAside
        expr: >
          kulkutie_set_aside_total > 0
          unless kulkutie_set_aside_total == kulkutie_set_aside_total offset 15m
        labels: { severity: page }
        annotations:
          summary: '{{ $labels.service }} failed on an accepted event, and passed over it'

      - alert: KulkutieEventsSkipped
        expr: >
          kulkutie_skipped_total > 0
          unless kulkutie_skipped_total == kulkutie_skipped_total offset 15m
        labels: { severity: ticket }
        annotations:
          summary: Events were too old to send to {{ $labels.destination }}
