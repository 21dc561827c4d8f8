# For `promtool test rules`. All is well for 30 minutes, and then everything goes wrong.
rule_files: [../../../../config/alerts.yaml]

tests:
  - interval: 1m
    input_series:
      - { series: 'up{job="kulkutie"}', values: 1x30 0x30 }
      - { series: 'kulkutie_problem{cause="nats"}', values: _x31 1x30 }
      - { series: 'kulkutie_problem{cause="wrong-log"}', values: _x31 1x30 }
      - { series: 'kulkutie_problem{cause="log-write"}', values: _x31 1x30 }
      - { series: 'kulkutie_problem{cause="clock"}', values: _x31 1x30 }
      - { series: 'kulkutie_problem{cause="expired"}', values: _x31 1x30 }
      - { series: 'kulkutie_service_up{service="miku"}', values: 1x30 0x30 }
      - { series: 'kulkutie_service_lag_seconds{service="miku"}', values: 0x30 60x30 }
      - { series: 'kulkutie_queue_bytes{stream="IN"}', values: 10x30 60x30 }
      - { series: 'kulkutie_queue_max_bytes{stream="IN"}', values: 100x60 }
      - { series: 'kulkutie_disk_free_bytes{host="a",folder="data"}', values: 9000x30 8000-100x30 }
      - { series: 'kulkutie_disk_size_bytes{host="a",folder="data"}', values: 20000x60 }
      - { series: 'kulkutie_consumer_lag_messages{destination="miku",consumer="a"}', values: 3x30 500x30 }
      - { series: 'kulkutie_client_system_silence_seconds{client_system="ESKO"}', values: 5x30 2000x30 }
      - { series: 'kulkutie_verdicts_total{sender="esko",status="accepted"}', values: 0+100x60 }
      - { series: 'kulkutie_verdicts_total{sender="esko",status="rejected"}', values: 0+1x30 80+50x30 }
      - { series: 'kulkutie_delivery_latency_seconds_bucket{le="1"}', values: 0+10x30 300x30 }
      - { series: 'kulkutie_delivery_latency_seconds_bucket{le="5"}', values: 0+10x60 }
      - { series: 'kulkutie_delivery_latency_seconds_bucket{le="+Inf"}', values: 0+10x60 }
      - { series: 'kulkutie_set_aside_total{service="miku"}', values: 1x30 2x30 }
      - { series: 'kulkutie_skipped_total{destination="miku"}', values: _x31 7x30 }
    promql_expr_test:
      - { expr: ALERTS, eval_time: 30m, exp_samples: [] }
      - expr: count(count by (alertname) (ALERTS{alertstate="firing"}))
        eval_time: 42m
        exp_samples: [{ labels: '{}', value: 17 }]
