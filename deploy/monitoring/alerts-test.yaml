# For promtool test rules: each alert fires for the peer in trouble, and for no other.
rule_files: [alerts.yaml]
tests:
  - interval: 1m
    input_series:
      - {series: 'tactus_peer_up{node="a", peer="b"}', values: 0x30}
      - {series: 'tactus_peer_up{node="a", peer="c"}', values: 1x30}
      - {series: 'tactus_peer_up{node="a", peer="idle"}', values: 0x30}
      - {series: 'tactus_messages_unconfirmed{node="a", peer="b"}', values: 5x30}
      - {series: 'tactus_messages_unconfirmed{node="a", peer="c"}', values: 5x30}
      - {series: 'tactus_messages_unconfirmed{node="a", peer="idle"}', values: 0x30}
      - {series: 'tactus_loss_out{node="a", peer="b"}', values: 0.9x30}
      - {series: 'tactus_loss_out{node="a", peer="c"}', values: 0.3x30}
      - {series: 'tactus_messages_failed_total{node="a", peer="b"}', values: 0+5x30}
      - {series: 'tactus_messages_confirmed_total{node="a", peer="b"}', values: 0+100x30}
      - {series: 'tactus_messages_failed_total{node="a", peer="c"}', values: 0+1x30}
      - {series: 'tactus_messages_confirmed_total{node="a", peer="c"}', values: 0+1000x30}
      - {series: 'tactus_sidecar_oldest_wait_seconds{node="a"}', values: 0+60x30}
      - {series: 'tactus_sidecar_http_requests_total{node="a", status="429"}', values: 0+1x30}
      - {series: 'tactus_sidecar_messages_reoffered_total{node="a"}', values: 0+2x30}
      - {series: 'tactus_datagrams_dropped_total{node="a", reason="wrongKey"}', values: 0+60x30}
    alert_rule_test:
      - alertname: TactusPeerSilent
        eval_time: 25m
        exp_alerts:
          - exp_labels: {severity: critical, node: a, peer: b}
            exp_annotations: {summary: "a cannot reach b, and messages wait"}
      - alertname: TactusConsumerMissing
        eval_time: 25m
        exp_alerts:
          - exp_labels: {severity: warning, node: a}
            exp_annotations: {summary: "A message has waited over five minutes for a consumer at a"}
      - alertname: TactusSendsFailing
        eval_time: 25m
        exp_alerts:
          - exp_labels: {severity: warning, node: a, peer: b}
            exp_annotations: {summary: "Over 1% of the sends from a to b fail"}
      - alertname: TactusPushingBack
        eval_time: 25m
        exp_alerts:
          - exp_labels: {severity: warning, node: a}
            exp_annotations: {summary: "a refuses messages for lack of room"}
      - alertname: TactusConsumerFailing
        eval_time: 25m
        exp_alerts:
          - exp_labels: {severity: warning, node: a}
            exp_annotations: {summary: "Consumers at a keep taking messages without confirming them"}
      - alertname: TactusHeavyLoss
        eval_time: 25m
        exp_alerts:
          - exp_labels: {severity: warning, node: a, peer: c}
            exp_annotations: {summary: "Over 20% of the datagrams from a to c are lost"}
      - alertname: TactusWrongKey
        eval_time: 25m
        exp_alerts:
          - exp_labels: {severity: warning, node: a, reason: wrongKey}
            exp_annotations: {summary: "A node with another cluster key keeps calling a"}
