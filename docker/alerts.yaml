# Alert rules for Prometheus: list this file under `rule_files`. They suit one deployment for each Prometheus.
# Every instance reports the same gauges from the database, so the rules take the maximum, never the sum.
groups:
  - name: withstand
    rules:
      - alert: WithstandNotScraped
        expr: absent(withstand_database_up)
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: No part of Withstand answers Prometheus, so no other alert can fire.

      - alert: WithstandDatabaseDown
        expr: withstand_database_up == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} cannot reach the database, and answers 503."

      - alert: WithstandQueueDown
        expr: withstand_queue_up == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} cannot reach Redis. Jobs are accepted, but wait until it is back."

      - alert: WithstandSweeperStopped
        expr: max(withstand_leases_expired) > 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: Lost steps are not being started again. See that the sweeper runs.

      - alert: WithstandNoWorkers
        expr: max(withstand_oldest_wait_seconds) > 60 and max(withstand_steps_running) == 0
        for: 3m
        labels: {severity: critical}
        annotations:
          summary: Steps wait, and no worker runs any.

      - alert: WithstandWorkersBehind
        expr: max(withstand_oldest_wait_seconds) > 600 and max(withstand_steps_running) > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: A step has waited {{ $value | humanizeDuration }}. Add workers.

      - alert: WithstandCallbacksOwed
        expr: max(withstand_callbacks_owed) > 0
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: Callbacks have been owed for half an hour. A subscriber is down, or the sweeper is.

      - alert: WithstandServerErrors
        expr: |
          sum(rate(withstand_http_request_seconds_count{status=~"5..", route!~"/healthz|/readyz|/metrics"}[5m]))
            / sum(rate(withstand_http_request_seconds_count{route!~"/healthz|/readyz|/metrics"}[5m])) > 0.05
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $value | humanizePercentage }} of requests fail on the server's side. The log says why."
