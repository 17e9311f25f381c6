# Three pods, each with Tactus as a native sidecar (Kubernetes 1.29 or later).
# They need the Secret "tactus": see docs/deploy.md.
apiVersion: v1
kind: Service
metadata:
  name: orders
spec:
  # Headless: each pod gets a name such as orders-0.orders, which follows it to a new address.
  clusterIP: None
  # Peers must find a pod while it starts and while it drains.
  publishNotReadyAddresses: true
  selector:
    app: orders
  ports:
    - {name: tactus, port: 7400, protocol: UDP}
    - {name: tactus-http, port: 7480, protocol: TCP}
---
apiVersion: v1
kind: ConfigMap
metadata:
  name: tactus
data:
  sidecar.yaml: |
    bind: 0.0.0.0:7400
    # Beyond loopback for the probes and Prometheus, and so with a token.
    http: 0.0.0.0:7480
    key-file: secrets/cluster.key
    token-file: secrets/token
    data-dir: /var/lib/tactus
    # One line for each replica. A node skips its own.
    peers:
      orders-0: orders-0.orders:7400
      orders-1: orders-1.orders:7400
      orders-2: orders-2.orders:7400
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: orders
spec:
  serviceName: orders
  replicas: 3
  podManagementPolicy: Parallel
  selector:
    matchLabels:
      app: orders
  template:
    metadata:
      labels:
        app: orders
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      # The application's own shutdown, and then the sidecar's drain-timeout.
      terminationGracePeriodSeconds: 45
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      initContainers:
        - name: tactus
          image: tactus:0.1.0
          # This makes it a sidecar: it starts before the application, and stops after it.
          restartPolicy: Always
          args: [sidecar, --config, /etc/tactus/sidecar.yaml]
          env:
            - name: TACTUS_NAME
              valueFrom:
                fieldRef: {fieldPath: metadata.name}
          ports:
            - {name: tactus, containerPort: 7400, protocol: UDP}
            - {name: tactus-http, containerPort: 7480, protocol: TCP}
          startupProbe:
            httpGet: {path: /readyz, port: tactus-http}
            periodSeconds: 1
            failureThreshold: 60
          readinessProbe:
            httpGet: {path: /readyz, port: tactus-http}
          livenessProbe:
            httpGet: {path: /healthz, port: tactus-http}
            timeoutSeconds: 5
          resources:
            requests: {cpu: 100m, memory: 512Mi}
            limits: {memory: 512Mi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tactus, mountPath: /etc/tactus, readOnly: true}
            - {name: tactus-tmp, mountPath: /tmp}
            - {name: tactus-data, mountPath: /var/lib/tactus}
      containers:
        - name: app
          # Your service. It reaches its sidecar at http://127.0.0.1:7480, with this token.
          image: orders:latest
          env:
            - name: TACTUS_TOKEN
              valueFrom:
                secretKeyRef: {name: tactus, key: token}
          securityContext:
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
      volumes:
        - name: tactus
          projected:
            defaultMode: 288 # 0440
            sources:
              - configMap: {name: tactus}
              - secret:
                  name: tactus
                  items:
                    - {key: cluster.key, path: secrets/cluster.key}
                    - {key: token, path: secrets/token}
        - name: tactus-tmp
          emptyDir: {sizeLimit: 32Mi}
  volumeClaimTemplates:
    - metadata:
        name: tactus-data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          # Over twice the default of max-store-bytes, which covers pages that are half empty.
          requests: {storage: 10Gi}
