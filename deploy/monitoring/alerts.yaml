groups:
  - name: tactus
    rules:
      - alert: TactusPeerSilent
        # A silent peer that nothing waits for, such as one that called in once, harms nobody.
        expr: tactus_messages_unconfirmed > 0 and tactus_peer_up == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.node }} cannot reach {{ $labels.peer }}, and messages wait"
      - alert: TactusConsumerMissing
        expr: tactus_sidecar_oldest_wait_seconds > 300
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: "A message has waited over five minutes for a consumer at {{ $labels.node }}"
      - alert: TactusSendsFailing
        expr: rate(tactus_messages_failed_total[5m]) > 0.01 * rate(tactus_messages_confirmed_total[5m])
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "Over 1% of the sends from {{ $labels.node }} to {{ $labels.peer }} fail"
      - alert: TactusPushingBack
        expr: sum by (node) (rate(tactus_sidecar_http_requests_total{status="429"}[5m])) > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.node }} refuses messages for lack of room"
      - alert: TactusConsumerFailing
        expr: rate(tactus_sidecar_messages_reoffered_total[5m]) > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "Consumers at {{ $labels.node }} keep taking messages without confirming them"
      - alert: TactusHeavyLoss
        expr: tactus_loss_out > 0.2 and tactus_peer_up == 1
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "Over 20% of the datagrams from {{ $labels.node }} to {{ $labels.peer }} are lost"
      - alert: TactusWrongKey
        expr: rate(tactus_datagrams_dropped_total{reason="wrongKey"}[5m]) > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "A node with another cluster key keeps calling {{ $labels.node }}"
      - alert: TactusPeersInTrouble
        # It counts every peer, also in a fleet too large for each to have its own series.
        expr: tactus_peers_in_trouble{cause!="budget"} > 0
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "Messages cannot pass between {{ $labels.node }} and a peer: {{ $labels.cause }}"
      - alert: TactusStoreUnhealthy
        expr: tactus_store_healthy == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "The disk of the store at {{ $labels.node }} is full, failing, stalled or damaged"
      - alert: TactusStoreFilling
        # One channel alone is refused at about three quarters.
        expr: tactus_store_used_bytes > 0.6 * tactus_store_max_bytes
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "The store at {{ $labels.node }} is over 60% full"
      - alert: TactusBacklogOld
        expr: tactus_store_backlog_age_seconds > 3600
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "A message has been in the {{ $labels.direction }} at {{ $labels.node }} for over an hour"
      - alert: TactusDeadLetters
        expr: tactus_store_dead_letters > 0
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: "Dead letters at {{ $labels.node }} wait to be resent or dropped"
      - alert: TactusDeadLettersEvicted
        expr: increase(tactus_store_dead_letters_evicted_total[15m]) > 0
        labels: {severity: critical}
        annotations:
          summary: "Dead letters at {{ $labels.node }} are being evicted, and can no longer be resent"
      - alert: TactusBudgetShort
        # The pace is nine tenths of the budget. Without a budget, both are NaN.
        expr: tactus_budget_forecast_bytes > 0.85 * tactus_budget_bytes
        for: 1h
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.node }} spends at nearly the pace that its budget allows"
      - alert: TactusBudgetHoldsMessages
        expr: tactus_peers_in_trouble{cause="budget"} > 0
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "Messages at {{ $labels.node }} wait for its budget, or a peer's"
      - alert: TactusReloadRefused
        expr: tactus_sidecar_config_healthy == 0
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.node }} refuses its changed settings, and keeps the old ones"
      - alert: TactusLogDropped
        expr: increase(tactus_sidecar_log_lines_dropped_total[15m]) > 0
        labels: {severity: warning}
        annotations:
          summary: "The log of {{ $labels.node }} is not read in time, and loses lines"
