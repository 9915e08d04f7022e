# An application with rx-endorse proxy beside it, for Kubernetes 1.29 or later. docs/proxy.md explains it.
# The Secret holds the proxy's own identity, and the peers' TLS root:
#   kubectl create secret generic rx-endorse --from-file=cert.pem --from-file=key.pem --from-file=tls-ca.pem
apiVersion: apps/v1
kind: Deployment
metadata:
  name: application
spec:
  replicas: 2
  selector:
    matchLabels:
      app: application
  template:
    metadata:
      labels:
        app: application
    spec:
      # The application's own time to stop, and then up to 25 s for the proxy.
      terminationGracePeriodSeconds: 60
      containers:
        - name: application
          image: application:1.0.0
          env:
            - name: PROXY
              value: 127.0.0.1:7050
      # As a sidecar of this kind, the proxy starts before the application and stops after it.
      initContainers:
        - name: proxy
          image: rx-endorse-proxy:0.1.0
          restartPolicy: Always
          env:
            - name: RX_ENDORSE_LISTEN
              value: 127.0.0.1:7050
            - name: RX_ENDORSE_METRICS
              value: 0.0.0.0:9464
            - name: RX_ENDORSE_PEER
              value: peer0.org1.example.com:7051,peer1.org1.example.com:7051
            - name: RX_ENDORSE_TLS_CA
              value: /etc/rx-endorse/tls-ca.pem
            - name: RX_ENDORSE_MSP_ID
              value: Org1MSP
            - name: RX_ENDORSE_CERT
              value: /etc/rx-endorse/cert.pem
            - name: RX_ENDORSE_KEY
              value: /etc/rx-endorse/key.pem
            - name: RX_ENDORSE_CLIENTS
              value: '2'
          ports:
            - name: metrics
              containerPort: 9464
          startupProbe:
            httpGet: { path: /ready, port: metrics }
            periodSeconds: 1
            failureThreshold: 60
          readinessProbe:
            httpGet: { path: /ready, port: metrics }
            periodSeconds: 5
          livenessProbe:
            httpGet: { path: /live, port: metrics }
            periodSeconds: 10
            timeoutSeconds: 5
          resources:
            requests: { cpu: 250m, memory: 192Mi }
            limits: { memory: 1Gi }
          securityContext:
            runAsNonRoot: true
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: { drop: [ALL] }
          volumeMounts:
            - name: identity
              mountPath: /etc/rx-endorse
              readOnly: true
      volumes:
        - name: identity
          secret:
            secretName: rx-endorse
