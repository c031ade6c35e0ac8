# The router as a service that scales on CPU, with Valkey for what its replicas share. Needs Kubernetes 1.30.
apiVersion: v1
kind: ConfigMap
metadata:
  name: serger
data:
  serger.yaml: |
    listen: { host: 0.0.0.0, port: 4000 }
    admin: { port: 9464 }
    locations:
      huts: { url: "http://huts/graphql" }
      trails: { url: "http://trails/graphql" }
    compose: { poll: 30s }
    cache: { redis: "redis://serger-valkey:6379" }
    lastGood: { redis: true }
    shutdown: { grace: 20s }
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: serger
spec:
  # The autoscaler sets the number of replicas.
  selector:
    matchLabels: { app.kubernetes.io/name: serger }
  strategy:
    rollingUpdate: { maxUnavailable: 0 }
  template:
    metadata:
      labels: { app.kubernetes.io/name: serger }
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "9464"
    spec:
      automountServiceAccountToken: false
      # The pause before SIGTERM, shutdown.grace, and time to send the last spans.
      terminationGracePeriodSeconds: 35
      securityContext:
        runAsNonRoot: true
        seccompProfile: { type: RuntimeDefault }
      topologySpreadConstraints:
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { app.kubernetes.io/name: serger }
      containers:
        - name: serger
          image: serger:0.2.0
          args: [serve, --watch]
          ports:
            - { name: graphql, containerPort: 4000 }
            - { name: admin, containerPort: 9464 }
          readinessProbe:
            httpGet: { path: /readyz, port: admin }
            periodSeconds: 2
            timeoutSeconds: 2
          livenessProbe:
            httpGet: { path: /healthz, port: admin }
            timeoutSeconds: 5
            failureThreshold: 6
          lifecycle:
            # After SIGTERM new requests are refused, so the Service must first have dropped the pod.
            preStop:
              sleep: { seconds: 5 }
          resources:
            # One front fills one core. A limit on CPU would throttle it whenever a planner works too.
            requests: { cpu: "1", memory: 256Mi }
            limits: { memory: 1536Mi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: config, mountPath: /etc/serger, readOnly: true }
      volumes:
        - name: config
          configMap: { name: serger }
---
apiVersion: v1
kind: Service
metadata:
  name: serger
spec:
  selector: { app.kubernetes.io/name: serger }
  ports:
    - { name: graphql, port: 80, targetPort: graphql }
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: serger
spec:
  scaleTargetRef: { apiVersion: apps/v1, kind: Deployment, name: serger }
  minReplicas: 2
  maxReplicas: 20
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: { type: Utilization, averageUtilization: 60 }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: serger
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app.kubernetes.io/name: serger }
---
# The routers can rebuild all that it holds, so it has no volume and no second replica.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: serger-valkey
spec:
  selector:
    matchLabels: { app.kubernetes.io/name: serger-valkey }
  template:
    metadata:
      labels: { app.kubernetes.io/name: serger-valkey }
    spec:
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 999
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: valkey
          image: valkey/valkey:8
          # volatile-ttl evicts plans, which expire in a day, before the last good supergraph.
          args: [valkey-server, --save, "", --maxmemory, 256mb, --maxmemory-policy, volatile-ttl]
          ports:
            - { name: valkey, containerPort: 6379 }
          readinessProbe:
            tcpSocket: { port: valkey }
          resources:
            requests: { cpu: 100m, memory: 320Mi }
            limits: { memory: 384Mi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
---
apiVersion: v1
kind: Service
metadata:
  name: serger-valkey
spec:
  selector: { app.kubernetes.io/name: serger-valkey }
  ports:
    - { name: valkey, port: 6379, targetPort: valkey }
---
# Whoever can write to the store can change what the routers run.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: serger-valkey
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/name: serger-valkey }
  ingress:
    - from:
        - podSelector:
            matchLabels: { app.kubernetes.io/name: serger }
      ports:
        - { port: valkey }
