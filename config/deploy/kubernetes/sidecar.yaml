# The router in an application's pod, which reaches it at http://127.0.0.1:4000/graphql. Needs Kubernetes 1.29.
apiVersion: v1
kind: ConfigMap
metadata:
  name: app-serger
data:
  serger.yaml: |
    # GraphQL stays on loopback. Only probes and Prometheus come from outside the pod.
    listen: { host: 127.0.0.1, port: 4000 }
    admin: { host: 0.0.0.0, port: 9464 }
    locations:
      huts: { url: "http://huts/graphql" }
      trails: { url: "http://trails/graphql" }
    compose: { poll: 30s }
    lastGood: { file: /var/lib/serger/supergraph.graphql }
    shutdown: { grace: 5s }
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: app
spec:
  replicas: 2
  selector:
    matchLabels: { app.kubernetes.io/name: app }
  template:
    metadata:
      labels: { app.kubernetes.io/name: app }
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "9464"
    spec:
      securityContext:
        runAsNonRoot: true
        seccompProfile: { type: RuntimeDefault }
      initContainers:
        # With restartPolicy, it is ready before the application starts, and is stopped after it.
        - name: serger
          restartPolicy: Always
          image: serger:0.2.0
          args: [serve, --watch]
          ports:
            - { name: admin, containerPort: 9464 }
          startupProbe:
            httpGet: { path: /readyz, port: admin }
            periodSeconds: 1
            failureThreshold: 120
          readinessProbe:
            httpGet: { path: /readyz, port: admin }
            timeoutSeconds: 3
          livenessProbe:
            httpGet: { path: /healthz, port: admin }
            timeoutSeconds: 5
          resources:
            # Requests and replies under way get a quarter of the limit. Raise it if yours have tens of megabytes.
            requests: { cpu: 250m, memory: 256Mi }
            limits: { memory: 512Mi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: serger-config, mountPath: /etc/serger, readOnly: true }
            - { name: serger-state, mountPath: /var/lib/serger }
      containers:
        - name: app
          image: your-application
          env:
            - { name: GRAPHQL_URL, value: "http://127.0.0.1:4000/graphql" }
          securityContext:
            allowPrivilegeEscalation: false
            capabilities: { drop: [ALL] }
      volumes:
        - name: serger-config
          configMap: { name: app-serger }
        # This outlives a restart of the container, and not the pod.
        - name: serger-state
          emptyDir: {}
