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
