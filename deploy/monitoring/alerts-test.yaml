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
  - interval: 1m
    input_series:
      - {series: 'tactus_peers_in_trouble{node="a", cause="oneWay"}', values: 1x90}
      - {series: 'tactus_peers_in_trouble{node="well", cause="oneWay"}', values: 0x90}
      - {series: 'tactus_peers_in_trouble{node="a", cause="budget"}', values: 1x90}
      - {series: 'tactus_peers_in_trouble{node="well", cause="budget"}', values: 0x90}
      - {series: 'tactus_store_healthy{node="a"}', values: 0x90}
      - {series: 'tactus_store_healthy{node="well"}', values: 1x90}
      - {series: 'tactus_store_used_bytes{node="a"}', values: 70x90}
      - {series: 'tactus_store_used_bytes{node="well"}', values: 50x90}
      - {series: 'tactus_store_max_bytes{node="a"}', values: 100x90}
      - {series: 'tactus_store_max_bytes{node="well"}', values: 100x90}
      - {series: 'tactus_store_backlog_age_seconds{node="a", direction="outbox"}', values: 0+60x90}
      - {series: 'tactus_store_backlog_age_seconds{node="well", direction="outbox"}', values: 30x90}
      - {series: 'tactus_store_dead_letters{node="a"}', values: 3x90}
      - {series: 'tactus_store_dead_letters{node="well"}', values: 0x90}
      - {series: 'tactus_store_dead_letters_evicted_total{node="a"}', values: 0+1x90}
      - {series: 'tactus_store_dead_letters_evicted_total{node="well"}', values: 5x90}
      - {series: 'tactus_budget_forecast_bytes{node="a"}', values: 90x90}
      - {series: 'tactus_budget_forecast_bytes{node="well"}', values: 50x90}
      - {series: 'tactus_budget_bytes{node="a"}', values: 100x90}
      - {series: 'tactus_budget_bytes{node="well"}', values: 100x90}
      - {series: 'tactus_sidecar_config_healthy{node="a"}', values: 0x90}
      - {series: 'tactus_sidecar_config_healthy{node="well"}', values: 1x90}
      - {series: 'tactus_sidecar_log_lines_dropped_total{node="a"}', values: 0+9x90}
      - {series: 'tactus_sidecar_log_lines_dropped_total{node="well"}', values: 9x90}
    alert_rule_test:
      - alertname: TactusPeersInTrouble
        eval_time: 80m
        exp_alerts:
          - exp_labels: {severity: warning, node: a, cause: oneWay}
            exp_annotations: {summary: "Messages cannot pass between a and a peer: oneWay"}
      - alertname: TactusStoreUnhealthy
        eval_time: 80m
        exp_alerts:
          - exp_labels: {severity: critical, node: a}
            exp_annotations: {summary: "The disk of the store at a is full, failing, stalled or damaged"}
      - alertname: TactusStoreFilling
        eval_time: 80m
        exp_alerts:
          - exp_labels: {severity: warning, node: a}
            exp_annotations: {summary: "The store at a is over 60% full"}
      - alertname: TactusBacklogOld
        eval_time: 80m
        exp_alerts:
          - exp_labels: {severity: warning, node: a, direction: outbox}
            exp_annotations: {summary: "A message has been in the outbox at a for over an hour"}
      - alertname: TactusDeadLetters
        eval_time: 80m
        exp_alerts:
          - exp_labels: {severity: warning, node: a}
            exp_annotations: {summary: "Dead letters at a wait to be resent or dropped"}
      - alertname: TactusDeadLettersEvicted
        eval_time: 80m
        exp_alerts:
          - exp_labels: {severity: critical, node: a}
            exp_annotations: {summary: "Dead letters at a are being evicted, and can no longer be resent"}
      - alertname: TactusBudgetShort
        eval_time: 80m
        exp_alerts:
          - exp_labels: {severity: warning, node: a}
            exp_annotations: {summary: "a spends at nearly the pace that its budget allows"}
      - alertname: TactusBudgetHoldsMessages
        eval_time: 80m
        exp_alerts:
          - exp_labels: {severity: warning, node: a, cause: budget}
            exp_annotations: {summary: "Messages at a wait for its budget, or a peer's"}
      - alertname: TactusReloadRefused
        eval_time: 80m
        exp_alerts:
          - exp_labels: {severity: warning, node: a}
            exp_annotations: {summary: "a refuses its changed settings, and keeps the old ones"}
      - alertname: TactusLogDropped
        eval_time: 80m
        exp_alerts:
          - exp_labels: {severity: warning, node: a}
            exp_annotations: {summary: "The log of a is not read in time, and loses lines"}
