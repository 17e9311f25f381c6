# /etc/tactus/sidecar.yaml. After a change: systemctl reload tactus
name: orders
bind: 0.0.0.0:7400
key-file: cluster.key
peers:
  billing: billing.internal:7400
data-dir: /var/lib/tactus
prices: balanced
http: 127.0.0.1:7480
